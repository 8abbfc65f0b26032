package cells

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// The types of Stata's variables from format 117 on. A smaller code is the length of a text.
const (
	stataLongText = 32768
	stataDouble   = 65526
	stataFloat    = 65527
	stataLong     = 65528
	stataInt      = 65529
	stataByte     = 65530
)

var stataSizes = map[int]int{stataLongText: 8, stataDouble: 8, stataFloat: 4, stataLong: 4, stataInt: 2, stataByte: 1}

type stataVariable struct {
	kind                   int
	name, format, labelSet string
}

func (v stataVariable) size() int {
	if size, ok := stataSizes[v.kind]; ok {
		return size
	}
	return v.kind
}

// stataFile is a .dta file, as StataCorp describes it in "help dta" and its pages on earlier formats.
type stataFile struct {
	cursor
	version, rows int
	variables     []stataVariable
	data          []byte
	labels        map[string]map[float64]string
	longTexts     map[[2]uint64]string
}

func isStata(content []byte) bool {
	isOld := len(content) > 4 && content[0] >= 102 && content[0] <= 115 &&
		content[1]-1 <= 1 && content[2] == 1 && content[3] == 0
	return isOld || bytes.HasPrefix(content, []byte("<stata_dta>"))
}

func stataGrid(content []byte) (*Grid, error) {
	f := &stataFile{cursor: cursor{rest: content, order: binary.LittleEndian}, labels: map[string]map[float64]string{}}
	if f.startsWith("<") {
		f.readTaggedHead()
	} else {
		f.readOldHead()
	}
	if !f.failed && (f.version < 113 || f.version > 119) {
		return nil, fmt.Errorf("this Stata file has format %d, and 113 to 119 are known; save it again with saveold, "+
			"version(14)", f.version)
	}
	if err := CheckSize(max(f.rows, 0), len(f.variables)); err != nil {
		return nil, err
	}
	if f.readBody(); f.failed {
		return nil, errCutShort
	}
	grid, offset := &Grid{Rows: f.rows, Names: []string{}}, 0
	for _, v := range f.variables {
		grid.Names = append(grid.Names, v.name)
		grid.Columns = append(grid.Columns, f.column(v, offset))
		offset += v.size()
		if strings.HasPrefix(strings.Replace(v.format, "-", "", 1), "%tw") {
			grid.Cautions = append(grid.Cautions, "the column "+v.name+" has Stata's weeks, which start on 1 January, "+
				"and of which the last has 8 or 9 days; they are read as ISO weeks of the same numbers, "+
				"so week 52 is too high and there is no week 53")
		}
	}
	return grid.Settle(), nil
}

// since returns the size that a field has from a version of the format on, or else the size before.
func (f *stataFile) since(version, size, before int) int {
	if f.version >= version {
		return size
	}
	return before
}

// tag passes over tags, which formats before 117 lack.
func (f *stataFile) tag(text string) {
	if f.version >= 117 {
		f.expect(text)
	}
}

func (f *stataFile) setVariables(count int) {
	if f.failed = f.failed || count < 1 || count > len(f.rest); !f.failed {
		f.variables = make([]stataVariable, count)
	}
}

func (f *stataFile) readOldHead() {
	f.version = f.count(1)
	if f.count(1) == 1 {
		f.order = binary.BigEndian
	}
	f.take(2)
	f.setVariables(f.count(2))
	f.rows = f.count(4)
	f.take(81 + 18) // the label and the time
}

func (f *stataFile) readTaggedHead() {
	f.expect("<stata_dta><header><release>")
	f.version, _ = strconv.Atoi(string(f.take(3)))
	f.expect("</release><byteorder>")
	if string(f.take(3)) == "MSF" {
		f.order = binary.BigEndian
	}
	f.expect("</byteorder><K>")
	f.setVariables(f.count(f.since(119, 4, 2)))
	f.expect("</K><N>")
	f.rows = f.count(f.since(118, 8, 4))
	f.expect("</N><label>")
	f.take(f.count(f.since(118, 2, 1)))
	f.expect("</label><timestamp>")
	f.take(f.count(1))
	f.expect("</timestamp></header><map>")
	f.take(14 * 8)
	f.expect("</map>")
}

func (f *stataFile) readBody() {
	nameSize, count := f.since(118, 129, 33), len(f.variables)
	each := func(tag string, read func(*stataVariable)) {
		f.tag("<" + tag + ">")
		for i := range f.variables {
			read(&f.variables[i])
		}
		f.tag("</" + tag + ">")
	}
	each("variable_types", f.readType)
	each("varnames", func(v *stataVariable) { v.name = terminated(f.take(nameSize)) })
	f.tag("<sortlist>")
	f.take((count + 1) * f.since(119, 4, 2))
	f.tag("</sortlist>")
	each("formats", func(v *stataVariable) { v.format = terminated(f.take(f.since(118, 57, f.since(114, 49, 12)))) })
	each("value_label_names", func(v *stataVariable) { v.labelSet = terminated(f.take(nameSize)) })
	each("variable_labels", func(*stataVariable) { f.take(f.since(118, 321, 81)) })
	f.skipCharacteristics()
	f.tag("<data>")
	f.data = f.take(f.rows * f.rowSize())
	f.tag("</data><strls>")
	f.readLongTexts()
	f.tag("</strls><value_labels>")
	for len(f.rest) > 0 && !f.startsWith("</value_labels>") && !f.failed {
		f.tag("<lbl>")
		size := f.count(4)
		name := terminated(f.take(nameSize))
		f.take(3)
		f.labels[name] = f.readLabels(f.take(size))
		f.tag("</lbl>")
	}
	f.tag("</value_labels>")
}

