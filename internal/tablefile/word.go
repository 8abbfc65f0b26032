package tablefile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
)

const (
	wordPart = "word/document.xml"
	// maxWordPart is the most that the text of a Word file may unpack to.
	maxWordPart = 128 << 20
)

func isWord(content []byte) bool {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	return err == nil && slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == wordPart })
}

// wordReader gathers the tables of a document. Those inside a cell are part of its text.
type wordReader struct {
	tables []Table
	rows   [][]Cell
	cells  int
	depth  int
	// caption is the last paragraph that names a table, and text that of the paragraph or cell in hand.
	caption string
	text    strings.Builder

	span                 int
	joinsAbove, isRaised bool
}

// readWord names each table after its caption, such as Table 2. Tracked changes count as accepted.
func readWord(content []byte) ([]Table, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	part, err := archive.Open(wordPart)
	if err != nil {
		return nil, err
	}
	defer func() { _ = part.Close() }()
	r, decoder := &wordReader{}, xml.NewDecoder(io.LimitReader(part, maxWordPart))
	for {
		token, err := decoder.Token()
		if start, ok := token.(xml.StartElement); ok {
			err = r.start(decoder, start)
		} else if end, ok := token.(xml.EndElement); ok {
			err = r.end(end.Name.Local)
		}
		switch {
		case errors.Is(err, io.EOF):
			return r.tables, nil
		case errors.Is(err, errTooLarge):
			return nil, err
		case err != nil:
			return nil, fmt.Errorf("this Word file is damaged, or its text is over %d MiB (%w); save it again",
				maxWordPart>>20, err)
		}
	}
}

func valueOf(e xml.StartElement) string {
	for _, attribute := range e.Attr {
		if attribute.Name.Local == "val" {
			return attribute.Value
		}
	}
	return ""
}

func (r *wordReader) start(decoder *xml.Decoder, e xml.StartElement) error {
	const widestSpan = 64
	count, _ := strconv.Atoi(valueOf(e))
	count = max(0, min(count, widestSpan))
	switch name := e.Name.Local; {
	case name == "del" || name == "moveFrom" || name == "Fallback" || strings.HasSuffix(name, "PrChange"):
		return decoder.Skip()
	case name == "tbl":
		r.depth++
	case name == "r":
		r.isRaised = false
	case name == "vertAlign":
		r.isRaised = valueOf(e) == "superscript"
	case name == "t":
		var text string
		err := decoder.DecodeElement(&text, &e)
		r.write(text)
		return err
	case name == "noBreakHyphen":
		r.write("-")
	case name == "br" || name == "tab" || name == "cr":
		r.write(" ")
	case r.depth != 1:
	case name == "tr":
		r.rows = append(r.rows, nil)
	case name == "gridBefore":
		return r.add(make([]Cell, count)...)
	case name == "tc":
		r.text.Reset()
		r.span, r.joinsAbove = 1, false
	case name == "gridSpan":
		r.span = max(count, 1)
	case name == "vMerge":
		r.joinsAbove = valueOf(e) != "restart"
	}
	return nil
}

// write puts a caret before raised text, so that a footnote's mark does not join a number.
func (r *wordReader) write(text string) {
	if r.isRaised && strings.TrimSpace(text) != "" {
		text = "^" + text
		r.isRaised = false
	}
	r.text.WriteString(text)
}

func (r *wordReader) add(cells ...Cell) error {
	if r.cells += len(cells); r.cells > MaxCells {
		return errTooLarge
	}
	if last := len(r.rows) - 1; last >= 0 {
		r.rows[last] = append(r.rows[last], cells...)
	}
	return nil
}

var tableLabel = lazy.Regexp(`(?i)^(?:\pL+ )?e?table[\s\x{a0}]*[A-Z]?\d+[A-Za-z]?\b`)

func (r *wordReader) end(name string) error {
	switch {
	case name == "p" && r.depth == 0:
		r.caption = cmp.Or(tableLabel.FindString(strings.TrimSpace(r.text.String())), r.caption)
		r.text.Reset()
	case name == "p":
		r.text.WriteString(" ")
	case name == "tc" && r.depth == 1:
		own := Cell{Text: strings.Join(strings.Fields(r.text.String()), " "), JoinsAbove: r.joinsAbove}
		r.text.Reset()
		return r.add(append([]Cell{own}, slices.Repeat([]Cell{{JoinsLeft: true}}, max(r.span, 1)-1)...)...)
	case name == "tbl":
		if r.depth--; r.depth == 0 {
			table, err := tableOf(strings.Join(strings.Fields(r.caption), " "), r.rows)
			r.tables, r.rows, r.cells, r.caption = append(r.tables, table), nil, 0, ""
			return err
		}
	}
	return nil
}
