package read

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/meaning"
	"example.org/graunt/internal/suggest"
)

// Role is what a column stands for.
type Role string

// The roles that a column can be given.
const (
	Place      Role = "place"
	Sex        Role = "sex"
	Age        Role = "age"
	Year       Role = "year"
	Quarter    Role = "quarter"
	Month      Role = "month"
	Week       Role = "week"
	Day        Role = "day"
	Date       Role = "date"
	Deaths     Role = "deaths"
	Population Role = "population"
	// Exposure is the person-years lived in the row's period.
	Exposure Role = "exposure"
	// Birth is the date of birth in a list of deaths.
	Birth Role = "birth"
	// Stratum is one of the user's own, such as the cause; see [analysis.Own].
	Stratum Role = "stratum"
	Ignore  Role = "ignore"
)

// Column gives the column with a header a role. A header may have * for any text, and #3 is the third column.
// The header "columns" is the headers of a wide table's numbers, or as a measure those numbers.
// The header "rows", as the deaths, says that each row is one.
type Column struct {
	Role   Role
	Header string
}

// UnmarshalText reads ROLE=HEADER.
func (c *Column) UnmarshalText(text []byte) error {
	role, header, _ := strings.Cut(string(text), "=")
	*c = Column{Role(strings.ToLower(strings.TrimSpace(role))), strings.TrimSpace(header)}
	if c.Header == "" {
		return fmt.Errorf("%q is not ROLE=HEADER, such as deaths=Total", text)
	}
	return c.validate()
}

// MarshalText writes ROLE=HEADER.
func (c Column) MarshalText() ([]byte, error) { return []byte(string(c.Role) + "=" + c.Header), nil }

func (c Column) validate() error {
	if role := meaning.Role(c.Role); !slices.Contains(meaning.Roles(), role) {
		return fmt.Errorf("there is no role %q; %s", c.Role, suggest.Hint(role, meaning.Roles()))
	}
	return nil
}

// Filter keeps the rows that have a value under a header. Several
// for one header keep the rows with any of their values.
type Filter struct {
	Header, Value string
}

// UnmarshalText reads HEADER=VALUE.
func (f *Filter) UnmarshalText(text []byte) error {
	header, value, found := strings.Cut(string(text), "=")
	*f = Filter{strings.TrimSpace(header), strings.TrimSpace(value)}
	if !found || f.Header == "" {
		return fmt.Errorf("%q is not HEADER=VALUE, such as cause=All", text)
	}
	return nil
}

// MarshalText writes HEADER=VALUE.
func (f Filter) MarshalText() ([]byte, error) { return []byte(f.Header + "=" + f.Value), nil }

// Options say what a file does not. Among several files, each takes the columns,
// filters and sheets that it has, and it is an error if no file has one of them.
type Options struct {
	Columns []Column `toml:"column,omitempty"`
	Where   []Filter `toml:"where,omitempty"`
	// Sheets are those of a workbook, the tables of an R file or
	// the files of an archive. A name may have * for any text.
	Sheets []string `toml:"sheet,omitempty"`
	// Calendar is that of the weeks, whatever the file or its provider says.
	Calendar analysis.Calendar `toml:"calendar,omitempty"`
	// Zeros says that a stratum's period without a row had no deaths.
	Zeros bool `toml:"zeros,omitempty"`
	// AsCounted keeps a population of 1 January or 31 December as it is, in place of the year's mean.
	AsCounted bool `toml:"as_counted,omitempty"`
	// Strata name columns to keep apart, if the file has them, even where its rows do not need them.
	Strata []string `toml:"-"`
	// KeepTotal keeps the rows for all places together, as the place [analysis.AllPlaces], beside the others.
	KeepTotal bool `toml:"-"`
}

// Files is the package's [Files] with the options.
func (o Options) Files(paths ...string) (*analysis.Table, error) {
	inputs, err := o.Load(paths...)
	if err != nil {
		return nil, err
	}
	return ParseCached(inputs...)
}

// Load returns the files as inputs with the options.
func (o Options) Load(paths ...string) ([]Input, error) {
	inputs := make([]Input, len(paths))
	for i, path := range paths {
		var err error
		if inputs[i], err = Load(path); err != nil {
			return nil, err
		}
		inputs[i].Options = o
	}
	return inputs, nil
}

// Validate reports a role or a calendar that is not known.
func (o Options) Validate() error {
	var failures []error
	for _, c := range o.Columns {
		failures = append(failures, c.validate())
	}
	if o.Calendar != "" && !o.Calendar.IsWeekly() {
		failures = append(failures, fmt.Errorf("there is no calendar %q; choose iso or mmwr", o.Calendar))
	}
	return errors.Join(failures...)
}

// hints returns the input's options for the general reader. Beside a file that is given as the
// population, the roles of population and exposure are for that file alone, and that of deaths for the others.
func (in Input) hints(besidePopulation bool) meaning.Hints {
	o := in.Options
	hints := meaning.Hints{Strata: o.Strata,
		Calendar: cmp.Or(o.Calendar, in.Calendar), File: in.Name, AsCounted: o.AsCounted}
	if in.IsPopulation {
		hints.Expect = meaning.Population
	}
	for _, c := range o.Columns {
		isOfPeople := c.Role == Population || c.Role == Exposure
		if !besidePopulation || isOfPeople == in.IsPopulation || !isOfPeople && c.Role != Deaths {
			hints.Columns = append(hints.Columns, meaning.Assignment{Role: meaning.Role(c.Role), Header: c.Header})
		}
	}
	for _, f := range o.Where {
		hints.Where = append(hints.Where, meaning.Filter(f))
	}
	return hints
}

// With returns the options and others together. Its own calendar comes first.
func (o Options) With(others Options) Options {
	return Options{
		Columns:   slices.Concat(o.Columns, others.Columns),
		Where:     slices.Concat(o.Where, others.Where),
		Sheets:    slices.Concat(o.Sheets, others.Sheets),
		Calendar:  cmp.Or(o.Calendar, others.Calendar),
		Zeros:     o.Zeros || others.Zeros,
		AsCounted: o.AsCounted || others.AsCounted,
		Strata:    slices.Concat(o.Strata, others.Strata),
		KeepTotal: o.KeepTotal || others.KeepTotal,
	}
}
