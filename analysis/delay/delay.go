// Package delay corrects the newest weeks of provisional deaths for those still to be
// reported, by a chain ladder on how the counts grew between earlier releases.
package delay

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/tally"
)

// Release names the stratum that has the date of each release. Read a file with it among read.Options.Strata.
const Release = "release"

const (
	// lags is the number of weeks after which a count is taken as complete.
	lags = 26
	// A lag's growth is that of its newest ratios, of which there must be a few.
	mostRatios, leastRatios = 13, 3
)

// Week is one week's count in a release.
type Week struct {
	analysis.Stratum
	analysis.Time
	Calendar analysis.Calendar
	Release  time.Time
	// Lag is the number of whole weeks from the week's last day to the release.
	Lag      int
	Reported float64
	// Deaths is the corrected count. It is missing if the earlier releases do not say how such a count grows.
	Deaths analysis.Estimate
}

// Plan says what to correct.
type Plan struct {
	// By keeps parts apart. The others are summed before they are corrected.
	By analysis.Parts
	// Release is the last if zero. No later one is used.
	Release time.Time
}

// Nowcast returns the weeks of a release that are under 26 weeks old.
//
// With f(d) the median of the newest k ≤ 13 ratios of a week's count at lag d + 1 to that at lag d, in releases
// seven days apart, a count at lag d becomes count × f(d) × … × f(25). Its interval is that times
// exp(±t·√Σs²), with s² the variance of each lag's log ratios times 1 + 1/k, and t on lag d's k − 1 degrees of freedom.
// It assumes that reporting keeps its pace.
func (p Plan) Nowcast(table *analysis.Table) ([]Week, analysis.Notes, error) {
	histories, notes, err := p.histories(table)
	if err != nil {
		return nil, nil, err
	}
	release, err := p.release(histories)
	if err != nil {
		return nil, nil, err
	}
	var weeks []Week
	for _, stratum := range slices.SortedFunc(maps.Keys(histories), analysis.Stratum.Compare) {
		own := histories[stratum].correct(release, table.Calendar)
		var lacking []analysis.Time
		for _, w := range own {
			w.Stratum = stratum
			weeks = append(weeks, w)
			if math.IsNaN(w.Deaths.Value) {
				lacking = append(lacking, w.Time)
			}
		}
		if len(own) == 0 {
			notes.Add(stratum.Place, "some strata have no recent week in this release.")
		} else if len(lacking) > 0 {
			notes.Add(stratum.Place, "there is no correction for %s: no death is reported yet, "+
				"or too few earlier releases show how such a count grows.", table.Calendar.FormatRuns(lacking))
		}
	}
	if !slices.ContainsFunc(weeks, func(w Week) bool { return !math.IsNaN(w.Deaths.Value) }) {
		return nil, nil, fmt.Errorf("there are too few releases up to %s: it takes at least %d pairs of releases "+
			"seven days apart, each with the last %d weeks", release.Format(time.DateOnly), leastRatios, lags+1)
	}
	return weeks, notes, nil
}

// history has a stratum's counts by release and week.
type history map[time.Time]map[analysis.Time]float64

func (p Plan) histories(table *analysis.Table) (map[analysis.Stratum]history, analysis.Notes, error) {
	switch {
	case !table.Calendar.IsWeekly():
		return nil, nil, fmt.Errorf("the deaths are by %s, and a nowcast needs weeks", table.Calendar.PeriodName())
	case !slices.Contains(analysis.OwnNames(table.Places()...), Release):
		return nil, nil, errors.New("there is no column release; give each row the date of the release that it is from")
	}
	own := slices.DeleteFunc(slices.Clone(p.By.Own), func(name string) bool { return name == Release })
	plan := tally.Plan{By: p.By, Unit: analysis.ByWeek}
	plan.By.Own = append(slices.Clone(own), Release)
	rows, notes, err := plan.Of(table)
	if err != nil {
		return nil, nil, err
	}
	histories := map[analysis.Stratum]history{}
	for _, r := range rows {
		release, err := time.Parse(time.DateOnly, r.Place.Value(Release))
		if err != nil {
			return nil, nil, fmt.Errorf("the release %q is not a date; write it as 2020-12-31", r.Place.Value(Release))
		}
		if r.Missing > 0 || math.IsNaN(r.Deaths) || r.Period == analysis.UnknownPeriod {
			continue
		}
		r.Place = r.Place.Keeping(own...)
		if histories[r.Stratum] == nil {
			histories[r.Stratum] = history{}
		}
		h := histories[r.Stratum]
		if h[release] == nil {
			h[release] = map[analysis.Time]float64{}
		}
		h[release][r.Time] = r.Deaths
	}
	return histories, notes, nil
}

