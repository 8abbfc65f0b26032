package rdata

import (
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// spelling is one distinct text of a character vector.
type spelling struct {
	// head and start are its first 16 bytes in the file, and mask has the bits of start that belong to it.
	head, start, mask uint64
	raw               string
	code              int32
	// next is the text that followed last time. Columns mostly come in runs or in cycles.
	next *spelling
}

func newSpelling(head uint64, raw []byte, code int) *spelling {
	var start [8]byte
	n := copy(start[:], raw)
	return &spelling{head: head, start: binary.LittleEndian.Uint64(start[:]), mask: 1<<(8*n) - 1, raw: string(raw), code: int32(code)}
}

// strings reads a character vector as codes and distinct values: columns of
// millions of rows seldom have more than a few hundred.
func (d *decoder) strings(o *object, n int) {
	o.integers = make([]int32, 0, min(n, trustedLength))
	spellings, last := map[string]*spelling{}, &spelling{}
	for d.err == nil {
		if o.integers, last = d.expectedStrings(o.integers, n, last); len(o.integers) == n {
			return
		}
		head := binary.BigEndian.Uint64(d.take(8))
		flags, size := int32(head>>32), int32(head)
		if sexpType(flags) != character || size < -1 {
			d.damaged("a character vector holds something else")
			return
		}
		if size == -1 {
			o.integers = append(o.integers, naInteger)
			continue
		}
		raw := d.take(int(size))
		s := spellings[string(raw)]
		if s == nil {
			o.levels = append(o.levels, toUTF8(raw, flags))
			s = newSpelling(head, raw, len(o.levels))
			spellings[s.raw] = s
		}
		o.integers, last.next, last = append(o.integers, s.code), s, s
	}
}

// expectedStrings fills codes up to n, for as long as the buffer's texts follow one another as they did before.
func (d *decoder) expectedStrings(codes []int32, n int, last *spelling) ([]int32, *spelling) {
	unread := d.unread
	for s := last.next; s != nil && len(codes) < n && len(unread) >= len(s.raw)+16; s = s.next {
		if binary.BigEndian.Uint64(unread) != s.head || binary.LittleEndian.Uint64(unread[8:])&s.mask != s.start ||
			len(s.raw) > 8 && string(unread[8:8+len(s.raw)]) != s.raw {
			break
		}
		codes, unread, last = append(codes, s.code), unread[8+len(s.raw):], s
	}
	d.unread = unread
	return codes, last
}

func toUTF8(raw []byte, flags int32) string {
	if flags&isLatin1 != 0 || !utf8.Valid(raw) {
		raw, _ = charmap.Windows1252.NewDecoder().Bytes(raw)
	}
	return string(raw)
}
