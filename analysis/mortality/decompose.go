package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/view"
)

// Decompose asks which ages and causes make up a difference in life expectancy. Its fields are the flags of
// graunt decompose.
type Decompose struct {
	// From and To are the two sides, each as PART=VALUE: year=2019, sex=male, place=Norway, or a stratum of your own.
	// Several may have commas between them. The difference is To less From.
	From, To string
	// Year is that of both sides, if they do not differ in it and the data have several.
	Year int
	// By is place,sex,age if it is empty. It may name the cause too.
	By string
}

// Decompose splits the difference. Its rows add up to it.
func (d Data) Decompose(q Decompose) Result {
	return resultOf(func() (a answer, err error) {
		differences, notes, err := d.Differences(q)
		a.notes = notes.Lines()
		a.table = func() *exhibit.Table { return view.Decomposition(differences...) }
		a.figure = func() (*exhibit.Figure, error) { return view.DecompositionPlot(differences...) }
		return a, err
	})
}

// comparison is what the two sides share.
type comparison struct {
	tables [2]*analysis.Table
	// parts are those in which they differ, and cause is the stratum that divides only the deaths.
	parts          []string
	cause          string
	byAge, byCause bool
}

// Differences is [Data.Decompose] with each difference as a value.
func (d Data) Differences(q Decompose) (all []view.Difference, notes analysis.Notes, err error) {
	c, err := d.compare(q)
	if err != nil {
		return nil, nil, err
	}
	notes = slices.Concat(c.tables[0].Notes, c.tables[1].Notes)
	sides := [2]map[analysis.Stratum][]analysis.Stratum{c.units(c.tables[0]), c.units(c.tables[1])}
	for _, s := range c.tables[0].Series {
		unit := c.unitOf(s.Stratum)
		if sides[0][unit] == nil {
			continue
		}
		difference, err := c.difference(unit, sides[0][unit], sides[1][unit], d.choice.bands, &notes)
		delete(sides[0], unit)
		if err != nil {
			notes.Add(unit.Place, "there is no decomposition for sex %s: %v.", unit.Sex, err)
			continue
		}
		difference.From, difference.To = q.From, q.To
		all = append(all, difference)
	}
	if all == nil {
		return nil, nil, errNothing("nothing could be decomposed", notes.Lines())
	}
	return all, notes, nil
}

func (d Data) compare(q Decompose) (c comparison, err error) {
	if !d.choice.fitsBands {
		d.choice.bands = nil // the results are summed to them
	}
	if q.Year != 0 {
		d = d.Where("year", strconv.Itoa(q.Year))
	}
	words := intake.Words(cmp.Or(lower(q.By), "place,sex,age"))
	deaths, err := d.KeepApart(strings.Join(words, ",")).Deaths()
	if err != nil {
		return c, err
	}
	c.cause = deaths.CauseName()
	if deaths.Hierarchy().OnlyCause != "" {
		return c, errors.New("the deaths are of one cause, and life expectancy needs all causes together")
	}
	c.byAge, c.byCause = slices.Contains(words, "age"), slices.ContainsFunc(words, func(w string) bool {
		return namesPart(w, c.cause)
	})
	words = slices.DeleteFunc(words, func(w string) bool { return w == "none" || w == "age" })
	var parts [2][]string
	for i, side := range []string{q.From, q.To} {
		own, kept := d, append(slices.Clone(words), c.cause)
		for _, pair := range pairsIn(side) {
			if pair[1] == "" || lower(pair[0]) == "age" || namesPart(pair[0], c.cause) {
				return c, intake.Refuse(fmt.Errorf("%q is not a side; write it as year=2019, sex=male or place=Norway",
					side))
			}
			own, parts[i] = own.Where(pair[0], pair[1]), append(parts[i], lower(pair[0]))
		}
		if slices.Contains(parts[i], "sex") {
			kept = slices.DeleteFunc(kept, func(w string) bool { return w == "sex" })
		}
		if c.tables[i], err = own.annual(cmp.Or(strings.Trim(strings.Join(kept, ","), ","), "none")); err != nil {
			return c, err
		}
		if years := c.tables[i].Years(); years.Len() > 1 {
			return c, intake.Refuse(fmt.Errorf("the side %s has the years %s; choose one with --year", side, years))
		}
	}
	c.parts = parts[0]
	from, to := slices.Sorted(slices.Values(parts[0])), slices.Sorted(slices.Values(parts[1]))
	if !slices.Equal(from, to) || q.From == q.To {
		return c, intake.Refuse(errors.New("the two sides must name the same parts, with other values"))
	}
	return c, nil
}

// pairsIn splits PART=VALUE,PART=VALUE. A comma that no such pair follows belongs to its value.
func pairsIn(side string) (pairs [][2]string) {
	for piece := range strings.SplitSeq(side, ",") {
		if part, value, isPair := strings.Cut(piece, "="); isPair || pairs == nil {
			pairs = append(pairs, [2]string{strings.TrimSpace(part), strings.TrimSpace(value)})
		} else {
			pairs[len(pairs)-1][1] += "," + piece
		}
	}
	return pairs
}

// unitOf returns what a stratum has in common with its counterpart on the other side.
func (c comparison) unitOf(s analysis.Stratum) analysis.Stratum {
	unit := analysis.Stratum{Place: s.Place.Base(), Sex: s.Sex, Age: analysis.AllAges}
	if slices.Contains(c.parts, "place") {
		unit.Place = analysis.AllPlaces
	}
	if slices.Contains(c.parts, "sex") {
		unit.Sex = analysis.BothSexes
	}
	for _, own := range s.Place.Own() {
		if own.Name != c.cause && !slices.ContainsFunc(c.parts, func(part string) bool {
			return namesPart(part, own.Name)
		}) {
			unit.Place = unit.Place.With(own.Name, own.Value)
		}
	}
	return unit
}

