package excess

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

// estimateEach takes the way in which to go through the group's strata.
func (p Plan) estimateEach(g Group, t timing, errorsBefore calibrations, each parallel.Loop) ([]Estimate, error) {
	a := t.attempt(p.Own)
	sums, lacks, reasons := a.fitWhatCan(g.Parts, each)
	baselines := make([]*Baseline, len(sums))
	for i, own := range sums {
		baselines[i] = own[0].Baseline
	}
	shared := Estimate{Model: p.Model, Interval: p.Interval, Population: math.NaN()}
	shared.Result = Result{g.Stratum, math.NaN(), math.NaN(), analysis.MissingEstimate(), math.NaN(), nil}
	if len(baselines) == 0 {
		shared.Notes = reasons[:min(1, len(reasons))]
	} else {
		if err := refuseOverlaps(baselines, g.set); err != nil {
			return nil, err
		}
		shared.Lacks = lacks
		if len(g.Parts) > 1 {
			shared.Absent = g.set.Absent(g.Parts, g.Stratum)
		}
		shared.Notes = p.notesOn(g, &a.timing, baselines, shared.Lacking(), reasons)
	}
	all := make([]Estimate, len(t.slices))
	for i, s := range t.slices {
		e := &all[i]
		*e = shared
		e.Period, e.Dates = s.label, s.dates
		if len(baselines) == 0 {
			continue
		}
		parts := make([]*part, len(sums))
		for k, own := range sums {
			parts[k] = &own[i]
		}
		if err := p.complete(e, g, &a.timing, parts, errorsBefore.of(p.Own, s)); err != nil {
			return nil, err
		}
	}
	if len(baselines) == 0 && p.Own.Screens && len(g.Parts) > 0 {
		all[0].Notes.Merge(a.screen(g.Parts[0].Place).notes(&a.timing, g.Parts[0].Place, p.Own))
	}
	p.boundSuppressed(g, &a.timing, all)
	if p.KeepBaselines {
		all[0].Baselines = baselines
	}
	return all, nil
}

// complete gives an estimate its numbers.
func (p Plan) complete(e *Estimate, g Group, t *timing, parts []*part, errorsBefore *calibration) error {
	basis, factor := p.Interval, 1.0
	if p.Interval == Calibrated {
		var ok bool
		factor, ok = errorsBefore.factor(e.Age)
		switch {
		case p.Own.HasOwnInterval:
		case ok:
			basis = LongRun
		default:
			basis, e.Interval = Student, Student
		}
	}
	result, err := sumOf(parts, basis)
	if err != nil {
		return err
	}
	result.Notes.Merge(e.Notes)
	if len(e.Lacks) > 0 {
		result.Stratum = e.Stratum
	}
	result.Place = g.set.Name(result.Place)
	e.Result = result
	e.Excess = atMost(widened(e.Excess, factor), e.Observed)
	e.Population = g.population(parts)
	e.Shortfall = g.shortfall(t.period.Years(), parts)
	if p.KeepBaselines {
		e.sum = &weighing{parts, basis, factor}
	}
	if e.Interval != p.Interval {
		e.Notes.Merge(analysis.Notes{{Kind: analysis.Uncalibrated, Text: "The data have too few earlier years or " +
			"strata to calibrate the interval, so it is the long-run one with Student's t."}})
	}
	e.Notes.Merge(p.doubtsOn(e, t, parts))
	if factor > 1 && p.Own.isOwnJudge() {
		e.Notes.Add(e.Place, "some earlier forecasts lay outside their intervals, so the interval is widened to hold them.")
	}
	if p.Standard != nil {
		e.addRate(g, parts, *p.Standard, basis, factor)
	}
	return nil
}

// population returns the parts' mean number of people. Causes that share theirs give the largest.
func (g Group) population(parts []*part) (people float64) {
	if len(g.repeated) > 0 || slices.ContainsFunc(parts, func(p *part) bool { return !p.hasPopulation }) {
		return math.NaN()
	}
	counted := map[analysis.Stratum]float64{}
	for _, p := range parts {
		more := max(0, p.exposure/p.years)
		if g.set.SharesPeople() {
			stratum := g.set.PeopleOf(p.Stratum)
			more = max(0, more-counted[stratum])
			counted[stratum] += more
		}
		people += more
	}
	return people
}

