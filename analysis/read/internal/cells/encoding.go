package cells

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"example.org/graunt/internal/textfile"
)

// decodeText returns a text file as UTF-8 with LF or CRLF line ends.
func decodeText(raw []byte) (string, error) {
	raw, err := textfile.Decode(raw)
	if err != nil {
		return "", err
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
	if hasBareReturn(raw) {
		text = textfile.WithLineFeeds(text)
	}
	if strings.Contains(text, fullWidthPrefix) {
		text = strings.Map(narrowDigit, text)
	}
	if strings.Count(text, "\n") > MaxRows {
		return "", fmt.Errorf("the file has over the limit of %d lines; split it, or sum it to fewer strata", MaxRows)
	}
	return text, nil
}

func hasBareReturn(raw []byte) bool {
	returns := bytes.Count(raw, []byte("\r"))
	return returns > 0 && returns != bytes.Count(raw, []byte("\r\n"))
}

// IsDecoded reports whole lines of a text file that are the same after [Open].
func IsDecoded(lines []byte) bool {
	return utf8.Valid(lines) && !hasBareReturn(lines) &&
		!bytes.Contains(lines, []byte(fullWidthPrefix)) && !bytes.HasSuffix(lines, []byte("\x1a"))
}

// fullWidthPrefix starts the digits of East Asian keyboards in UTF-8.
const fullWidthPrefix = "\xef\xbc"

func narrowDigit(r rune) rune {
	if r >= '０' && r <= '９' {
		return '0' + r - '０'
	}
	return r
}
