package tidy

import (
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/fault"
)

// Export chooses the columns of the frame's file, each list separated by spaces. The keys name a row.
// An estimate's limits count as columns. Strata of the user's own come last, unless they are named.
func (f Frame) Export(keys, others string) Frame {
	f.keys = strings.Fields(keys)
	f.others = strings.Fields(others)
	return f
}

// Data returns the rows as an exhibit keeps them: all columns, or those of [Frame.Export].
func (f Frame) Data() (data *exhibit.Data, err error) {
	defer fault.Catch(&err)
	fault.Check(f.err)
	data = f.header()
	width := len(data.Columns)
	values := make([]exhibit.Value, width*f.Len())
	for j, name := range data.Columns {
		value := f.exported(name, slices.Contains(data.Columns, "year"))
		for i, at := range f.rows {
			values[i*width+j] = value(at)
		}
	}
	for i := range f.rows {
		data.Rows = append(data.Rows, values[i*width:(i+1)*width:(i+1)*width])
	}
	return data, nil
}

func (f Frame) header() *exhibit.Data {
	data := &exhibit.Data{Columns: slices.Concat(f.keys, f.others), Keys: len(f.keys)}
	if len(data.Columns) > 0 {
		for _, name := range f.own {
			if !slices.Contains(data.Columns, name) {
				data.Columns = append(data.Columns, name)
			}
		}
		return data
	}
	for i, c := range f.columns {
		data.Columns = append(data.Columns, c.name)
		if c.kind == Estimate {
			data.Columns = append(data.Columns, c.limits[:]...)
		}
		if data.Keys == i && !c.kind.IsNumeric() {
			data.Keys++
		}
	}
	return data
}

func number(x float64) exhibit.Value { return exhibit.Value{Number: x, IsNumber: true} }

// exported returns the values of a column or of a limit. Beside its year, a week or a month is its
// number. So is a day in a column named period, which serves every calendar.
func (f Frame) exported(name string, hasYear bool) func(int32) exhibit.Value {
	for _, c := range f.columns {
		if i := slices.Index(c.limits[:], name); i >= 0 && c.kind == Estimate && !f.Has(name) {
			limits := [][]float64{c.lower, c.upper}[i]
			return func(at int32) exhibit.Value { return number(limits[at]) }
		}
	}
	c := f.column(name)
	return func(at int32) exhibit.Value {
		if c.kind.IsNumeric() {
			return number(c.numbers[at])
		}
		switch v := &c.levels[c.codes[at]]; {
		case c.kind == Year:
			return number(v.Value)
		case c.kind == Time && hasYear && !v.IsMissing() && (v.Period.Calendar != analysis.Daily || name == "period"):
			return number(float64(v.Period.Period))
		default:
			return exhibit.Value{Text: v.Code}
		}
	}
}

// View prints the first rows, for a notebook. A mistake is printed in their place.
func (f Frame) View() exhibit.Exhibit {
	const shown = 12
	data, err := f.Data()
	if err != nil {
		return &exhibit.Table{Info: exhibit.Info{ID: "rows", Title: "Error: " + err.Error()}}
	}
	t := exhibit.NewTable(exhibit.Info{ID: "rows", Data: data, Notes: f.notes.Lines()})
	return t.Head(shown)
}
