package cells

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"sync"
	"unicode/utf16"

	"github.com/richardlehane/mscfb"

	"example.org/graunt/internal/xlsxfile"
)

// The records of a legacy workbook that hold cells, as Microsoft's [MS-XLS] numbers them.
const (
	recordFormula      = 0x0006
	recordEnd          = 0x000A
	recordFrom1904     = 0x0022
	recordPassword     = 0x002F
	recordFont         = 0x0031
	recordColumns      = 0x007D
	recordRow          = 0x0208
	recordContinue     = 0x003C
	recordSheet        = 0x0085
	recordShortNumbers = 0x00BD
	recordRichText     = 0x00D6
	recordStyle        = 0x00E0
	recordTexts        = 0x00FC
	recordSharedText   = 0x00FD
	recordNumber       = 0x0203
	recordText         = 0x0204
	recordTruth        = 0x0205
	recordFormulaText  = 0x0207
	recordShortNumber  = 0x027E
	recordFormat       = 0x041E
	recordBegin        = 0x0809
)

// legacyBook is an xls workbook of Excel 97–2003 (BIFF8), or of
// Excel 5 and 95 (BIFF5), whose texts have one byte a letter.
type legacyBook struct {
	stream              []byte
	isUnicode, from1904 bool
	texts               []string
	// formats has the codes by id, and styles the id of each style.
	formats map[int]string
	styles  []int
	// raisedFonts says of each font whether it is superscript.
	raisedFonts []bool
}

// record is the data of one record. A text may run on into the records that continue it.
type record struct {
	cursor
	kind int
	more [][]byte
}

