package exhibit

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Value is a text or a number. A missing number is NaN.
type Value struct {
	Text     string
	Number   float64
	IsNumber bool
}

// String returns the value as in CSV: a number in full, and empty if it is missing.
func (v Value) String() string {
	switch size := math.Abs(v.Number); {
	case !v.IsNumber:
		return v.Text
	case math.IsNaN(size):
		return ""
	case size == 0:
		return "0"
	case size < 1e-5 || size >= 1e15:
		return strconv.FormatFloat(v.Number, 'g', -1, 64)
	}
	return strconv.FormatFloat(v.Number, 'f', -1, 64)
}

// Row is one observation of [Data]. Build it from the left:
//
//	exhibit.Keys("NOR", "female").Int(2020).Numbers(observed, expected)
type Row []Value

// Keys starts a row with texts.
func Keys[T ~string](texts ...T) Row {
	row := make(Row, len(texts), len(texts)+6)
	for i, text := range texts {
		row[i] = Value{Text: string(text)}
	}
	return row
}

// Texts returns the row with texts added.
func (r Row) Texts(texts ...string) Row { return slices.Concat(r, Keys(texts...)) }

// Numbers returns the row with numbers added.
func (r Row) Numbers(numbers ...float64) Row {
	r = slices.Grow(slices.Clip(r), len(numbers))
	for _, x := range numbers {
		r = append(r, Value{Number: x, IsNumber: true})
	}
	return r
}

// Int returns the row with a whole number added.
func (r Row) Int(n int) Row { return r.Numbers(float64(n)) }

// Data is a tidy table: a row for each observation, a column for each variable.
type Data struct {
	Columns []string
	// Keys is the number of leading columns that together name a row.
	Keys int
	Rows []Row
}

// NewData returns empty data with the given key columns and other columns,
// each list separated by spaces.
func NewData(keys, others string) *Data {
	keyColumns := strings.Fields(keys)
	return &Data{Columns: slices.Concat(keyColumns, strings.Fields(others)), Keys: len(keyColumns)}
}

// Add appends a row. It panics if the row does not have a value for each column.
func (d *Data) Add(row Row) {
	if len(row) != len(d.Columns) {
		panic("exhibit: a row of " + strconv.Itoa(len(row)) + " values for the columns " + strings.Join(d.Columns, ", "))
	}
	d.Rows = append(d.Rows, row)
}

// RowName returns the keys of a row, separated by spaces.
func (d *Data) RowName(row Row) string {
	keys := make([]string, d.Keys)
	for i := range keys {
		keys[i] = row[i].String()
	}
	return strings.Join(keys, " ")
}

// Lookup returns the number in the named column of the row with the given
// name, as [Data.RowName] spells it. It is NaN if there is none.
func (d *Data) Lookup(rowName, column string) float64 {
	j := slices.Index(d.Columns, column)
	i := slices.IndexFunc(d.Rows, func(row Row) bool { return d.RowName(row) == rowName })
	if i < 0 || j < 0 || !d.Rows[i][j].IsNumber {
		return math.NaN()
	}
	return d.Rows[i][j].Number
}

// WriteJSON writes the data as a list of objects, with null for a missing number.
func (d *Data) WriteJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	quoted := func(text string) []byte {
		encoded, _ := json.Marshal(text) // a string always has a JSON form
		return encoded
	}
	line := []byte("[")
	for i, row := range d.Rows {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(line, "\n  {"...)
		for j, v := range row {
			if j > 0 {
				line = append(line, ", "...)
			}
			switch line = append(append(line, quoted(d.Columns[j])...), ": "...); {
			case !v.IsNumber:
				line = append(line, quoted(v.Text)...)
			case math.IsNaN(v.Number) || math.IsInf(v.Number, 0):
				line = append(line, "null"...)
			default:
				line = append(line, v.String()...)
			}
		}
		_, _ = out.Write(append(line, '}')) // Flush reports it
		line = line[:0]
	}
	_, _ = out.Write(append(line, "\n]\n"...))
	return out.Flush()
}

// WriteCSV writes the data with a header. A text that a spreadsheet would run
// as a formula gets an apostrophe in front.
func (d *Data) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	record := slices.Clone(d.Columns)
	if err := out.Write(record); err != nil {
		return err
	}
	for _, row := range d.Rows {
		for j, v := range row {
			if record[j] = v.String(); v.Text != "" && strings.ContainsRune("=+-@\t\r", rune(v.Text[0])) {
				record[j] = "'" + v.Text
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
