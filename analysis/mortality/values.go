package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
)

// values reads a column of a file of its own, or else of the files of deaths that have it.
func (f files) values(header, file string) (*analysis.Table, error) {
	inputs, err := f.inputs(read.Options{})
	if file != "" {
		inputs = make([]read.Input, 1)
		inputs[0], err = f.loadWhole(file)
		inputs[0].Calendar = f.options.Calendar
	}
	if err != nil || len(inputs) == 0 {
		return nil, errors.Join(err, fmt.Errorf("there is no file with the column %s", header))
	}
	var tables []*analysis.Table
	for _, input := range inputs {
		values, failure := read.Values(input, header)
		if err = cmp.Or(err, failure); failure == nil {
			tables = append(tables, values.WithoutPopulation())
		}
	}
	if tables == nil {
		return nil, err
	}
	return analysis.Merge(tables...)
}

// headerOf returns that of the column with a role, if there is one.
func (d Data) headerOf(role read.Role) string {
	for _, c := range d.files.options.Columns {
		if c.Role == role {
			return c.Header
		}
	}
	return ""
}

// ignoring passes over the columns with some roles.
func (d Data) ignoring(roles ...read.Role) Data {
	return d.reading(func(f *files) {
		f.options.Columns = slices.Clone(f.options.Columns)
		for i, c := range f.options.Columns {
			if slices.Contains(roles, c.Role) {
				f.options.Columns[i].Role = read.Ignore
			}
		}
	})
}

// valuesOf returns the data with the column of a role in place of their deaths, narrowed as they are.
func (d Data) valuesOf(role read.Role) (Data, error) {
	table, err := d.ignoring(read.Rate, read.SE, read.Expected).files.values(d.headerOf(role), "")
	values := From(table)
	values.choice = d.choice
	return values, cmp.Or(d.err, err)
}

// byPlace returns one series for each place, from strata that agree on every value.
func byPlace(values *analysis.Table, name string) (*analysis.Table, error) {
	type key struct {
		analysis.Stratum
		analysis.Time
	}
	builder, known := analysis.NewBuilder(values.Calendar), map[key]float64{}
	for _, s := range values.Series {
		stratum := analysis.Stratum{Place: s.Place.Base(), Sex: analysis.BothSexes, Age: analysis.AllAges}
		for _, p := range s.Points {
			switch other, isKnown := known[key{stratum, p.Time}]; {
			case math.IsNaN(p.Deaths):
			case !isKnown:
				known[key{stratum, p.Time}] = p.Deaths
				builder.Add(stratum, p)
			case other != p.Deaths:
				return nil, fmt.Errorf("%s has two values for %s in %s; a covariate has one for each place and time",
					name, stratum.Place.Name(), s.Calendar.Format(p.Time))
			}
		}
	}
	return builder.Table()
}

func namesPart(words, part string) bool { return part != "" && read.NamesPart(words, part) }
