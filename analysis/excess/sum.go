package excess

import (
	"cmp"
	"errors"
	"math"
	"slices"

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
	parts := make([]*part, len(baselines))
	for i, b := range baselines {
		parts[i] = &b.parts([]analysis.Span{span})[0]
	}
	r, err := sumOf(parts, interval)
	r.Excess = atMost(r.Excess, r.Observed)
	r.Notes.Merge(untrained)
	return r, err
}

// atMost cuts the upper limit of an excess at the observed value, since fewer than no deaths cannot be expected.
func atMost(excess analysis.Estimate, observed float64) analysis.Estimate {
	excess.Upper = min(excess.Upper, observed)
	return excess
}

func sumOf(parts []*part, interval Interval) (Result, error) {
	r := Result{Stratum: parts[0].Stratum}
	var notes analysis.Notes
	first := 0 // of the place
	for i, p := range parts {
		if p.Calendar != parts[0].Calendar {
			return Result{}, errors.New(p.String() + " is on another calendar than the strata before it")
		}
		r.Stratum = union(r.Stratum, p.Stratum)
		r.Observed += p.observed
		r.Expected += p.expected
		notes = append(notes, p.Notes...)
		if i+1 == len(parts) || parts[i+1].Place != p.Place {
			notes = append(notes, onGaps(parts[first:i+1])...)
			first = i + 1
		}
	}
	r.Notes.Merge(notes)
	variance, err := interval.variance(termsOf(parts))
	if err != nil {
		return Result{}, err
	}
	r.Excess = analysis.NormalEstimate(r.Observed-r.Expected, math.Sqrt(variance))
	if r.PScore = 100 * r.Excess.Value / r.Expected; r.Expected < negligible {
		r.PScore = math.NaN()
	}
	return r, nil
}

// onGaps returns the note on the periods that the parts of one place lack, if there are any.
func onGaps(parts []*part) analysis.Notes {
	var gaps []analysis.Time
	for _, p := range parts {
		gaps = append(gaps, p.gaps...)
	}
	if len(gaps) == 0 {
		return nil
	}
	slices.SortFunc(gaps, analysis.Time.Compare)
	gaps = slices.Compact(gaps)
	which := parts[0].Calendar.FormatRuns(gaps)
	if slices.ContainsFunc(parts, func(p *part) bool { return len(p.gaps) < len(gaps) }) {
		which = "some strata in " + which
	}
	text := "the excess leaves out " + which + ", for lack of deaths or population."
	return analysis.Notes{{Place: parts[0].Place, Kind: analysis.Skipped, Text: text}}
}

// refuseOverlaps goes by the hierarchy of the set that the baselines came from, if there is one.
func refuseOverlaps(baselines []*Baseline, set *analysis.Set) error {
	byPlace := func(a, b *Baseline) int { return cmp.Compare(a.Place, b.Place) }
	if !slices.IsSortedFunc(baselines, byPlace) {
		baselines = slices.SortedStableFunc(slices.Values(baselines), byPlace)
	}
	first := 0 // of the place
	for i, b := range baselines {
		if b.Place != baselines[first].Place {
			first = i
		}
		if slices.ContainsFunc(baselines[first:i], func(other *Baseline) bool { return overlap(b.Stratum, other.Stratum) }) {
			return errors.New(b.String() + " overlaps another of the strata, and would be counted twice")
		}
	}
	if first == 0 || set != nil && set.Doubt == nil && areAmong(baselines, set.Series) {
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

// areAmong reports that the baselines are those of some of the series, in the same order.
func areAmong(baselines []*Baseline, series []analysis.Series) bool {
	for i := 0; i < len(series) && len(baselines) > 0; i++ {
		if series[i].Stratum == baselines[0].Stratum {
			baselines = baselines[1:]
		}
	}
	return len(baselines) == 0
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
