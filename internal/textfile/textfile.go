// Package textfile turns the encodings that editors and spreadsheets save into UTF-8.
package textfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns a file in UTF-8, UTF-16, UTF-32 or Windows-1252 as UTF-8. It may return raw itself.
// A file with a zero byte near its start is no text, and is left as it is.
func Decode(raw []byte) ([]byte, error) {
	if enc := encodingOf(raw); enc != nil {
		return enc.NewDecoder().Bytes(raw)
	}
	if utf8.Valid(raw) || bytes.ContainsRune(raw[:min(len(raw), 1024)], 0) {
		return raw, nil
	}
	return decodeWestern(raw)
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// WithLineFeeds ends every line with a line feed alone.
func WithLineFeeds(text string) string { return lineEnds.Replace(text) }

// Lines is [Decode] without a byte order mark, and [WithLineFeeds].
func Lines(raw []byte) (string, error) {
	text, err := Decode(raw)
	return WithLineFeeds(strings.TrimLeft(string(text), "\ufeff")), err
}

// decodeWestern reads the bytes that are not UTF-8 as Windows-1252. Western
// text has its accents one or two at a time, so a longer run is another code page, which nothing in the file names.
func decodeWestern(raw []byte) ([]byte, error) {
	decoded := make([]byte, 0, len(raw)+len(raw)/8)
	run, guessed := 0, false
	for rest := raw; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if r < utf8.RuneSelf {
			run, guessed = 0, false
		} else if run += size; r == utf8.RuneError && size == 1 {
			r, guessed = charmap.Windows1252.DecodeByte(rest[0]), true
		}
		if guessed && (run > 3 || r == utf8.RuneError) {
			return nil, fmt.Errorf("line %d is in an encoding other than UTF-8, UTF-16 or Windows-1252; save the file as UTF-8", bytes.Count(decoded, []byte("\n"))+1)
		}
		decoded, rest = utf8.AppendRune(decoded, r), rest[size:]
	}
	return decoded, nil
}

// encodingOf returns nil for an encoding of single bytes.
func encodingOf(raw []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(raw, []byte("\xff\xfe")), len(raw) > 3 && raw[0] != 0 && raw[1] == 0 && raw[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(raw, []byte("\xfe\xff")), len(raw) > 3 && raw[0] == 0 && raw[1] != 0 && raw[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
