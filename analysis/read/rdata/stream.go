package rdata

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	bufferSize = 1 << 18
	// maxString is far above any label, and bounds what a damaged length can allocate.
	maxString = 1 << 24
	// maxLength bounds a vector, also one that a compact sequence only describes.
	maxLength = 20_000_000
)

// stream reads big-endian values. After the first error it gives zeros, so
// that callers need check only in their loops.
type stream struct {
	source io.Reader
	buffer []byte
	unread []byte
	offset int64 // of the end of unread, in the uncompressed data
	err    error
}

func newStream(source io.Reader) *stream {
	return &stream{source: source, buffer: make([]byte, bufferSize)}
}

func (s *stream) fail(err error) {
	if s.err == nil {
		s.err, s.unread = err, nil
	}
}

func (s *stream) damaged(format string, args ...any) {
	s.fail(fmt.Errorf("the R data are damaged at byte %d: %s", s.offset-int64(len(s.unread)), fmt.Sprintf(format, args...)))
}

// take returns the next n bytes, which are valid until the next call. After
// an error it returns up to 8 zeros.
func (s *stream) take(n int) []byte {
	if n > len(s.unread) && !s.fill(n) {
		return make([]byte, min(n, 8))
	}
	taken := s.unread[:n]
	s.unread = s.unread[n:]
	return taken
}

func (s *stream) fill(n int) bool {
	if n > maxString {
		s.damaged("a string of %d bytes", n)
	}
	if s.err != nil {
		return false
	}
	if n > len(s.buffer) {
		s.buffer = make([]byte, n)
	}
	kept := copy(s.buffer, s.unread)
	read, err := io.ReadAtLeast(s.source, s.buffer[kept:], n-kept)
	s.unread, s.offset = s.buffer[:kept+read], s.offset+int64(read)
	s.failReading(err)
	return err == nil
}

func (s *stream) failReading(err error) {
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		s.fail(fmt.Errorf("the file is cut short, after %d bytes of R data; download or save it again", s.offset))
	case err != nil:
		s.fail(err)
	}
}

// finish reads to the end, which is where a compressed file has its checksum.
func (s *stream) finish() {
	if s.err == nil {
		_, err := io.Copy(io.Discard, s.source)
		s.failReading(err)
	}
}

func (s *stream) integer() int32 { return int32(binary.BigEndian.Uint32(s.take(4))) }

func (s *stream) length() int {
	n := s.integer()
	if n == -1 || n > maxLength {
		s.fail(fmt.Errorf("a vector is longer than the limit of %d values", maxLength))
	} else if n < 0 {
		s.damaged("a length of %d", n)
	}
	if s.err != nil {
		return 0
	}
	return int(n)
}

// vector reads n values of the given size. It trusts n only up to a modest
// size, so a damaged length cannot allocate much more than the file holds.
func vector[T any](s *stream, n, size int, decode func([]byte) T) []T {
	values := make([]T, 0, min(n, trustedLength))
	for len(values) < n {
		chunk := s.take(min(n-len(values), bufferSize/16) * size)
		if s.err != nil {
			return nil
		}
		for ; len(chunk) > 0; chunk = chunk[size:] {
			values = append(values, decode(chunk))
		}
	}
	return values
}

const trustedLength = 1 << 22