func openLegacyWorkbook(content []byte) (sheets []Sheet, err error) {
	defer xlsxfile.Explain(&err)
	// The header states how many sectors its tables take, and the library makes room for them unread.
	head := cursor{rest: content, order: binary.LittleEndian}
	head.take(40)
	for _, skip := range []int{0, 0, 16, 4} {
		head.take(skip)
		if sectors := head.count(4); head.failed || sectors > len(content)/512 {
			return nil, errCutShort
		}
	}
	container, err := mscfb.New(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	var stream []byte
	for _, entry := range container.File {
		if (entry.Name == "Workbook" || entry.Name == "Book" && stream == nil) &&
			entry.Size >= 0 && entry.Size <= int64(len(content)) {
			stream = make([]byte, entry.Size)
			if _, err := io.ReadFull(entry, stream); err != nil {
				return nil, errCutShort
			}
		}
	}
	if stream == nil {
		return nil, errors.New("it has a password, or is another kind of document")
	}
	return legacySheets(stream)
}

// records yields those from a position to the end of its part of the stream, less any chart inside it.
func (b *legacyBook) records(start int, do func(*record) error) error {
	c := cursor{rest: b.stream, order: binary.LittleEndian}
	c.take(start)
	for depth := 0; !c.failed; {
		r := &record{kind: c.count(2)}
		r.cursor = cursor{rest: c.take(c.count(2)), order: c.order}
		for len(c.rest) >= 4 && c.order.Uint16(c.rest) == recordContinue {
			c.take(2)
			r.more = append(r.more, c.take(c.count(2)))
		}
		switch r.kind {
		case recordBegin:
			depth++
		case recordEnd:
			if depth--; depth <= 0 {
				return nil
			}
		}
		if depth != 1 {
			continue
		}
		if err := do(r); err != nil {
			return err
		}
		c.failed = c.failed || r.failed
	}
	return errCutShort
}

func legacySheets(stream []byte) ([]Sheet, error) {
	b := &legacyBook{stream: stream, formats: map[int]string{}}
	var sheets []Sheet
	err := b.records(0, func(r *record) error {
		switch r.kind {
		case recordBegin:
			b.isUnicode = r.count(2) >= 0x0600
		case recordPassword:
			return errors.New("it has a password")
		case recordFrom1904:
			b.from1904 = r.count(2) == 1
		case recordFormat:
			id, lengthSize := r.count(2), 1
			if b.isUnicode {
				lengthSize = 2
			}
			b.formats[id] = b.text(r, lengthSize)
		case recordFont:
			r.take(8)
			b.raisedFonts = append(b.raisedFonts, r.count(2) == 1)
			if len(b.raisedFonts) == 4 { // no font has this number
				b.raisedFonts = append(b.raisedFonts, false)
			}
		case recordStyle:
			r.take(2)
			b.styles = append(b.styles, r.count(2))
		case recordTexts:
			r.take(4)
			for n := r.count(4); n > 0 && !r.failed && (len(r.rest) > 0 || r.runOn()); n-- {
				b.texts = append(b.texts, b.text(r, 2))
			}
		case recordSheet:
			start := r.count(4)
			r.take(1)
			if isWorksheet := r.count(1) == 0; isWorksheet && len(sheets) < maxMembers {
				sheets = append(sheets, Sheet{Name: b.text(r, 1), Grid: sync.OnceValues(func() (*Grid, error) {
					return b.grid(start)
				})})
			}
		}
		return nil
	})
	if err == nil && len(sheets) == 0 {
		err = errors.New("it has no sheet")
	}
	return sheets, err
}

// runOn moves to the next record that continues this one.
func (r *record) runOn() bool {
	if len(r.more) == 0 {
		return false
	}
	r.rest, r.more = r.more[0], r.more[1:]
	return true
}

// text reads a length of the given size, and so many letters. Each
// record that they run on into says anew how wide they are.
func (b *legacyBook) text(r *record, lengthSize int) string {
	length := r.count(lengthSize)
	if !b.isUnicode {
		return terminated(r.take(length))
	}
	const isWide, hasPhonetics, hasRuns = 1, 4, 8
	flags, runs, phonetics := r.count(1), 0, 0
	if flags&hasRuns != 0 {
		runs = r.count(2)
	}
	if flags&hasPhonetics != 0 {
		phonetics = r.count(4)
	}
	var units []uint16
	for len(units) < length && !r.failed {
		if len(r.rest) == 0 && r.runOn() {
			flags = r.count(1)
		}
		units = append(units, uint16(r.count(1+flags&isWide)))
	}
	text := b.inRuns(units, r.takeOn(4*runs))
	r.takeOn(phonetics)
	return Trim(text)
}

// takeOn takes bytes that may run on into the next records.
func (r *record) takeOn(n int) (taken []byte) {
	for n > len(r.rest) && len(r.more) > 0 {
		n -= len(r.rest)
		taken = append(taken, r.rest...)
		r.runOn()
	}
	return append(taken, r.take(n)...)
}

// inRuns decodes a text whose runs each give a position and the font from there on.
func (b *legacyBook) inRuns(units []uint16, runs []byte) string {
	var text richText
	from := 0
	for c := (cursor{rest: runs, order: binary.LittleEndian}); len(c.rest) >= 4; {
		to, font := min(max(c.count(2), from), len(units)), c.count(2)
		text.add(string(utf16.Decode(units[from:to])))
		from, text.isRaised = to, font < len(b.raisedFonts) && b.raisedFonts[font]
	}
	text.add(string(utf16.Decode(units[from:])))
	return text.take()
}

// shortNumber undoes the four-byte form of a number: an integer or the top of a double, perhaps times 100.
func shortNumber(bits uint64) float64 {
	x := math.Float64frombits(bits &^ 3 << 32)
	if bits&2 != 0 {
		x = float64(int32(bits) >> 2)
	}
	if bits&1 != 0 {
		x /= 100
	}
	return x
}

// legacySheet fills a grid from the records of one sheet.
type legacySheet struct {
	*legacyBook
	spreadsheet
}

func (b *legacyBook) grid(start int) (grid *Grid, err error) {
	defer xlsxfile.Explain(&err)
	s := &legacySheet{legacyBook: b}
	if err := b.records(start, s.read); err != nil {
		return nil, err
	}
	return s.finish()
}

func (s *legacySheet) read(r *record) error {
	switch r.kind {
	case recordFormulaText: // the result of the formula just before
		s.setText(s.text(r, 2))
	case recordRow:
		const isHidden = 0x20
		if len(r.rest) > 12 && r.rest[12]&isHidden != 0 {
			s.hideRows(r.count(2), 1)
		}
	case recordColumns:
		if len(r.rest) > 8 && r.rest[8]&1 != 0 {
			first := r.count(2)
			s.hideColumns(first, r.count(2)-first+1)
		}
	case recordFormula, recordShortNumbers, recordShortNumber,
		recordNumber, recordSharedText, recordText, recordRichText, recordTruth:
		s.row, s.column = r.count(2), r.count(2)
		return s.readCell(r, r.count(2))
	}
	return s.err
}

func (s *legacySheet) readCell(r *record, style int) error {
	const isTruth, isError = 1, 2
	isFormulaOf := func(kind byte) bool {
		return r.kind == recordFormula && len(r.rest) >= 8 && r.rest[0] == kind && r.rest[6]&r.rest[7] == 0xFF
	}
	switch {
	case r.kind == recordShortNumbers, r.kind == recordShortNumber:
		s.setStyled(shortNumber(r.unsigned(4)), style)
		for len(r.rest) >= 6 {
			style = r.count(2)
			s.column++
			s.setStyled(shortNumber(r.unsigned(4)), style)
		}
	case isFormulaOf(isTruth):
		s.setTruth(r.rest[2] != 0)
	case isFormulaOf(isError), r.kind == recordTruth && len(r.rest) > 1 && r.rest[1] != 0:
		s.setText("#N/A")
	case r.kind == recordTruth:
		s.setTruth(r.count(1) != 0)
	case r.kind == recordNumber, r.kind == recordFormula:
		// A result that is text has the bits of NaN, and follows in a record of its own.
		s.setStyled(math.Float64frombits(r.unsigned(8)), style)
	case r.kind == recordSharedText:
		i := r.count(4)
		if i < 0 || i >= len(s.texts) {
			return errCutShort
		}
		s.setText(s.texts[i])
	default:
		s.setText(s.text(r, 2))
	}
	return s.err
}

func (s *legacySheet) setStyled(x float64, style int) {
	shown := asNumber
	if style < len(s.styles) {
		shown = displayOf(s.styles[style], s.formats[s.styles[style]])
	}
	s.setShown(x, shown, s.from1904)
}
