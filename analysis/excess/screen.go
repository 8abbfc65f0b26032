package excess

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
)

// surroundings are all the deaths that some groups came from. What is decided on them holds for every
// stratum of a place, whichever of them are asked for.
type surroundings struct {
	// totals has each place's deaths over sex and age, and whether they are few. small has all such places together.
	totals  map[analysis.Place]func() (analysis.Series, bool)
	small   func() analysis.Series
	inexact map[analysis.Place][]analysis.Inexact
	// screenings has a func() screening for each screenKey.
	screenings sync.Map
}

type screenKey struct {
	place analysis.Place
	ranges
}

// smallPlace is the deaths a year below which chance hides a shock and a season.
const smallPlace = 500

func surroundingsOf(table *analysis.Table) *surroundings {
	s := &surroundings{totals: map[analysis.Place]func() (analysis.Series, bool){},
		inexact: map[analysis.Place][]analysis.Inexact{}}
	for own := range table.ByPlace() {
		s.totals[own.Series[0].Place] = sync.OnceValues(func() (analysis.Series, bool) {
			total := analysis.Series{Calendar: own.Series[0].Calendar}
			parts := own.Series
			if anyOverlap(parts) {
				parts = nil
				for _, sum := range own.Sums(false, false) {
					parts = append(parts, sum.Series)
				}
			}
			for _, part := range parts {
				total = added(total, part)
			}
			return total, isSmall(total)
		})
	}
	s.small = sync.OnceValue(s.sumOfSmall)
	for _, count := range table.Hierarchy().Inexact {
		s.inexact[count.Place] = append(s.inexact[count.Place], count)
	}
	return s
}

// added returns a series with the known deaths of another added to it, and no population. It may change the first.
func added(sum, more analysis.Series) analysis.Series {
	if slices.EqualFunc(sum.Points, more.Points, func(p, q analysis.Point) bool { return p.Time == q.Time }) {
		for i, p := range more.Points {
			sum.Points[i].Deaths = analysis.AddKnown(sum.Points[i].Deaths, p.Deaths)
		}
		return sum
	}
	points := make([]analysis.Point, 0, max(len(sum.Points), len(more.Points)))
	rest := sum.Points
	for _, p := range more.Points {
		if math.IsNaN(p.Deaths) || p.Period == analysis.UnknownPeriod {
			continue
		}
		for ; len(rest) > 0 && rest[0].Compare(p.Time) < 0; rest = rest[1:] {
			points = append(points, rest[0])
		}
		if p.Population = math.NaN(); len(rest) > 0 && rest[0].Time == p.Time {
			p.Deaths, rest = p.Deaths+rest[0].Deaths, rest[1:]
		}
		points = append(points, p)
	}
	points = append(points, rest...)
	sum.Points = points
	sum.Stratum = analysis.Stratum{Place: more.Place, Sex: analysis.BothSexes, Age: analysis.AllAges}
	return sum
}

func isSmall(s analysis.Series) bool {
	deaths, _ := s.Total()
	return len(s.Points) > 0 && deaths*float64(s.Calendar.PeriodsIn(2019)) < smallPlace*float64(len(s.Points))
}

// sumOfSmall takes those that cover the most usual years, so that a place that starts or ends is no change in deaths.
func (s *surroundings) sumOfSmall() (sum analysis.Series) {
	byCover, usual := map[string][]analysis.Series{}, ""
	for _, place := range slices.Sorted(maps.Keys(s.totals)) {
		if total, isSmall := s.totals[place](); isSmall {
			cover := fmt.Sprint(total.Calendar, total.Years())
			if byCover[cover] = append(byCover[cover], total); len(byCover[cover]) > len(byCover[usual]) {
				usual, sum.Calendar = cover, total.Calendar
			}
		}
	}
	for _, total := range byCover[usual] {
		sum = added(sum, total)
	}
	sum.Place = ""
	return sum
}

// screening is what a place's deaths say about a plan's ranges.
type screening struct {
	// shocks are those in the training.
	shocks []shock
	// unfinished are the last periods of the data, if they lie in the ranges and look only partly reported.
	unfinished []analysis.Time
	// season returns the factor of each period, for strata that are too small to have their own. It may be nil.
	season func() map[analysis.Time]float64
}

// totalOf returns the deaths that a place is judged by: its own, or if it is small, those of all small places.
func (s *surroundings) totalOf(place analysis.Place) analysis.Series {
	if s.totals[place] == nil {
		return analysis.Series{}
	}
	total, isSmall := s.totals[place]()
	if isSmall && s.small().Calendar == total.Calendar {
		return s.small()
	}
	return total
}

// screen decides once for each place. Small places share one decision.
func (t *timing) screen(place analysis.Place) screening {
	total := t.around.totalOf(place)
	if len(total.Points) == 0 {
		return screening{}
	}
	key := screenKey{total.Place, t.ranges()}
	once, isKnown := t.around.screenings.Load(key)
	if !isKnown {
		own, total := *t, total // only a first call need put them on the heap
		once, _ = t.around.screenings.LoadOrStore(key, sync.OnceValue(func() screening { return own.screenTotal(total) }))
	}
	return once.(func() screening)()
}

func (t timing) screenTotal(total analysis.Series) (s screening) {
	end := total.Points[len(total.Points)-1].Time
	total = total.In(t.train.Years().Union(t.period.Years()))
	s.shocks = t.shocksIn(total, t.train)
	t = t.without(s.shocks)
	fit := sync.OnceValue(func() *Baseline {
		method, _ := DefaultModel(t.calendar).Method()
		b, _ := method.fit(t.masked(total), t.train.Years()) // without one there is nothing to say
		return b
	})
	if (t.period.Contains(end) || t.train.Contains(end)) && endsLow(total) && fit() != nil {
		s.unfinished = unfinished(total, fit())
	}
	s.season = sync.OnceValue(func() map[analysis.Time]float64 { return seasonOfFit(fit()) })
	return s
}

