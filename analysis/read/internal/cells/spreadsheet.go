package cells

import (
	"math"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/raised"
	"example.org/graunt/internal/xlsxfile"
)

// spreadsheet collects the cells of a sheet, which come in any order. Its first error sticks.
type spreadsheet struct {
	grid Grid
	// row and column are those of the cell that is set next.
	row, column int
	err         error
}

// set stores a cell that its column makes.
func (s *spreadsheet) set(cell func(*Column) Cell) {
	rows, columns := max(s.grid.Rows, s.row+1), max(len(s.grid.Columns), s.column+1)
	isOutside := s.row < 0 || s.column < 0 || s.row >= MaxRows || s.column >= MaxColumns
	if isOutside || int64(rows)*int64(columns) > xlsxfile.MaxCells {
		s.err = xlsxfile.ErrTooLarge
	}
	if s.err != nil {
		return
	}
	for len(s.grid.Columns) < columns {
		s.grid.Columns = append(s.grid.Columns, NewColumn(0))
	}
	s.grid.Rows = rows
	c := s.grid.Columns[s.column]
	c.Cells = append(c.Cells, make([]Cell, max(0, s.row+1-len(c.Cells)))...)
	c.Cells[s.row] = cell(c)
}

func (s *spreadsheet) setText(text string) {
	if text = strings.Map(narrowDigit, Trim(text)); text != "" {
		s.set(func(c *Column) Cell { return c.TextCell(text) })
	}
}

func (s *spreadsheet) setTruth(isTrue bool) { s.setText(strings.ToUpper(strconv.FormatBool(isTrue))) }

// setWritten stores a number that the file has as text with a decimal point.
func (s *spreadsheet) setWritten(text string, shown display, from1904 bool) {
	if x, err := strconv.ParseFloat(Trim(text), 64); err == nil && !math.IsInf(x, 0) {
		s.setShown(x, shown, from1904)
	} else {
		s.setText(text)
	}
}

// display is what a number's format makes of it.
type display uint8

const (
	asNumber display = iota
	asDate
	asPercent
)

func (s *spreadsheet) setShown(x float64, shown display, from1904 bool) {
	switch {
	case math.IsNaN(x):
	case shown == asDate && x > 2200 && x < 110_000: // a year may have been given a date's format by mistake
		s.setText(serialDate(x, from1904))
	case shown == asPercent:
		s.setText(strconv.FormatFloat(100*x, 'f', 4, 64) + "%")
	default:
		s.set(func(c *Column) Cell { return c.NumberCell(x) })
	}
}

// mostHidden keeps a sheet that hides a million empty rows from costing memory.
const mostHidden = 1 << 16

func appendRun(list []int, first, count int) []int {
	for i := 0; i < count && len(list) < mostHidden; i++ {
		list = append(list, first+i)
	}
	return list
}

func (s *spreadsheet) hideRows(first, count int) {
	s.grid.Hidden.Rows = appendRun(s.grid.Hidden.Rows, first, count)
}

func (s *spreadsheet) hideColumns(first, count int) {
	s.grid.Hidden.Columns = appendRun(s.grid.Hidden.Columns, first, count)
}

func (s *spreadsheet) finish() (*Grid, error) {
	if s.err != nil {
		return nil, s.err
	}
	grid := s.grid
	for _, c := range grid.Columns {
		c.Cells = append(c.Cells, make([]Cell, grid.Rows-len(c.Cells))...)
	}
	return grid.Settle(), nil
}

// book collects the sheets of a file that has them all in one part. Together they keep to the limit of one.
type book struct {
	spreadsheet
	name   string
	sheets []Sheet
	cells  int
}

func (b *book) endSheet() {
	grid, err := b.finish()
	if err == nil {
		b.cells += grid.Rows * len(grid.Columns)
	}
	b.sheets = append(b.sheets, Sheet{Name: b.name, Grid: func() (*Grid, error) { return grid, err }})
	b.spreadsheet = spreadsheet{}
	if b.cells > xlsxfile.MaxCells || len(b.sheets) > maxMembers {
		b.err = xlsxfile.ErrTooLarge
	}
}

var (
	formatLiterals = lazy.Regexp(`"[^"]*"|\[[^]]*]|[\\_*].`)
	formatOfDate   = lazy.Regexp(`(?i)d|y|mmm`)
)

// displayOf takes a number format's id, and its code if the workbook defines it.
func displayOf(id int, code string) display {
	bare := formatLiterals.ReplaceAllString(code, "")
	isBuiltInDate := id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
	switch {
	case strings.Contains(bare, "%"), code == "" && (id == 9 || id == 10):
		return asPercent
	case formatOfDate.MatchString(bare) && !strings.EqualFold(bare, "standard"), code == "" && isBuiltInDate:
		return asDate
	}
	return asNumber
}

// serialDate returns the day of a workbook's serial number, whatever its time of day.
func serialDate(serial float64, from1904 bool) string {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	const roundingError = 1e-7 // under a hundredth of a second
	return epoch.AddDate(0, 0, int(math.Floor(serial+roundingError))).Format(time.DateOnly)
}

// dayOf drops the time of day from a date in ISO 8601.
func dayOf(instant string) string {
	day, _, _ := strings.Cut(instant, "T")
	return day
}

// richText joins the runs of a cell's text.
type richText struct {
	text     []byte
	isRaised bool
}

func (t *richText) add(run string) {
	// A cell that is raised from its start has no mark, but a style.
	if t.isRaised && len(t.text) > 0 {
		run = raised.Text(run)
	}
	t.text = append(t.text, run...)
}

func (t *richText) take() string {
	text := string(t.text)
	t.text, t.isRaised = t.text[:0], false
	return text
}
