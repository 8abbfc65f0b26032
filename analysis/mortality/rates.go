package mortality

import (
	"cmp"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/view"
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
		tables, notes, err := d.LifeTables(q)
		a.notes = notes.Lines()
		a.table = func() *exhibit.Table { return view.LifeTables(tables...) }
		a.figure = func() (*exhibit.Figure, error) { return view.ExpectancyPlot(tables...) }
		return a, err
	})
}

// LifeTables is [Data.LifeTable] with each table as a value.
func (d Data) LifeTables(q LifeTable) ([]lifetable.Labelled, analysis.Notes, error) {
	options := lifetable.Options{Infant: lifetable.Infant(lower(q.Infant))}
	if err := options.Validate(); err != nil {
		return nil, nil, intake.Refuse(err)
	}
	table, err := d.annual(q.By)
	if err == nil && q.Year != 0 {
		table, err = inYears(table, strconv.Itoa(q.Year))
	}
	if err != nil {
		return nil, nil, err
	}
	tables, notes := lifetable.All(table, options)
	if notes = slices.Concat(table.Notes, notes); len(tables) == 0 {
		return nil, notes, errNothing("no life table could be computed", notes.Lines())
	}
	return tables, notes, nil
}

// Standardise asks for directly age-standardised rates in each calendar year.
// Its fields are the flags of graunt standardise.
type Standardise struct {
	// Standard is esp2013, who2000, us2000, or a file with the columns age and population. It is esp2013 if empty.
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
