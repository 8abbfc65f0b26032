package excess

import (
	"errors"
	"math"
	"slices"
	"sort"

	"example.org/graunt/analysis"
)

// Result is the excess of one stratum, or of several together, over a span of time.
type Result struct {
	// Stratum has the total for each part in which the summed strata differ.
	analysis.Stratum
	Observed, Expected float64
	// Excess is observed less expected.
	Excess analysis.Estimate
	// PScore is the excess in percent of the expected.
	PScore float64
	Notes  analysis.Notes
}

// Sum returns the excess of the baselines together. Their strata must not
// overlap. A period that lacks deaths or population counts in neither the
// observed nor the expected, and gets a note. If a stratum has no usable
// period at all, the result is missing.
func Sum(span analysis.Span, interval Interval, baselines ...*Baseline) (Result, error) {
	if len(baselines) == 0 {
		return Result{}, errors.New("no baseline to sum")
	}
	baselines = slices.Clone(baselines)
	var untrained analysis.Notes
	for i, b := range baselines {
		if err := b.validate(); err != nil {
			return Result{}, err
		}
		if baselines[i] = b.completed(); b.Variance == nil && !slices.Contains(b.Trained, true) {
			untrained.Add("", "A baseline marks no period as trained, so its interval allows only for chance.")
			interval = Poisson
		}
	}
	if err := refuseOverlaps(baselines, nil); err != nil {
		return Result{}, err
	}
	r, _, err := sumOf(span, interval, baselines)
	r.Excess = atMost(r.Excess, r.Observed)
	r.Notes.Merge(untrained)
	return r, err
}

// atMost cuts the upper limit of an excess at the observed value, since fewer than no deaths cannot be expected.
func atMost(excess analysis.Estimate, observed float64) analysis.Estimate {
	excess.Upper = min(excess.Upper, observed)
	return excess
}

func sumOf(span analysis.Span, interval Interval, baselines []*Baseline) (Result, []part, error) {
	r := Result{Stratum: baselines[0].Stratum}
	parts := make([]part, len(baselines))
	var notes analysis.Notes
	for i, b := range baselines {
		if b.Calendar != baselines[0].Calendar {
			return Result{}, nil, errors.New(b.String() + " is on another calendar than the strata before it")
		}
		parts[i] = b.over(span)
		r.Stratum = union(r.Stratum, b.Stratum)
		r.Observed += parts[i].observed
		r.Expected += parts[i].expected
		own := b.Notes
		if gaps := parts[i].gaps; len(gaps) > 0 {
			own.Add(b.Place, "the excess leaves out %s, for lack of deaths or population.", b.Calendar.FormatRuns(gaps))
		}
		notes = append(notes, own...)
	}
	r.Notes.Merge(notes)
	variance, err := interval.variance(parts)
	if err != nil {
		return Result{}, nil, err
	}
	r.Excess = analysis.NormalEstimate(r.Observed-r.Expected, math.Sqrt(variance))
	if r.PScore = 100 * r.Excess.Value / r.Expected; r.Expected < negligible {
		r.PScore = math.NaN()
	}
	return r, parts, nil
}

