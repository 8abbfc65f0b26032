package cells

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decodeText returns a text file as UTF-8 with LF or CRLF line ends.
func decodeText(raw []byte) (string, error) {
	if enc := encodingOf(raw); enc != nil {
		var err error
		if raw, err = enc.NewDecoder().Bytes(raw); err != nil {
			return "", err
		}
	}
	found := survey(raw)
	if found.isInvalid && !bytes.ContainsRune(raw[:min(len(raw), 1024)], 0) {
		var err error
		if raw, err = decodeWestern(raw); err != nil {
			return "", err
		}
	}
	// The text shares the file's bytes, which halves the memory; whatever outlives the reading is cloned.
	// DOS programs end a file with Ctrl-Z.
	text := strings.TrimSuffix(strings.TrimLeft(unsafe.String(unsafe.SliceData(raw), len(raw)), "\ufeff"), "\x1a")
	start := strings.ToLower(strings.TrimSpace(text[:min(len(text), 1024)]))
	switch {
	case strings.TrimSpace(text) == "":
		return "", errors.New("the file is empty")
	case strings.HasPrefix(start, "<!doctype html") || strings.HasPrefix(start, "<") && strings.Contains(start, "<html"):
		return "", errors.New("this is a web page, perhaps a login page, and not the data; download the file itself")
	case strings.HasPrefix(start, "version https://git-lfs"):
		return "", errors.New("this is a Git LFS pointer, and not the data; download the file itself")
	case strings.ContainsRune(start, 0):
		return "", errors.New("this is not text, a workbook, a zip archive, or a file of R, Stata or Parquet")
	}
	if found.hasBareReturn {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	if found.hasFullWidth {
		text = strings.Map(narrowDigit, text)
	}
	if strings.Count(text, "\n") > MaxRows {
		return "", fmt.Errorf("the file has over the limit of %d lines; split it, or sum it to fewer strata", MaxRows)
	}
	return text, nil
}

// findings are what a text needs mended.
type findings struct {
	isInvalid, hasBareReturn, hasFullWidth bool
}

func survey(raw []byte) findings {
	returns := bytes.Count(raw, []byte("\r"))
	return findings{
		isInvalid:     !utf8.Valid(raw),
		hasBareReturn: returns > 0 && returns != bytes.Count(raw, []byte("\r\n")),
		hasFullWidth:  bytes.Contains(raw, []byte(fullWidthPrefix)),
	}
}

// IsDecoded reports whole lines of a text file that are the same after [Open].
func IsDecoded(lines []byte) bool {
	return survey(lines) == findings{} && !bytes.HasSuffix(lines, []byte("\x1a"))
}

// fullWidthPrefix starts the digits of East Asian keyboards in UTF-8.
const fullWidthPrefix = "\xef\xbc"

func narrowDigit(r rune) rune {
	if r >= '０' && r <= '９' {
		return '0' + r - '０'
	}
	return r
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
