package read

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/words"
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
	// Rate and SE are ready rates and their standard errors, and Expected is expected deaths. [Values] reads them.
	Rate     Role = "rate"
	SE       Role = "se"
	Expected Role = "expected"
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
	roles := append(hint.Roles(), hint.Role(Rate), hint.Role(SE), hint.Role(Expected))
	if role := hint.Role(c.Role); !slices.Contains(roles, role) {
		return fmt.Errorf("there is no role %q; %s", c.Role, suggest.Hint(role, roles))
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

// Setting gives the year, month, sex, age or place of a table that nowhere states it.
type Setting struct {
	Role  Role
	Value string
}

// UnmarshalText reads ROLE=VALUE.
func (s *Setting) UnmarshalText(text []byte) error {
	role, value, _ := strings.Cut(string(text), "=")
	*s = Setting{Role(strings.ToLower(strings.TrimSpace(role))), strings.TrimSpace(value)}
	return s.validate()
}

// MarshalText writes ROLE=VALUE.
func (s Setting) MarshalText() ([]byte, error) { return []byte(string(s.Role) + "=" + s.Value), nil }

func (s Setting) validate() error {
	year, _ := strconv.Atoi(s.Value)
	isValid, isKnown := map[Role]bool{
		Year:  year >= words.FirstYear && year <= words.LastYear,
		Month: words.Times([]string{s.Value}, words.Month)[0].Month != 0,
		Sex:   slices.Contains(sexes, words.Sexes([]string{s.Value}, "")[0]),
		Age:   words.ParseAge(s.Value).OK,
		Place: s.Value != "",
	}[s.Role]
	switch {
	case !isKnown:
		return fmt.Errorf("%q cannot be set; give year, month, sex, age or place, as in year=2019", s.Role)
	case !isValid:
		return fmt.Errorf("%q is not a %s", s.Value, s.Role)
	}
	return nil
}

var sexes = []analysis.Sex{analysis.Female, analysis.Male, analysis.BothSexes}

// Label reads a label that Graunt does not know as one that it does. Old is a whole cell or some words of one,
// in any letter case. HEADER:OLD confines it to one column, as a code such as sex:9 needs. The new label NA is missing.
type Label struct {
	Old, New string
}

// UnmarshalText reads OLD=NEW, in which the old label may have an equals sign of its own.
func (l *Label) UnmarshalText(text []byte) error {
	i := strings.LastIndex(strings.TrimRight(string(text), "="), "=")
	if i > 0 {
		*l = Label{strings.TrimSpace(string(text[:i])), strings.TrimSpace(string(text[i+1:]))}
	}
	if i <= 0 || l.Old == "" || l.New == "" {
		return fmt.Errorf("%q is not OLD=NEW, such as Všichni=total", text)
	}
	return nil
}

// MarshalText writes OLD=NEW.
func (l Label) MarshalText() ([]byte, error) { return []byte(l.Old + "=" + l.New), nil }

func (l Label) isNumber() bool {
	_, err := strconv.ParseFloat(l.Old, 64)
	return err == nil && strings.ContainsAny(l.Old, "0123456789")
}

// Options say what a file does not. Among several files, each takes the columns,
// filters and sheets that it has, and it is an error if no file has one of them.
type Options struct {
	Columns []Column `toml:"column,omitempty"`
	Where   []Filter `toml:"where,omitempty"`
	// Drop leaves out the rows, or the columns under a row of headers, that have a value.
	Drop   []Filter  `toml:"drop,omitempty"`
	Set    []Setting `toml:"set,omitempty"`
	Labels []Label   `toml:"label,omitempty"`
	// Cells is the part of the sheet to read, such as A5:BB40. It does not apply to a file given as the population.
	Cells string `toml:"cells,omitempty"`
	// RunningTotals says that the deaths are cumulative, and NotRunningTotals that they are not, though they only rise.
	RunningTotals    bool `toml:"running_totals,omitempty"`
	NotRunningTotals bool `toml:"not_running_totals,omitempty"`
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

// Validate reports what is wrong with the options, whatever the file.
func (o Options) Validate() error {
	var failures []error
	for _, c := range o.Columns {
		failures = append(failures, c.validate())
	}
	for _, s := range o.Set {
		failures = append(failures, s.validate())
		if slices.ContainsFunc(o.Set, func(other Setting) bool { return other.Role == s.Role && other != s }) {
			return fmt.Errorf("the %s is set twice; a table has one", s.Role)
		}
	}
	if _, err := cells.ParseArea(o.Cells); o.Cells != "" {
		failures = append(failures, err)
	}
	if o.RunningTotals && o.NotRunningTotals {
		failures = append(failures, errors.New("the deaths are said both to be running totals and not to be"))
	}
	if o.Calendar != "" && !o.Calendar.IsWeekly() {
		failures = append(failures, fmt.Errorf("there is no calendar %q; choose iso or mmwr", o.Calendar))
	}
	return errors.Join(failures...)
}

// hints returns the input's options for the general reader. Beside a file that is given as the
// population, the roles of population and exposure are for that file alone, and that of deaths for the others.
func (in Input) hints(besidePopulation bool) hint.Hints {
	o := in.Options
	hints := hint.Hints{Strata: o.Strata,
		Calendar: cmp.Or(o.Calendar, in.Calendar), File: in.Name, AsCounted: o.AsCounted}
	if in.IsPopulation {
		hints.Expect = hint.Population
	}
	for _, c := range o.Columns {
		if c.Role == Rate || c.Role == SE || c.Role == Expected {
			c.Role = Ignore
		}
		isOfPeople := c.Role == Population || c.Role == Exposure
		if !besidePopulation || isOfPeople == in.IsPopulation || !isOfPeople && c.Role != Deaths {
			hints.Columns = append(hints.Columns, hint.Assignment{Role: hint.Role(c.Role), Header: c.Header})
		}
	}
	for i, f := range slices.Concat(o.Where, o.Drop) {
		hints.Filters = append(hints.Filters, hint.Filter{Header: f.Header, Value: f.Value, Drops: i >= len(o.Where)})
	}
	hints.Set = map[hint.Role]string{}
	for _, s := range o.Set {
		hints.Set[hint.Role(s.Role)] = s.Value
	}
	for _, l := range o.Labels {
		if i := strings.LastIndex(l.Old, ":"); i > 0 {
			hints.Codes = append(hints.Codes, hint.Label{Header: l.Old[:i], Old: l.Old[i+1:], New: l.New})
		} else if l.isNumber() {
			hints.Codes = append(hints.Codes, hint.Label{Old: l.Old, New: l.New})
		}
	}
	return hints
}

// With returns the options and others together. Its own calendar and cells come first.
func (o Options) With(others Options) Options {
	return Options{
		Columns:          slices.Concat(o.Columns, others.Columns),
		Where:            slices.Concat(o.Where, others.Where),
		Drop:             slices.Concat(o.Drop, others.Drop),
		Set:              slices.Concat(o.Set, others.Set),
		Labels:           slices.Concat(o.Labels, others.Labels),
		Cells:            cmp.Or(o.Cells, others.Cells),
		RunningTotals:    o.RunningTotals || others.RunningTotals,
		NotRunningTotals: o.NotRunningTotals || others.NotRunningTotals,
		Sheets:           slices.Concat(o.Sheets, others.Sheets),
		Calendar:         cmp.Or(o.Calendar, others.Calendar),
		Zeros:            o.Zeros || others.Zeros,
		AsCounted:        o.AsCounted || others.AsCounted,
		Strata:           slices.Concat(o.Strata, others.Strata),
		KeepTotal:        o.KeepTotal || others.KeepTotal,
	}
}
