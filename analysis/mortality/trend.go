package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/trend"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/parallel"
)

// Trend asks by how much a year the death rate changes, and where that changed. Its fields are the flags of graunt trend.
// The rates are crude, standardised, or ready ones in columns with the roles rate and se.
type Trend struct {
	// Standard is as in [Standardise]. If it is empty the rates are crude.
	Standard string
	// Period is the years to use, or empty for all.
	Period string
	// Joinpoints is their number, or a range such as 0-3. If it is empty, the range depends on the number of years.
	Joinpoints string
	// By is place,sex if it is empty. Ready rates are never summed.
	By string
}

// rateSeries has the yearly rates of each stratum.
type rateSeries map[analysis.Stratum][]trend.Point

func (r rateSeries) add(s analysis.Stratum, year int, rate standard.Rate) {
	r[s] = append(r[s], trend.Point{Year: year, Rate: rate.Value, SE: math.Sqrt(rate.Variance)})
}

// Trend fits the lines.
func (d Data) Trend(q Trend) Result {
	return resultOf(func() (a answer, err error) {
		trends, notes, err := d.Trends(q)
		a.notes = notes.Lines()
		a.table = func() *exhibit.Table { return view.Trends(trends...) }
		a.figure = func() (*exhibit.Figure, error) { return view.TrendPlot(trends...) }
		return a, err
	})
}

// Trends is [Data.Trend] with each stratum's fit as a value.
func (d Data) Trends(q Trend) (trends []view.Trend, notes analysis.Notes, err error) {
	joinpoints, err := parseJoinpoints(q.Joinpoints)
	if err != nil {
		return nil, nil, intake.Refuse(err)
	}
	if q.Period != "" {
		d = d.Where("year", q.Period)
	}
	rates := rateSeries{}
	if d.headerOf(read.Rate)+d.headerOf(read.SE) != "" {
		err = d.readyRates(q, rates)
	} else {
		notes, err = d.countedRates(q, rates)
	}
	if err != nil {
		return nil, nil, err
	}
	strata := slices.SortedFunc(maps.Keys(rates), analysis.Stratum.Compare)
	fits, failures := make([]*trend.Fit, len(strata)), make([]error, len(strata))
	parallel.Each(len(strata), func(i int) {
		points := withinKnown(rates[strata[i]])
		own := joinpoints
		if q.Joinpoints == "" {
			own = trend.Usual(len(points))
		}
		fits[i], failures[i] = trend.New(points, own)
	})
	for i, s := range strata {
		if failures[i] == nil {
			trends = append(trends, view.Trend{Stratum: s, Fit: fits[i]})
		} else {
			notes.Add(s.Place, "there is no trend for sex %s, %s: %v.", s.Sex, s.Age.Label(), failures[i])
		}
	}
	if trends == nil {
		return nil, nil, errNothing("no trend could be fitted", notes.Lines())
	}
	notes.Add("", "The intervals ignore the search for the joinpoints, and are too narrow where neighbouring years "+
		"err together.")
	return trends, notes, nil
}

// withinKnown drops the years at each end that have no rate, as where the population starts later than the deaths.
func withinKnown(points []trend.Point) []trend.Point {
	isKnown := func(p trend.Point) bool { return !math.IsNaN(p.Rate) }
	first := slices.IndexFunc(points, isKnown)
	if first < 0 {
		return points
	}
	for !isKnown(points[len(points)-1]) {
		points = points[:len(points)-1]
	}
	return points[first:]
}

func parseJoinpoints(words string) (j trend.Joinpoints, err error) {
	least, most, _ := strings.Cut(cmp.Or(words, "0"), "-")
	var errMost error
	j.Least, err = strconv.Atoi(least)
	j.Most, errMost = strconv.Atoi(cmp.Or(most, least))
	if err != nil || errMost != nil || j.Most < j.Least || j.Most > trend.MostJoinpoints {
		return j, fmt.Errorf("%q is not a number of joinpoints up to %d, or a range such as 0-3", words,
			trend.MostJoinpoints)
	}
	return j, nil
}

