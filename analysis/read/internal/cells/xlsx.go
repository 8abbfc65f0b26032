package cells

import (
	"errors"
	"path"
	"strconv"
	"strings"
	"sync"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/xlsxfile"
)

// workbook is an xlsx file, as ECMA-376 describes it.
type workbook struct {
	parts
	from1904 bool
	texts    []string
	styles   []display
}

func openWorkbook(p parts) (sheets []Sheet, err error) {
	defer xlsxfile.Explain(&err)
	b := &workbook{parts: p}
	byID, byKind := map[string]string{}, map[string]string{}
	err = p.read("xl/_rels/workbook.xml.rels", walker{start: func(e element) {
		target, isFromRoot := strings.CutPrefix(e.get("Target"), "/")
		if !isFromRoot {
			target = path.Join("xl", target)
		}
		byID[e.get("Id")], byKind[path.Base(e.get("Type"))] = target, target
	}}.walk)
	if err != nil {
		return nil, err
	}
	errBook := p.read("xl/workbook.xml", walker{start: func(e element) {
		b.from1904 = b.from1904 || e.name == "workbookPr" && e.isSet("date1904")
		if part := byID[e.get("id")]; e.name == "sheet" && len(sheets) <= maxMembers {
			grid := sync.OnceValues(func() (*Grid, error) { return b.grid(part) })
			sheets = append(sheets, Sheet{Name: e.get("name"), Grid: grid})
		}
	}}.walk)
	if errBook == nil && (len(sheets) == 0 || len(sheets) > maxMembers) {
		errBook = errors.New("it has no sheet, or over the limit of 1000")
	}
	for _, err := range []error{errBook, b.readTexts(byKind["sharedStrings"]), b.readStyles(byKind["styles"])} {
		if err != nil && (!errors.Is(err, errNoPart) || len(sheets) == 0) {
			return nil, err
		}
	}
	return sheets, nil
}

var escapedLetter = lazy.Regexp(`_x[0-9A-Fa-f]{4}_`)

// followRuns notes where a run of rich text starts, and whether it is raised.
func (t *richText) followRuns(e element) {
	if e.name == "r" || e.name == "vertAlign" {
		t.isRaised = e.get("val") == "superscript"
	}
}

func (t *richText) addEscaped(run string) {
	if strings.Contains(run, "_x") {
		run = escapedLetter.ReplaceAllStringFunc(run, func(code string) string {
			letter, _ := strconv.ParseUint(code[2:6], 16, 16) // they are hexadecimal digits
			return string(rune(letter))
		})
	}
	t.add(run)
}

func (b *workbook) readTexts(part string) error {
	var text richText
	return b.read(part, walker{
		skipped: []string{"rPh"}, // how to pronounce it
		start:   text.followRuns,
		text: func(in, run string) {
			if in == "t" {
				text.addEscaped(run)
			}
		},
		end: func(name string) error {
			if name == "si" {
				b.texts = append(b.texts, text.take())
			}
			return nil
		},
	}.walk)
}

func (b *workbook) readStyles(part string) error {
	codes := map[int]string{}
	return b.read(part, walker{skipped: []string{"cellStyleXfs", "dxfs"}, start: func(e element) {
		switch id := e.count("numFmtId", 0); e.name {
		case "numFmt":
			codes[id] = e.get("formatCode")
		case "xf":
			b.styles = append(b.styles, displayOf(id, codes[id]))
		}
	}}.walk)
}

// worksheet fills a grid from the XML of one sheet.
type worksheet struct {
	*workbook
	spreadsheet
	// The rest is of the cell that is being read.
	kind       string
	style      int
	hasFormula bool
	value      richText
}

func (b *workbook) grid(part string) (grid *Grid, err error) {
	defer xlsxfile.Explain(&err)
	s := &worksheet{workbook: b}
	s.row = -1
	w := walker{start: s.start, text: s.text, end: s.end, skipped: []string{"rPh", "extLst"}}
	if err := b.read(part, w.walk); err != nil {
		return nil, err
	}
	return s.finish()
}

func (s *worksheet) start(e element) {
	switch e.name {
	case "col":
		if first := e.count("min", 1); e.isSet("hidden") {
			s.hideColumns(first-1, e.count("max", first)-first+1)
		}
	case "row":
		s.row, s.column = e.count("r", s.row+2)-1, -1
		if e.isSet("hidden") {
			s.hideRows(s.row, 1)
		}
	case "c":
		s.kind, s.style, s.hasFormula = e.get("t"), e.count("s", 0), false
		s.column++
		if row, column, ok := ParseCell(e.get("r")); ok {
			s.row, s.column = row, column
		}
	case "f":
		s.hasFormula = true
	default:
		s.value.followRuns(e)
	}
}

func (s *worksheet) text(in, text string) {
	if in == "v" || in == "t" {
		s.value.addEscaped(text)
	}
}

func (s *worksheet) end(name string) error {
	if name != "c" {
		return nil
	}
	switch value := s.value.take(); {
	case value == "" && s.hasFormula && s.kind != "str":
		s.setText(Uncomputed)
	case value == "":
	case s.kind == "s":
		i, err := strconv.Atoi(Trim(value))
		if err != nil || i < 0 || i >= len(s.texts) {
			return errCutXML
		}
		s.setText(s.texts[i])
	case s.kind == "b":
		s.setTruth(value == "1" || value == "true")
	case s.kind == "d":
		s.setText(dayOf(value))
	case s.kind != "" && s.kind != "n":
		s.setText(value)
	case s.style < len(s.styles):
		s.setWritten(value, s.styles[s.style], s.from1904)
	default:
		s.setWritten(value, asNumber, s.from1904)
	}
	return s.err
}
