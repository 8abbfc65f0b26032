package cells

import (
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var errCutShort = errors.New("the file is damaged or cut short; download or save it again")

// cursor reads a binary file. Past the end it gives zeros, and remembers that it failed.
type cursor struct {
	rest   []byte
	order  binary.ByteOrder
	failed bool
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.rest, c.failed = nil, true
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

// unsigned reads a number of one to eight bytes.
func (c *cursor) unsigned(size int) uint64 {
	var padded [8]byte
	if c.order == binary.BigEndian {
		copy(padded[8-size:], c.take(size))
	} else {
		copy(padded[:], c.take(size))
	}
	return c.order.Uint64(padded[:])
}

// count reads a size or a position. One that no file could have comes back as −1.
func (c *cursor) count(size int) int {
	if n := c.unsigned(size); n < 1<<31 {
		return int(n)
	}
	c.failed = true
	return -1
}

func (c *cursor) startsWith(text string) bool { return bytes.HasPrefix(c.rest, []byte(text)) }

func (c *cursor) expect(text string) {
	c.failed = c.failed || !c.startsWith(text)
	c.take(len(text))
}

// terminated returns the text before the first zero byte, as UTF-8 or else Windows-1252.
func terminated(raw []byte) string {
	raw, _, _ = bytes.Cut(raw, []byte{0})
	if !utf8.Valid(raw) {
		raw, _ = charmap.Windows1252.NewDecoder().Bytes(raw) // every byte has a reading
	}
	return Trim(string(raw))
}
