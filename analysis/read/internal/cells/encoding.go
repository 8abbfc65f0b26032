package cells

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/textfile"
)

// Familiarity counts the words of a text that its reader knows, and that are not ASCII.
// It tells code pages apart.
type Familiarity func(text string) int

// codePages are those of offices that do not write UTF-8, with Windows-1252 first.
var codePages = strings.Fields("windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 windows-1257 " +
	"shift_jis euc-kr gbk big5")

var declaredEncoding = lazy.Regexp(`(?i)(?:^|\n)CODEPAGE="([\w-]+)|<(?:meta|\?xml)[^>]*(?:charset|encoding)=["']?([\w-]+)`)

// inUTF8 decodes a file by the encoding that it declares, or else by the one that gives the most known words.
func (f Familiarity) inUTF8(raw []byte) ([]byte, error) {
	head := raw[:min(len(raw), 1<<13)]
	decoded, err := textfile.Decode(raw)
	if err == nil && len(decoded) == len(raw) || bytes.ContainsRune(head, 0) {
		return decoded, err
	}
	if m := declaredEncoding.FindStringSubmatch(string(head)); m != nil {
		if declared, err := htmlindex.Get(m[1] + m[2]); err == nil && declared != unicode.UTF8 {
			return declared.NewDecoder().Bytes(raw)
		}
	}
	best, most := 0, 0
	for i := 0; f != nil && i < len(codePages); i++ {
		page, _ := htmlindex.Get(codePages[i]) // they are all known
		sample, _ := page.NewDecoder().Bytes(head)
		if i == 0 && err == nil {
			sample = decoded[:len(head)]
		}
		if known := f(string(sample)) - bytes.Count(sample, []byte("\ufffd"))/2; known > most {
			best, most = i, known
		}
	}
	if best == 0 {
		return decoded, err
	}
	page, _ := htmlindex.Get(codePages[best])
	return page.NewDecoder().Bytes(raw)
}

// decodeText returns a text file as UTF-8 with LF or CRLF line ends.
func (f Familiarity) decodeText(raw []byte) (string, error) {
	raw, err := f.inUTF8(raw)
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
