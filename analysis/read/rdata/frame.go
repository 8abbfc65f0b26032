// Package rdata reads data frames from R's .rds and .RData files.
//
// It reads the binary format of versions 2 and 3, plain or compressed with
// gzip, bzip2 or xz, and runs none of the R code that a file may hold.
package rdata

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// Kind is the type of a column.
type Kind int

// The kinds of column.
const (
	Number  Kind = iota // double or integer
	Logical             // 1 for TRUE, 0 for FALSE
	Text                // character, factor, numbers with haven's labels, or periods of zoo and tsibble
	Date                // Date, POSIXct or POSIXlt, as days since 1970-01-01
	Other               // lists and matrices, whose cells are all missing here
)

// Frame is a data frame, tibble or data.table.
type Frame struct {
	// Name is the variable's name in an .RData file, and empty in an .rds file.
	Name    string
	Rows    int
	Columns []Column
}

// Column is one variable of a frame.
type Column struct {
	Name string
	Kind Kind

	reals    []float64
	integers []int32 // values, or for Text positions in levels, from 1
	levels   []string
}

// Column returns the column with the given name.
func (f *Frame) Column(name string) (*Column, bool) {
	i := slices.IndexFunc(f.Columns, func(c Column) bool { return c.Name == name })
	if i < 0 {
		return nil, false
	}
	return &f.Columns[i], true
}

// IsNA reports whether the cell in the given row, counted from 0, is NA or NaN.
func (c *Column) IsNA(row int) bool {
	if c.Kind == Text {
		return c.integers[row] == naInteger
	}
	return math.IsNaN(c.Float(row))
}

// Float returns the cell as a number. It is NaN if the cell is NA or text.
func (c *Column) Float(row int) float64 {
	switch {
	case c.Kind == Text || c.Kind == Other:
		return math.NaN()
	case c.reals != nil:
		return c.reals[row]
	case c.integers[row] == naInteger:
		return math.NaN()
	}
	return float64(c.integers[row])
}

// String returns the cell as text, with dates as 2020-12-31. It is empty if the cell is NA.
func (c *Column) String(row int) string {
	switch {
	case c.IsNA(row):
		return ""
	case c.Kind == Text:
		return c.levels[c.integers[row]-1]
	case c.Kind == Date:
		return time.Unix(int64(math.Floor(c.Float(row)))*secondsInDay, 0).UTC().Format(time.DateOnly)
	case c.Kind == Logical && c.Float(row) == 0:
		return "FALSE"
	case c.Kind == Logical:
		return "TRUE"
	}
	return strconv.FormatFloat(c.Float(row), 'f', -1, 64)
}

// Factor returns a text column as its levels, and each row's position in them, from 1.
// That is negative for NA. Both belong to the column, and are nil for other kinds.
func (c *Column) Factor() (levels []string, codes []int32) {
	if c.Kind != Text {
		return nil, nil
	}
	return c.levels, c.integers
}

const secondsInDay = 24 * 60 * 60

func newFrame(name string, list *object) (Frame, error) {
	frame := Frame{Name: name, Rows: -1}
	names := list.attribute("names").strings()
	if len(names) != len(list.items) {
		return Frame{}, fmt.Errorf("a data frame has %d columns but %d names", len(list.items), len(names))
	}
	for i, vector := range list.items {
		column, err := newColumn(names[i], vector)
		if err != nil {
			return Frame{}, err
		}
		if rows := column.length(); column.Kind != Other {
			if frame.Rows >= 0 && rows != frame.Rows {
				return Frame{}, fmt.Errorf("column %s has %d rows where the others have %d", names[i], rows, frame.Rows)
			}
			frame.Rows = rows
		}
		frame.Columns = append(frame.Columns, column)
	}
	frame.Rows = max(frame.Rows, 0)
	return frame, nil
}

func newColumn(name string, vector *object) (Column, error) {
	if vector == nil || vector.isMatrix() {
		return Column{Name: name, Kind: Other}, nil
	}
	c := Column{Name: name, reals: vector.reals, integers: vector.integers, levels: vector.levels}
	if vector.kind == integerVector || vector.kind == realVector {
		c = withoutDeclaredMissing(c, vector)
	}
	switch period := periodWriter(vector); {
	case vector.kind == stringVector:
		c.Kind = Text
	case vector.kind == logicalVector:
		c.Kind = Logical
	case vector.inherits("POSIXlt"):
		return brokenDownDates(name, vector), nil
	case vector.kind != integerVector && vector.kind != realVector:
		c.Kind = Other
	case period != nil:
		c = asText(c, nil, nil, period)
	case vector.inherits("integer64"):
		c.reals = fromInteger64(c.reals)
	case vector.attribute("labels").attribute("names") != nil:
		c = withLabels(c, vector.attribute("labels"))
	case vector.kind == integerVector && vector.inherits("factor"):
		c.Kind, c.levels = Text, vector.attribute("levels").strings()
		for _, code := range c.integers {
			if code != naInteger && (code < 1 || int(code) > len(c.levels)) {
				return Column{}, fmt.Errorf("factor %s has the code %d but %d levels", name, code, len(c.levels))
			}
		}
	case vector.inherits("Date"):
		c.Kind = Date
	case vector.inherits("POSIXct"):
		c = Column{Name: name, Kind: Date, reals: localDays(c, vector.attribute("tzone").strings())}
	}
	return c, nil
}
