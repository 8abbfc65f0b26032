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

const (
	// MaxSize is the most bytes that a file may have, before and after it is decompressed.
	MaxSize = 1 << 30
	// maxRatio is the most that a file may grow, once past freeSize. Real tables grow up to about 100-fold.
	maxRatio, freeSize = 500, 64 << 20
)

// Limit returns the most bytes that a compressed file of the given size may hold.
func Limit(packed int64) int64 { return min(MaxSize, max(freeSize, maxRatio*packed)) }

// ReadAll reads in blocks, which takes half the memory of io.ReadAll when the limit is hit.
func ReadAll(r io.Reader) ([]byte, error) {
	var blocks [][]byte
	for {
		block, err := io.ReadAll(io.LimitReader(r, 4<<20))
		if blocks = append(blocks, block); err != nil {
			return nil, err
		} else if len(block) == 0 {
			return bytes.Join(blocks, nil), nil
		}
	}
}

type counted struct {
	io.Reader
	bytes int64
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.bytes += int64(n)
	return n, err
}

// IsPacked reports whether content is gzip, bzip2 or xz.
func IsPacked(content []byte) bool {
	return bytes.HasPrefix(content, []byte(gzipStart)) || bytes.HasPrefix(content, []byte(bzip2Start)) || bytes.HasPrefix(content, []byte(xzStart))
}

const gzipStart, bzip2Start, xzStart = "\x1f\x8b", "BZh", "\xfd7zXZ\x00"

// Reader returns r decompressed, if it is gzip, bzip2 or xz, and else as it is.
func Reader(r io.Reader) (*bufio.Reader, error) {
	in := &counted{Reader: r}
	packed := bufio.NewReaderSize(in, 1<<16)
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
	return bufio.NewReader(explained{&counted{Reader: plain}, in}), nil
}

type explained struct{ plain, packed *counted }

func (e explained) Read(p []byte) (int, error) {
	n, err := e.plain.Read(p)
	if e.plain.bytes > Limit(e.packed.bytes) {
		return 0, fmt.Errorf("decompressed, the file is over the limit of 1 GiB or %d times its size; split it, or unpack it yourself", maxRatio)
	}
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
