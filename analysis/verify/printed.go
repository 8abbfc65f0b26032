// Package verify compares the numbers that a paper prints with computed ones, and with one another.
package verify

import (
	"encoding/csv"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
)

// Address names one number: table:S3, the row's keys separated by spaces, and the column.
type Address struct {
	Exhibit, Row, Column string
}

// spelt is the address as a reason's pattern sees it.
func (at Address) spelt() string { return at.Exhibit + " " + at.Row + " " + at.Column }

func (at Address) row() Address { return Address{Exhibit: at.Exhibit, Row: at.Row} }

// Cell is a printed number.
type Cell struct {
	Address
	// Text is as printed, such as 0.50 or <0.001. It is empty if there is no such number.
	Text string
	// Value is NaN if there is none. Low and High bound the numbers that would be printed so.
	Value, Low, High float64
}

func (c Cell) exists() bool { return c.Text != "" }

// Tolerance says how far a kind of number may be off and still be consistent with the computed one, and why.
type Tolerance struct {
	// Rule and Ground are in words, such as "0.15 years" and "the provider revises its data".
	Rule, Ground string
	// Of returns the distance allowed beyond the rounding. If nil, none is.
	Of func(Cell) float64
}

// Absolute returns the tolerance of a fixed distance. unit may be empty.
func Absolute(distance float64, unit, ground string) Tolerance {
	return Tolerance{strings.TrimSpace(fmt.Sprint(distance, " ", unit)), ground, func(Cell) float64 { return distance }}
}

// Relative returns the tolerance of a percentage of the printed number.
func Relative(percent float64, ground string) Tolerance {
	return Tolerance{fmt.Sprint(percent, "%"), ground, func(c Cell) float64 { return math.Abs(c.Value) * percent / 100 }}
}

// None returns the tolerance of nothing beyond the rounding.
func None(ground string) Tolerance { return Tolerance{Rule: "none", Ground: ground} }

// Table holds the printed numbers of one exhibit.
type Table struct {
	Exhibit       string
	Rows, Columns []string
	// Unit returns the last digit's worth, for a table whose text does not show it, as when 16,700 is rounded to hundreds.
	Unit func(value float64) float64
	// Computed finds a number that is not in the same row and column of the exhibit's data.
	Computed func(set *exhibit.Set, at Address) float64
	// NeedsNoFiles says that the exhibit is computed from printed inputs alone.
	NeedsNoFiles bool

	texts map[Address]string
	// given are cells whose rounding their reader has settled.
	given      map[Address]Cell
	tolerances map[string]Tolerance
}

// Read returns the table in a CSV file whose first columns are the keys of its rows.
func Read(files fs.FS, name, exhibit string, keys int) (*Table, error) {
	content, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil || len(records) == 0 || len(records[0]) <= keys {
		return nil, fmt.Errorf("%s is not a table of printed numbers: %w", name, err)
	}
	t := &Table{Exhibit: exhibit}
	for _, record := range records[1:] {
		for j := keys; j < len(record); j++ {
			if err := t.Set(strings.Join(record[:keys], " "), records[0][j], record[j]); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return t, nil
}

// Set records a number as it is printed. An empty text is no number.
func (t *Table) Set(row, column, text string) error {
	if _, err := strconv.ParseFloat(strings.TrimLeft(text, "<>"), 64); err != nil && text != "" {
		return fmt.Errorf("%s, %s: %q is not a number", row, column, text)
	}
	if t.texts == nil {
		t.texts = map[Address]string{}
	}
	if !slices.Contains(t.Rows, row) {
		t.Rows = append(t.Rows, row)
	}
	if !slices.Contains(t.Columns, column) {
		t.Columns = append(t.Columns, column)
	}
	t.texts[Address{t.Exhibit, row, column}] = text
	return nil
}

// Put records a number whose rounding is known. Its address must be of this table.
func (t *Table) Put(c Cell) {
	_ = t.Set(c.Row, c.Column, "") // no text is no fault
	if t.given == nil {
		t.given = map[Address]Cell{}
	}
	t.given[c.Address] = c
}

// Compare marks columns, separated by spaces, as results to compare with computed ones.
// A number in any other column gets a verdict only if it is in conflict.
func (t *Table) Compare(columns string, tolerance Tolerance) {
	t.CompareEach(strings.Fields(columns), tolerance)
}

// CompareEach is [Table.Compare] for columns whose names may hold spaces.
func (t *Table) CompareEach(columns []string, tolerance Tolerance) {
	if t.tolerances == nil {
		t.tolerances = map[string]Tolerance{}
	}
	for _, column := range columns {
		t.tolerances[column] = tolerance
	}
}

// At returns a printed number, which may not exist.
func (t *Table) At(row, column string) Cell {
	at := Address{t.Exhibit, row, column}
	if c, ok := t.given[at]; ok {
		return c
	}
	c := Cell{at, t.texts[at], math.NaN(), math.NaN(), math.NaN()}
	if !c.exists() {
		return c
	}
	digits := strings.TrimLeft(c.Text, "<>")
	c.Value, _ = strconv.ParseFloat(digits, 64)
	_, decimals, _ := strings.Cut(digits, ".")
	unit := math.Pow10(-len(decimals))
	if t.Unit != nil {
		unit = t.Unit(c.Value)
	}
	// A value half-way may have been rounded either way.
	half := unit / 2 * (1 + 1e-9)
	c.Low, c.High = c.Value-half, c.Value+half
	switch c.Text[0] {
	case '<':
		c.Low, c.High = 0, c.Value
	case '>':
		c.High = max(c.High, 1) // as of a p value or a correlation
	}
	return c
}

// HalfWidth returns the tolerance of half the printed interval in the number's own row.
func (t *Table) HalfWidth(estimate, lower, upper, ground string) Tolerance {
	return Tolerance{"half the printed interval", ground, func(c Cell) float64 {
		low, high := t.At(c.Row, lower), t.At(c.Row, upper)
		if !high.exists() {
			return t.At(c.Row, estimate).Value - low.Value
		}
		return (high.Value - low.Value) / 2
	}}
}

// In returns the number at the address among computed exhibits, or NaN.
func (at Address) In(set *exhibit.Set) float64 { return set.Data(at.Exhibit).Lookup(at.Row, at.Column) }