// shocksIn judges the periods of a span that the timing does not leave out.
func (t timing) shocksIn(total analysis.Series, span analysis.Span) []shock {
	return findShocks(yearsOf(total, func(i int) float64 {
		switch at := total.Points[i].Time; {
		case !span.Contains(at) || t.isLeftOut(at):
			return 0
		case t.calendar == analysis.Monthly:
			return float64(t.calendar.Dates(at).Days())
		}
		return 1
	}))
}

func (t timing) without(shocks []shock) timing {
	for _, years := range shockRanges(shocks) {
		t.excluded = append(slices.Clip(t.excluded), t.calendar.Span(years))
	}
	return t
}

// endsLow spares most places a fit: it reports a last period under 95% of the recent ones, or of itself in earlier years.
func endsLow(total analysis.Series) bool {
	const recent = 8
	last, earlier := total.Points[len(total.Points)-1], total.Points[:len(total.Points)-1]
	var before, inOtherYears []float64
	for i, p := range earlier {
		if i >= len(earlier)-recent {
			before = append(before, p.Deaths)
		}
		if p.Period == last.Period {
			inOtherYears = append(inOtherYears, p.Deaths)
		}
	}
	return last.Deaths < 0.95*stats.Median(before) || last.Deaths < 0.95*stats.Median(inOtherYears)
}

// unfinished returns the last periods that have under 90% of their expected deaths, and are three standard
// deviations short. Where deaths have been below the baseline for months, that level stands for it.
func unfinished(total analysis.Series, b *Baseline) (times []analysis.Time) {
	n, quarter := len(total.Points), max(1, total.Calendar.PeriodsIn(2019)/4)
	var ratios []float64
	for i := max(0, n-3*quarter); i < n-quarter; i++ {
		ratios = append(ratios, total.Points[i].Deaths/b.Expected[i])
	}
	level := min(1, stats.Median(ratios))
	for i := n - 1; i >= max(0, n-2*quarter); i-- {
		expected := level * b.Expected[i]
		if !(total.Points[i].Deaths < min(0.9*expected, expected-3*math.Sqrt(b.dispersion()*expected))) {
			break
		}
		times = slices.Insert(times, 0, total.Points[i].Time)
	}
	return times
}

// seasonOfFit returns each period's factor in a harmonic baseline, with a mean of 1 in training. Any other has none.
func seasonOfFit(b *Baseline) map[analysis.Time]float64 {
	if b == nil || !b.HasCoefficients() || b.IsConstant {
		return nil
	}
	factors, sum := map[analysis.Time]float64{}, 0.0
	for i, p := range b.Points {
		if factors[p.Time] = b.seasonAt(i); b.Trained[i] {
			sum += factors[p.Time] * b.lengths[i]
		}
	}
	for at := range factors {
		factors[at] *= b.trainedExposure / sum
	}
	return factors
}

// notes say what a method that screens has left out, and warn of what any other has not.
func (s screening) notes(t *timing, place analysis.Place, method Method) (notes analysis.Notes) {
	if len(s.shocks)+len(s.unfinished) == 0 {
		return nil
	}
	add := func(kind analysis.NoteKind, format string, args ...any) {
		notes = append(notes, analysis.Note{Place: place, Kind: kind, IsGrave: !method.Screens,
			Text: fmt.Sprintf(format, args...)})
	}
	var years []string
	for _, run := range shockRanges(s.shocks) {
		years = append(years, run.String())
	}
	listed, flag := strings.Join(years, ", "), "--exclude "+strings.ReplaceAll(strings.Join(years, ","), "–", "-")
	switch {
	case years != nil && method.Screens:
		add(analysis.Shock, "the deaths of %s lie far above those of the other training years, "+
			"and are left out of the training. %s would do the same.", listed, flag)
	case years != nil:
		add(analysis.Shock, "the training holds a shock in %s, so the expected deaths may be far too high, "+
			"and an excess may show as a deficit. Add %s, or use --model auto.", listed, flag)
	}
	if len(s.unfinished) == 0 {
		return notes
	}
	runs := t.calendar.FormatRuns(s.unfinished)
	last := t.calendar.TimeOf(t.calendar.Dates(s.unfinished[0]).First.AddDate(0, 0, -1))
	flag = "--exclude " + t.flagOf(analysis.Span{First: s.unfinished[0], Last: s.unfinished[len(s.unfinished)-1]})
	effect := "the expected deaths are too low"
	if t.period.Contains(s.unfinished[len(s.unfinished)-1]) {
		flag, effect = "an earlier --period", "the excess is too low"
	}
	if t.period.Contains(last) {
		flag = "--period " + t.flagOf(analysis.Span{First: t.period.First, Last: last})
	}
	if method.Screens {
		add(analysis.Unfinished, "the deaths of %s look incomplete, and are left out. %s would do the same.", runs, flag)
	} else {
		add(analysis.Unfinished, "the deaths of %s look incomplete, and are counted as they are, so %s. "+
			"Give %s, or use --model auto.", runs, effect, flag)
	}
	return notes
}

func (t timing) flagOf(span analysis.Span) string {
	text, _ := analysis.Range{Calendar: t.calendar, Span: span}.MarshalText() // it cannot fail
	return string(text)
}