// refuseOverlaps goes by the hierarchy of the set that the baselines came from, if there is one.
func refuseOverlaps(baselines []*Baseline, set *analysis.Set) error {
	byPlace := map[analysis.Place][]*Baseline{}
	for _, b := range baselines {
		if slices.ContainsFunc(byPlace[b.Place],
			func(other *Baseline) bool { return overlap(b.Stratum, other.Stratum) }) {
			return errors.New(b.String() + " overlaps another of the strata, and would be counted twice")
		}
		byPlace[b.Place] = append(byPlace[b.Place], b)
	}
	if len(byPlace) == 1 {
		return nil
	}
	table := &analysis.Table{Calendar: baselines[0].Calendar}
	if set != nil {
		table = set.WithSeries(nil)
	}
	for _, b := range baselines {
		table.Series = append(table.Series, b.Series)
	}
	slices.SortFunc(table.Series, func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
	disjoint := table.Partition(analysis.Parts{})[0]
	for _, s := range table.Series {
		_, isKept := disjoint.Find(s.Stratum)
		sharesPeople := func(other analysis.Series) bool {
			return other.Place != s.Place && overlap(s.Stratum, other.Stratum)
		}
		if !isKept && slices.ContainsFunc(table.Series, sharesPeople) {
			return errors.New(s.String() +
				" overlaps another of the strata, and would be counted twice; see Table.Partition")
		}
	}
	return disjoint.Doubt
}

// part is one baseline summed over a span.
type part struct {
	*Baseline
	periods                      int
	observed, expected, exposure float64
	// years is the length of the periods together.
	years float64
	// gradient is that of expected with respect to the coefficients.
	gradient []float64
	gaps     []analysis.Time
	span     analysis.Span
	// weight is the part's in a sum.
	weight float64
}

// points returns those that the part sums.
func (p part) points() []int {
	points := make([]int, 0, p.periods)
	from, to := p.within(p.span)
	for i := from; i < to; i++ {
		if p.isUsable(i) {
			points = append(points, i)
		}
	}
	return points
}

func (b *Baseline) isUsable(i int) bool {
	return b.Points[i].Period != analysis.UnknownPeriod && !math.IsNaN(b.Points[i].Deaths+b.Expected[i])
}

// within returns the positions of the span's first point, and of the first after it.
func (b *Baseline) within(span analysis.Span) (from, to int) {
	from = sort.Search(len(b.Points), func(i int) bool { return b.Points[i].Compare(span.First) >= 0 })
	to = sort.Search(len(b.Points), func(i int) bool { return b.Points[i].Compare(span.Last) > 0 })
	return from, to
}

func (b *Baseline) sumOver(span analysis.Span) part {
	p := part{Baseline: b, span: span, weight: 1}
	var design []float64
	if b.HasCoefficients() {
		p.gradient = make([]float64, len(b.Regression.Coefficients))
		design = b.design.RawMatrix().Data
	}
	gradient := p.gradient
	from, to := b.within(span)
	for i := from; i < to; i++ {
		if !b.isUsable(i) {
			continue
		}
		expected := b.Expected[i]
		p.periods++
		p.observed += b.Points[i].Deaths
		p.expected += expected
		p.exposure += b.exposure(i)
		p.years += b.lengths[i]
		for j, x := range design[i*len(gradient):][:len(gradient)] {
			gradient[j] += expected * x
		}
	}
	return p
}

// over is sumOver with the periods that the sum lacks.
func (b *Baseline) over(span analysis.Span) part {
	p := b.sumOver(span)
	if p.periods == 0 {
		p.observed, p.expected = math.NaN(), math.NaN()
	}
	next, end := b.within(span)
	for year := range span.Years().All() {
		periods := b.Calendar.PeriodsIn(year)
		// A span that ends in week 52 is of 52-week years, and does not miss an earlier week 53.
		if b.Calendar.IsWeekly() && year < span.Last.Year && span.Last.Period == 52 {
			periods = 52
		}
		for period := range periods {
			t := analysis.Time{Year: year, Period: period + 1}
			for next < end && b.Points[next].Time != t && b.Points[next].Compare(t) < 0 {
				next++
			}
			if next < end && b.Points[next].Time == t && b.isUsable(next) {
				next++
			} else if span.Contains(t) && !slices.Contains(b.unfinished, t) {
				p.gaps = append(p.gaps, t)
			}
		}
	}
	return p
}

// overlap reports that two strata share a sex and an age, whatever their places.
func overlap(a, b analysis.Stratum) bool {
	sexes := a.Sex == b.Sex || a.Sex == analysis.BothSexes || b.Sex == analysis.BothSexes
	return sexes && a.Age.From < b.Age.To && b.Age.From < a.Age.To
}

func union(a, b analysis.Stratum) analysis.Stratum {
	a.Place = a.Place.Shared(b.Place)
	if a.Sex != b.Sex {
		a.Sex = analysis.BothSexes
	}
	a.Age = analysis.AgeGroup{From: min(a.Age.From, b.Age.From), To: max(a.Age.To, b.Age.To)}
	return a
}