func (d Data) countedRates(q Trend, rates rateSeries) (analysis.Notes, error) {
	words := intake.Words(lower(q.By))
	byAge := slices.Contains(words, "age")
	if byAge && q.Standard != "" {
		return nil, intake.Refuse(errors.New("a standardised rate is of all ages together; leave out --standard, or " +
			"the age from --by"))
	}
	table, err := d.annual(q.By)
	if err != nil {
		return nil, err
	}
	if q.Standard != "" {
		population, err := d.Standard(q.Standard)
		if err != nil {
			return nil, err
		}
		all, notes := standard.DirectAll(table, population, "")
		for _, r := range all {
			age := spanOf(table.Counts(r.Place, r.Sex, analysis.Time{Year: r.Year, Period: 1}))
			rates.add(analysis.Stratum{Place: r.Place, Sex: r.Sex, Age: age}, r.Year, r.Result)
		}
		return slices.Concat(table.Notes, notes), nil
	}
	notes := table.EachYear("rate", func(place analysis.Place, sex analysis.Sex, year int, counts analysis.Counts) error {
		if !byAge {
			counts = analysis.Counts{totalOf(table, place, sex, year)}
		}
		for _, c := range counts {
			rates.add(analysis.Stratum{Place: place, Sex: sex, Age: c.Age}, year, standard.Crude(c.Deaths, c.Exposure))
		}
		return nil
	})
	return slices.Concat(table.Notes, notes), nil
}

func spanOf(counts analysis.Counts) analysis.AgeGroup {
	if len(counts) == 0 {
		return analysis.AllAges
	}
	return analysis.AgeGroup{From: counts[0].Age.From, To: counts[len(counts)-1].Age.To}
}

// totalOf returns a year's deaths and people over the ages, as stated or else summed.
func totalOf(table *analysis.Table, place analysis.Place, sex analysis.Sex, year int) analysis.Count {
	at := analysis.Time{Year: year, Period: 1}
	counts := table.Counts(place, sex, at)
	total := analysis.Count{Age: spanOf(counts)}
	for _, c := range counts {
		total.Deaths, total.Exposure = total.Deaths+c.Deaths, total.Exposure+c.Exposure
	}
	stated, _ := table.Find(analysis.Stratum{Place: place, Sex: sex, Age: analysis.AllAges})
	if p := stated.At(at); len(counts) == 0 || !math.IsNaN(p.Deaths+p.Population) {
		return analysis.Count{Age: analysis.AllAges, Deaths: p.Deaths, Exposure: p.Population}
	}
	return total
}

func (d Data) readyRates(q Trend, rates rateSeries) error {
	if d.headerOf(read.Rate) == "" || d.headerOf(read.SE) == "" || q.Standard != "" || d.choice.bands != nil {
		return intake.Refuse(errors.New("ready rates need both --column rate=HEADER and --column se=HEADER, " +
			"and can be neither standardised nor regrouped"))
	}
	var tables [2]*analysis.Table
	for i, role := range []read.Role{read.Rate, read.SE} {
		own, err := d.valuesOf(role)
		if err == nil {
			tables[i], err = own.tableBy(intake.By{})
		}
		if err == nil {
			err = tables[i].NeedAnnual()
		}
		if err != nil {
			return err
		}
	}
	by, _, err := intake.ParseBy(q.By, "place,sex,age").Parts(tables[0])
	kept := map[analysis.Stratum]bool{}
	for _, s := range tables[0].Series {
		kept[by.Of(s.Stratum)] = true
		if len(kept) <= len(rates) {
			return intake.Refuse(cmp.Or(err,
				errors.New("ready rates cannot be summed; name all their parts in --by, or leave it out")))
		}
		errorsOf, _ := tables[1].Find(s.Stratum)
		for _, p := range s.Points {
			rates[s.Stratum] = append(rates[s.Stratum], trend.Point{Year: p.Year, Rate: p.Deaths,
				SE: errorsOf.At(p.Time).Deaths})
		}
	}
	return err
}
