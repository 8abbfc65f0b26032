// Package unpack decompresses a stream whose compression is known only by its first bytes.
package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/ulikunitz/xz"
)

// MaxSize is the most bytes that a file may have, before and after it is decompressed.
const MaxSize = 1 << 30

// IsPacked reports whether content is gzip, bzip2 or xz.
func IsPacked(content []byte) bool {
	return bytes.HasPrefix(content, []byte(gzipStart)) || bytes.HasPrefix(content, []byte(bzip2Start)) || bytes.HasPrefix(content, []byte(xzStart))
}

const gzipStart, bzip2Start, xzStart = "\x1f\x8b", "BZh", "\xfd7zXZ\x00"

// Reader returns r decompressed, if it is gzip, bzip2 or xz, and else as it is.
func Reader(r io.Reader) (*bufio.Reader, error) {
	packed := bufio.NewReaderSize(r, 1<<16)
	head, _ := packed.Peek(6)
	var plain io.Reader
	var err error
	switch {
	case bytes.HasPrefix(head, []byte(gzipStart)):
		plain, err = gzip.NewReader(packed)
	case bytes.HasPrefix(head, []byte(bzip2Start)):
		plain = bzip2.NewReader(packed)
	case bytes.HasPrefix(head, []byte(xzStart)):
		plain, err = xz.NewReader(packed)
	default:
		return packed, nil
	}
	if err != nil {
		return nil, explain(err)
	}
	return bufio.NewReader(explained{plain}), nil
}

type explained struct{ plain io.Reader }

func (e explained) Read(p []byte) (int, error) {
	n, err := e.plain.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = explain(err)
	}
	return n, err
}

func explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the compressed file is cut short; download or save it again")
	}
	return fmt.Errorf("the compressed file is damaged (%w); download or save it again", err)
}
