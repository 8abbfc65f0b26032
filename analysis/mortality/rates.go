package mortality

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/suggest"
)

// LifeTable asks for one in each calendar year. Its fields are the flags of graunt lifetable.
type LifeTable struct {
	// By is place,sex if it is empty.
	By string
	// Year is the one that is wanted, or zero for all.
	Year int
	// Infant is the formula for a0: andreev-kingkade if it is empty, or coale-demeny.
	Infant string
}

// LifeTable computes them. The chart has life expectancy over the years, or with one year by age.
func (d Data) LifeTable(q LifeTable) Result {
	return resultOf(func() (a answer, err error) {
		options := lifetable.Options{Infant: lifetable.Infant(lower(q.Infant))}
		if err := options.Validate(); err != nil {
			return a, intake.Refuse(err)
		}
		table, err := d.annual(q.By)
		if err == nil && q.Year != 0 {
			table, err = inYears(table, strconv.Itoa(q.Year))
		}
		if err != nil {
			return a, err
		}
		tables, notes := lifetable.All(table, options)
		if a.notes = slices.Concat(table.Notes, notes).Lines(); len(tables) == 0 {
			return a, errNothing("no life table could be computed", a.notes)
		}
		a.table = func() *exhibit.Table { return view.LifeTables(tables...) }
		a.figure = func() (*exhibit.Figure, error) { return view.ExpectancyPlot(tables...) }
		return a, nil
	})
}

// Standardise asks for directly age-standardised rates in each calendar year.
// Its fields are the flags of graunt standardise.
type Standardise struct {
	// Standard is esp2013, who2000, or a file with the columns age and population. It is esp2013 if empty.
	Standard string
	// By is place,sex if it is empty.
	By string
	// Interval is tiwari if it is empty, fay-feuer or dobson.
	Interval string
}

// Standardise computes them.
func (d Data) Standardise(q Standardise) Result {
	return resultOf(func() (a answer, err error) {
		interval := standard.Interval(lower(q.Interval))
		if err := interval.Validate(); err != nil {
			return a, intake.Refuse(err)
		}
		population, err := d.Standard(q.Standard)
		if err != nil {
			return a, err
		}
		table, err := d.annual(q.By)
		if err != nil {
			return a, err
		}
		rates, notes := standard.DirectAll(table, population, interval)
		if a.notes = slices.Concat(table.Notes, notes).Lines(); len(rates) == 0 {
			return a, errNothing("no rate could be computed", a.notes)
		}
		a.table = func() *exhibit.Table { return view.Rates(rates...) }
		a.figure = func() (*exhibit.Figure, error) { return view.Draw(a.table(), "rate", "Deaths per 100,000") }
		return a, nil
	})
}

// Standard returns the standard population that [Standardise] means by a name.
func (d Data) Standard(name string) (standard.Population, error) {
	return intake.Standard(cmp.Or(name, "esp2013"), d.files.loadWhole)
}

// SMR asks for the observed deaths over those expected at a reference's rates. Its fields are the flags of graunt smr.
type SMR struct {
	// Reference is a place in the data, STRATUM=VALUE, or a file of deaths and population by age.
	Reference string
	// By is place,sex if it is empty.
	By string
	// Interval is exact if it is empty, or byar.
	Interval string
}

// SMR computes the standardised mortality ratios of each calendar year.
func (d Data) SMR(q SMR) Result {
	return resultOf(func() (a answer, err error) {
		interval := standard.CountInterval(lower(q.Interval))
		if err := interval.Validate(); err != nil {
			return a, intake.Refuse(err)
		}
		table, err := d.annual(q.By)
		if err != nil {
			return a, err
		}
		reference, err := d.reference(table, q.Reference)
		if err != nil {
			return a, err
		}
		ratios, notes, err := standard.IndirectAll(table, reference, interval)
		if err != nil {
			return a, fmt.Errorf("%s: %w", q.Reference, err)
		}
		if a.notes = slices.Concat(table.Notes, notes).Lines(); len(ratios) == 0 {
			return a, errNothing("no SMR could be computed", a.notes)
		}
		a.table = func() *exhibit.Table { return view.SMRs(ratios...) }
		a.figure = func() (*exhibit.Figure, error) { return view.Draw(a.table(), "smr", "SMR") }
		return a, nil
	})
}

func (d Data) reference(table *analysis.Table, words string) (*analysis.Table, error) {
	named, _ := analysis.ParsePlace(words)
	stratum, value, _ := strings.Cut(words, "=")
	var names []string
	var places []analysis.Place
	for _, place := range table.Places() {
		base := place.Base()
		names = append(names, base.Name())
		if base == named || analysis.FoldLabel(string(base)) == analysis.FoldLabel(words) ||
			value != "" && analysis.FoldLabel(place.Value(stratum)) == analysis.FoldLabel(value) {
			places = append(places, place)
		}
	}
	if len(places) > 0 {
		return table.Only(places...), nil
	}
	if _, err := os.Stat(words); err != nil {
		return nil, fmt.Errorf("%q is neither a file nor a place in the data; %s",
			words, suggest.Hint(words, slices.Compact(names)))
	}
	reference, err := read.Files(words)
	if err != nil {
		return nil, err
	}
	for _, name := range table.Hierarchy().SamePopulation {
		if !slices.Contains(analysis.OwnNames(reference.Places()...), name) {
			return nil, fmt.Errorf("%s: the reference is not by %s, so its rates are not those of each value", words, name)
		}
	}
	return reference.SpreadUnknown().CalendarYears().WithBothSexes(), nil
}