// units returns, for each, a place and sex for each of its causes.
func (c comparison) units(table *analysis.Table) map[analysis.Stratum][]analysis.Stratum {
	units := map[analysis.Stratum][]analysis.Stratum{}
	for _, s := range table.Series {
		unit, own := c.unitOf(s.Stratum), analysis.Stratum{Place: s.Place, Sex: s.Sex}
		if !slices.Contains(units[unit], own) {
			units[unit] = append(units[unit], own)
		}
	}
	return units
}

const otherCauses = "all other causes"

func (c comparison) difference(unit analysis.Stratum, from, to []analysis.Stratum, bands analysis.AgeScale,
	notes *analysis.Notes,
) (difference view.Difference, err error) {
	if to == nil {
		return difference, errors.New("only one side has it")
	}
	var causes []string
	var sides [2]lifetable.Side
	for i, strata := range [][]analysis.Stratum{from, to} {
		for _, s := range strata {
			if cause := s.Place.Value(c.cause); c.byCause && c.isListed(i, s.Place) && !slices.Contains(causes, cause) {
				causes = append(causes, cause)
			}
		}
	}
	causes = append(causes, otherCauses)
	for i, strata := range [][]analysis.Stratum{from, to} {
		if sides[i], err = c.side(i, strata, causes); err != nil {
			return difference, err
		}
	}
	cells, tables, err := lifetable.Decompose(sides[0], sides[1])
	if err != nil {
		return difference, err
	}
	difference = view.Difference{Stratum: unit, Expectancies: [2]float64{tables[0].Rows[0].E.Value,
		tables[1].Rows[0].E.Value}}
	for _, note := range slices.Concat(tables[0].Notes, tables[1].Notes) {
		notes.Add(unit.Place, "%s", note.Text)
	}
	for _, cell := range cells {
		s := unit
		if c.byAge {
			s.Age = bandOf(cell.Age, bands)
		}
		if c.byCause {
			s.Place = s.Place.With(c.cause, causes[cell.Cause])
		}
		if isRest := c.byCause && cell.Cause == len(causes)-1; isRest && cell.Variance == 0 {
			continue
		} else if isRest {
			notes.Add(unit.Place, "the causes do not hold all deaths, and the rest are given as %s.", otherCauses)
		}
		difference.Add(s, cell.Years, cell.Variance)
	}
	return difference, nil
}

// bandOf returns the band that holds the ages, or the ages themselves if none does.
func bandOf(age analysis.AgeGroup, bands analysis.AgeScale) analysis.AgeGroup {
	for _, band := range bands {
		if band.Contains(age) {
			return band
		}
	}
	return age
}

// isListed reports a cause that lies in no other but the total of all, and is not that total.
func (c comparison) isListed(side int, place analysis.Place) bool {
	table, cause := c.tables[side], place.Value(c.cause)
	causeOf := table.OneCause()
	return causeOf(place) != "" && !slices.ContainsFunc(table.Links(), func(l analysis.Link) bool {
		parent := place.With(c.cause, l.Parent)
		return l.Part == c.cause && l.Value == cause && causeOf(parent) != "" && slices.Contains(table.Places(), parent)
	})
}

// side returns the deaths of each cause, the last of which has what a stated total has beyond the others.
func (c comparison) side(i int, strata []analysis.Stratum, causes []string) (side lifetable.Side, err error) {
	table := c.tables[i]
	at, causeOf := analysis.Time{Year: table.Years().First, Period: 1}, table.OneCause()
	side.Options.Sex = strata[0].Sex
	listed := slices.DeleteFunc(slices.Clone(strata), func(s analysis.Stratum) bool { return !c.isListed(i, s.Place) })
	total := slices.IndexFunc(strata, func(s analysis.Stratum) bool { return causeOf(s.Place) == "" })
	if total < 0 && len(listed) < 2 {
		return side, errors.New("the deaths are of one cause, and life expectancy needs all causes together")
	}
	for k, s := range strata {
		if own := table.Counts(s.Place, s.Sex, at); k == total || total < 0 && len(own) > len(side.Counts) {
			side.Counts = slices.Clone(own)
		}
	}
	for k, count := range side.Counts {
		deaths, sum := make([]float64, len(causes)), 0.0
		for _, s := range listed {
			s.Age = count.Age
			series, hasRows := table.Find(s)
			if !hasRows || total >= 0 && !c.byCause {
				continue
			}
			own := series.At(at).Deaths
			sum += own
			if math.IsNaN(own) && count.Exposure > 0 {
				return side, fmt.Errorf("the deaths of %s at age %s are missing or suppressed", s.Place.Value(c.cause),
					count.Age)
			}
			if c.byCause {
				deaths[slices.Index(causes, s.Place.Value(c.cause))] = own
			}
		}
		if total < 0 {
			side.Counts[k].Deaths = sum
		}
		rest := side.Counts[k].Deaths
		if c.byCause {
			rest -= sum
		}
		if rest < -0.5-1e-3*sum {
			return side, fmt.Errorf("at age %s the causes have more deaths than all causes together, so they overlap",
				count.Age)
		}
		if !c.byCause || rest > 1e-9*sum {
			deaths[len(causes)-1] = rest
		} else {
			side.Counts[k].Deaths = sum
		}
		side.Causes = append(side.Causes, deaths)
	}
	return side, nil
}