func (f *stataFile) readType(v *stataVariable) {
	if v.kind = f.count(f.since(117, 2, 1)); f.version < 117 && v.kind > 250 {
		v.kind = stataByte - (v.kind - 251)
	}
	f.failed = f.failed || v.size() < 1 || v.size() > 2045
}

func (f *stataFile) rowSize() (size int) {
	for _, v := range f.variables {
		size += v.size()
	}
	return size
}

func (f *stataFile) skipCharacteristics() {
	if f.version < 117 {
		for kind := 1; kind != 0 && !f.failed; {
			kind = f.count(1)
			f.take(f.count(4))
		}
		return
	}
	f.expect("<characteristics>")
	for f.startsWith("<ch>") {
		f.expect("<ch>")
		f.take(f.count(4))
		f.expect("</ch>")
	}
	f.expect("</characteristics>")
}

func (f *stataFile) readLongTexts() {
	f.longTexts = map[[2]uint64]string{}
	for f.version >= 117 && f.startsWith("GSO") {
		f.expect("GSO")
		key := [2]uint64{f.unsigned(4), f.unsigned(f.since(118, 8, 4))}
		f.take(1)
		f.longTexts[key] = terminated(f.take(f.count(4)))
	}
}

func (f *stataFile) readLabels(table []byte) map[float64]string {
	head := cursor{rest: table, order: f.order}
	count, textSize := head.count(4), head.count(4)
	offsets := cursor{rest: head.take(4 * count), order: f.order}
	values := cursor{rest: head.take(4 * count), order: f.order}
	texts, labels := head.take(textSize), map[float64]string{}
	for len(offsets.rest) > 0 && !head.failed {
		const longestLabel = 250
		offset, value := offsets.count(4), int32(values.unsigned(4))
		if offset >= 0 && offset < len(texts) {
			labels[float64(value)] = terminated(texts[offset:min(offset+longestLabel, len(texts))])
		}
	}
	f.failed = f.failed || head.failed
	return labels
}

func (f *stataFile) column(v stataVariable, offset int) *Column {
	c, size, labels := NewColumn(f.rows), f.rowSize(), f.labels[v.labelSet]
	for row := range f.rows {
		cell := cursor{rest: f.data[row*size+offset:], order: f.order}
		switch {
		case v.kind == stataLongText:
			variable := f.since(119, 3, f.since(118, 2, 4))
			c.Cells[row] = c.TextCell(f.longTexts[[2]uint64{cell.unsigned(variable), cell.unsigned(8 - variable)}])
		case v.kind < stataLongText:
			c.Cells[row] = c.TextCell(terminated(cell.take(v.kind)))
		default:
			x := stataNumber(&cell, v.kind)
			if text := cmp.Or(labels[x], stataTime(x, v.format)); text != "" {
				c.Cells[row] = c.TextCell(text)
			} else {
				c.Cells[row] = c.NumberCell(x)
			}
		}
	}
	return c
}

// stataNumber returns NaN for the missing values, which are the largest of each type.
func stataNumber(c *cursor, kind int) float64 {
	var x, largest float64
	switch bits := c.unsigned(stataSizes[kind]); kind {
	case stataByte:
		x, largest = float64(int8(bits)), 100
	case stataInt:
		x, largest = float64(int16(bits)), 32740
	case stataLong:
		x, largest = float64(int32(bits)), 2147483620
	case stataFloat:
		x, largest = float64(math.Float32frombits(uint32(bits))), 1.701e38
	default:
		x, largest = math.Float64frombits(bits), 8.988e307
	}
	if x > largest {
		return math.NaN()
	}
	return x
}

// stataTime writes a number that its format shows as a time since 1960, or else nothing.
func stataTime(x float64, format string) string {
	format = strings.Replace(format, "-", "", 1)
	if !strings.HasPrefix(format, "%t") && !strings.HasPrefix(format, "%d") || !(math.Abs(x) < 1e14) {
		return ""
	}
	split := func(perYear float64) (year, period int) {
		years := math.Floor(x / perYear)
		return 1960 + int(years), int(x-years*perYear) + 1
	}
	day := func(days float64) string {
		return time.Date(1960, time.January, 1+int(math.Floor(days)), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	switch (format + " ")[1:3] {
	case "tc", "tC":
		return day(x / (24 * 60 * 60 * 1000))
	case "tw":
		year, week := split(52)
		return fmt.Sprintf("%d-W%02d", year, week)
	case "tm":
		year, month := split(12)
		return fmt.Sprintf("%dM%02d", year, month)
	case "tq":
		year, quarter := split(4)
		return fmt.Sprintf("%dQ%d", year, quarter)
	case "th":
		year, half := split(2)
		return fmt.Sprintf("%d, half %d", year, half)
	case "ty", "tg":
		return ""
	}
	return day(x)
}