// shortfall returns by how many deaths the parts miss the stated totals of their places, in the periods that they count.
func (g Group) shortfall(years analysis.Years, parts []*part) (deaths float64) {
	if len(g.stated) == 0 {
		return 0
	}
	byPlace := map[analysis.Place][]*part{}
	for _, p := range parts {
		byPlace[p.Place] = append(byPlace[p.Place], p)
	}
	for _, stated := range g.stated {
		counted := map[analysis.Time]float64{}
		for _, p := range byPlace[stated.Place] {
			for i := range p.points() {
				counted[p.Points[i].Time] += p.Points[i].Deaths
			}
		}
		for _, point := range stated.In(years).Points {
			if sum, ok := counted[point.Time]; ok && !math.IsNaN(point.Deaths) {
				deaths += point.Deaths - sum
			}
		}
	}
	return max(0, math.Round(deaths))
}

func widened(e analysis.Estimate, factor float64) analysis.Estimate {
	e.Lower = e.Value - factor*(e.Value-e.Lower)
	e.Upper = e.Value + factor*(e.Upper-e.Value)
	return e
}

// FragileTrend is the note on a forecast over two years ahead.
const FragileTrend = "A straight trend is fragile over two years ahead: a small error in its slope grows each year. " +
	"Compare the model drift, or run a sensitivity analysis."

// notesOn returns those that hold for every part of the period.
func (p Plan) notesOn(g Group, t *timing, baselines []*Baseline, lacking string, reasons analysis.Notes) analysis.Notes {
	all := slices.Concat(g.Notes, g.repeated, t.onEnd)
	if lacking != "" {
		all.Merge(reasons)
		text := fmt.Sprintf("The total for %s is that of the rest, and lacks %s.", g.Name(), lacking)
		all.Merge(analysis.Notes{{Kind: analysis.Lacking, Text: text}})
	}
	if t.lead() > 2 && p.Own.HasStraightTrend {
		all.Merge(analysis.Notes{{Kind: analysis.FarAhead, Text: FragileTrend}})
	}
	if overlaps(t.period, t.train) && len(p.AlsoTrain) == 0 {
		all.Add("", "The period is left out of the training years that hold it.")
	}
	train := t.wholeYears().Len()
	var notes analysis.Notes
	var screened screening
	for i, b := range baselines {
		var own analysis.Notes
		isNewPlace := i == 0 || b.Place != baselines[i-1].Place
		if isNewPlace && (p.Own.Screens || !p.skipsScreening) {
			screened = t.screen(b.Place)
			own = screened.notes(t, b.Place, p.Own)
		}
		if len(b.estimated) > 0 {
			own.Add("", "The latest deaths are a nowcast, whose uncertainty is in the interval.")
		}
		if n := b.trainedYears(); n < train && len(t.excluded)+len(screened.shocks) == 0 {
			own.Add(b.Place, "the data cover about %d of the %d training years.", n, train)
		}
		notes = append(notes, own...)
	}
	all.Merge(notes)
	return all
}

// fitWhatCan returns the parts of each stratum that has a baseline, and the strata that have none, each with a note.
func (a *attempt) fitWhatCan(strata []analysis.Series, each parallel.Loop) (
	sums [][]part, lacks []analysis.Stratum, reasons analysis.Notes,
) {
	kept := a.fits.ofEach(strata, a.method.Name)
	all, failures := make([][]part, len(strata)), make([]error, len(strata))
	each(len(strata), func(i int) { all[i], failures[i] = a.parts(&strata[i], kept[i]) })
	sums = all[:0]
	for i, err := range failures {
		if err == nil {
			sums = append(sums, all[i])
			continue
		}
		lacks = append(lacks, strata[i].Stratum)
		// One reason serves a place, whose strata mostly fail together.
		if len(lacks) == 1 || lacks[len(lacks)-2].Place != strata[i].Place {
			text := fmt.Sprintf("No result for %v.", err)
			reasons = append(reasons, analysis.Note{Text: strings.Replace(text, strata[i].String(), strata[i].Name(), 1)})
		}
	}
	return sums, lacks, reasons
}