func (p Plan) release(histories map[analysis.Stratum]history) (time.Time, error) {
	var all []time.Time
	for _, h := range histories {
		all = slices.AppendSeq(all, maps.Keys(h))
	}
	if len(all) == 0 {
		return time.Time{}, errors.New("no release has a count of deaths")
	}
	slices.SortFunc(all, time.Time.Compare)
	if p.Release.IsZero() {
		return all[len(all)-1], nil
	}
	wanted := analysis.Date(p.Release.Date())
	i, isThere := slices.BinarySearchFunc(all, wanted, time.Time.Compare)
	if !isThere {
		return wanted, fmt.Errorf("there is no release of %s; one near it is %s",
			wanted.Format(time.DateOnly), all[max(i-1, 0)].Format(time.DateOnly))
	}
	return wanted, nil
}

func lagOf(week analysis.Time, release time.Time, calendar analysis.Calendar) int {
	days := release.Sub(calendar.Dates(week).Last).Hours() / 24
	return int(math.Floor(days / 7))
}

// ratios returns, for each lag, how its counts grew in the next seven days, from the newest releases back.
func (h history) ratios(last time.Time, calendar analysis.Calendar) (byLag [lags][]float64) {
	for _, release := range slices.Backward(slices.SortedFunc(maps.Keys(h), time.Time.Compare)) {
		next := release.AddDate(0, 0, 7)
		if next.After(last) {
			continue
		}
		for week, count := range h[release] {
			lag, later := lagOf(week, release, calendar), h[next][week]
			if lag >= 0 && lag < lags && count > 0 && later > 0 && len(byLag[lag]) < mostRatios {
				byLag[lag] = append(byLag[lag], later/count)
			}
		}
	}
	return byLag
}

func (h history) correct(release time.Time, calendar analysis.Calendar) []Week {
	ratios := h.ratios(release, calendar)
	var weeks []Week
	for _, week := range slices.SortedFunc(maps.Keys(h[release]), analysis.Time.Compare) {
		lag := lagOf(week, release, calendar)
		if lag >= lags {
			continue
		}
		w := Week{Time: week, Calendar: calendar, Release: release, Lag: lag, Reported: h[release][week]}
		w.Deaths = analysis.MissingEstimate()
		if lag >= 0 && w.Reported > 0 {
			w.Deaths = growth(ratios[lag:]).Times(w.Reported)
		}
		weeks = append(weeks, w)
	}
	return weeks
}

// growth returns the factor by which a count grows through the lags that have these ratios.
func growth(byLag [][]float64) analysis.Estimate {
	factor, variance := 1.0, 0.0
	for _, ratios := range byLag {
		if len(ratios) < leastRatios {
			return analysis.MissingEstimate()
		}
		logs := make([]float64, len(ratios))
		for i, ratio := range ratios {
			logs[i] = math.Log(ratio)
		}
		factor *= stats.Median(ratios)
		variance += stat.Variance(logs, nil) * (1 + 1/float64(len(ratios)))
	}
	t := distuv.StudentsT{Sigma: 1, Nu: float64(len(byLag[0]) - 1)}.Quantile(0.975)
	spread := math.Exp(t * math.Sqrt(variance))
	return analysis.Estimate{Value: factor, Lower: factor / spread, Upper: factor * spread}
}
