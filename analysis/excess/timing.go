package excess

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// timing is a plan's ranges on one calendar.
type timing struct {
	calendar      analysis.Calendar
	train, period analysis.Span
	excluded      []analysis.Span
	// slices are the parts of the period that each get a result.
	slices   []slice
	weekdays bool
	// end is the data's last period with deaths. Nothing after it gets a result, or a note of its own.
	end analysis.Time
	// adjusters is nil without covariates.
	adjusters *adjusters
	// around is set by [timing.among].
	around *surroundings
	// fits may be nil.
	fits *Fits
	// periodDays and onEnd, the note on a period that runs past the data, are set for a plan's own timing.
	periodDays int
	onEnd      analysis.Notes
	// isLean says to keep a baseline's parts, and not the means to make others.
	isLean bool
}

// among returns the timing for a group's strata.
func (t timing) among(g Group) timing {
	t.around = g.withSet().around
	return t
}

// ranges differs for any two timings that train on different periods, or for different ones.
type ranges struct {
	train, period analysis.Span
	excluded      string
}

func (t *timing) ranges() ranges {
	r := ranges{train: t.train, period: t.period}
	for _, span := range t.excluded {
		if overlaps(span, t.train) {
			r.excluded += fmt.Sprint(span)
		}
	}
	return r
}

// slice is one part of a period, or the period up to the end of that part.
type slice struct {
	analysis.Span
	label string
	dates analysis.DateRange
}

// newTiming puts the ranges on a calendar. The whole period is its one slice.
func newTiming(calendar analysis.Calendar, train, period analysis.Range, exclude []analysis.Range) (timing, error) {
	spans := make([]analysis.Span, 2+len(exclude))
	for i, r := range append([]analysis.Range{train, period}, exclude...) {
		var err error
		if spans[i], err = r.On(calendar); err != nil {
			return timing{}, err
		}
	}
	t := timing{calendar: calendar, train: spans[0], period: spans[1], excluded: spans[2:]}
	t.slices = []slice{{Span: t.period}}
	return t, nil
}

// trainings returns each range of the training, in order.
func (p Plan) trainings() []analysis.Range {
	all := append([]analysis.Range{cmp.Or(p.TrainOn, p.Train.Range())}, p.AlsoTrain...)
	slices.SortFunc(all, func(a, b analysis.Range) int { return a.Dates().First.Compare(b.Dates().First) })
	return all
}

// trainRange runs from the start of the first to the end of the last.
func (p Plan) trainRange() analysis.Range {
	all := p.trainings()
	whole := all[0]
	for _, r := range all[1:] {
		if r.Calendar != whole.Calendar {
			years := whole.Span.Years().Union(r.Span.Years())
			whole, r = years.Range(), years.Range()
		}
		if r.Span.Last.Compare(whole.Span.Last) > 0 {
			whole.Span.Last = r.Span.Last
		}
	}
	return whole
}

func (p Plan) periodRange() analysis.Range { return cmp.Or(p.During, p.Period.Range()) }

// TrainsOn reports whether any of a range lies between the start and the end of the training.
func (p Plan) TrainsOn(r analysis.Range) bool { return p.trainRange().Dates().Overlap(r.Dates()) > 0 }

// Years returns those that the plan needs, from the start of training to the end of the period.
func (p Plan) Years() analysis.Years {
	return p.trainRange().Span.Years().Union(p.periodRange().Span.Years())
}

func (p Plan) timing(calendar analysis.Calendar, end analysis.Time) (t timing, err error) {
	if t, err = newTiming(calendar, p.trainRange(), p.periodRange(), p.Exclude); err != nil {
		return t, err
	}
	t.weekdays, t.end, t.fits = p.Weekdays, end, p.Fits
	t.isLean = !p.KeepBaselines && (p.Fits == nil || p.Fits.isLean)
	for i, span := range t.excluded {
		if !overlaps(span, t.train) && !p.TrainsOn(p.Exclude[i]) {
			return t, fmt.Errorf("the excluded range %s is not within the training (%s)", p.Exclude[i], p.trainRange())
		}
	}
	if p.Weekdays && calendar != analysis.Daily {
		return t, fmt.Errorf("effects of the weekday need daily deaths, and these are by %s", calendar.PeriodName())
	}
	if err := t.leaveOutGaps(p.trainings()); err != nil {
		return t, err
	}
	if overlaps(t.period, t.train) {
		t.excluded = append(t.excluded, t.period) // also from earlier forecasts, whose own period is another
	}
	if p.Covariates != nil {
		t.adjusters = &adjusters{covariates: p.Covariates}
	}
	t.slices, err = p.slices(calendar, t.period, end)
	t.periodDays, t.onEnd = t.dates(t.period).Days(), t.pastData()
	for i := range t.slices {
		t.slices[i].dates = t.dates(t.slices[i].Span)
	}
	return t, err
}

// leaveOutGaps excludes the time between several ranges of training.
func (t *timing) leaveOutGaps(trainings []analysis.Range) error {
	spans := make([]analysis.Span, len(trainings))
	for i, r := range trainings {
		var err error
		if spans[i], err = r.On(t.calendar); err != nil || len(trainings) == 1 {
			return err
		}
	}
	isInGap := false
	for _, at := range t.calendar.Periods(t.train.Years()) {
		isTrained := slices.ContainsFunc(spans, func(s analysis.Span) bool { return s.Contains(at) })
		if !isTrained && !isInGap {
			t.excluded = append(t.excluded, analysis.Span{First: at})
		}
		if isInGap = !isTrained; isInGap {
			t.excluded[len(t.excluded)-1].Last = at
		}
	}
	return nil
}

func (p Plan) errOrder() error {
	return fmt.Errorf("the training years (%s) must come before the period (%s), or lie on both sides of it",
		p.trainRange(), p.periodRange())
}

func overlaps(a, b analysis.Span) bool {
	return a.First.Compare(b.Last) <= 0 && b.First.Compare(a.Last) <= 0
}

func (p Plan) slices(calendar analysis.Calendar, period analysis.Span, end analysis.Time) ([]slice, error) {
	unit := p.Unit
	if unit == "" && !p.Cumulative {
		return []slice{{Span: period, label: p.periodRange().String()}}, nil
	}
	if unit == "" {
		unit = analysis.Unit(calendar.PeriodName())
		if calendar == analysis.Daily {
			unit = analysis.ByWeek
		}
	}
	if err := unit.Fits(calendar); err != nil {
		return nil, err
	}
	var all []slice
	years := period.Years()
	years.Last = min(years.Last, max(years.First, end.Year+1))
	for _, at := range calendar.Periods(years) {
		if !period.Contains(at) {
			continue
		}
		label := labelOf(unit, unit.Of(calendar, at))
		if len(all) == 0 || all[len(all)-1].label != label {
			if len(all) > 0 && at.Compare(end) > 0 {
				break
			}
			all = append(all, slice{Span: analysis.Span{First: at}, label: label})
		}
		all[len(all)-1].Last = at
		if p.Cumulative {
			all[len(all)-1].First = period.First
		}
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("the %s calendar has no %s", calendar, p.periodRange())
	}
	return all, nil
}

// withinData returns a span up to the end of the data.
func (t timing) withinData(span analysis.Span) analysis.Span {
	if span.Last.Compare(t.end) > 0 && span.First.Compare(t.end) <= 0 {
		span.Last = t.end
	}
	return span
}

// pastData returns the note on a period that runs past the end of the data, if it does.
func (t timing) pastData() (notes analysis.Notes) {
	next := t.calendar.TimeOf(t.calendar.Dates(t.end).Last.AddDate(0, 0, 1))
	if t.period.Contains(next) {
		notes.Add("", "The period runs past the data, so the excess leaves out the time from %s on, for lack of deaths.",
			t.calendar.Format(next))
	}
	return notes
}

func labelOf(unit analysis.Unit, t analysis.Time) string {
	switch unit {
	case analysis.ByQuarter:
		return fmt.Sprintf("%d-Q%d", t.Year, t.Period)
	case analysis.ByMonth:
		return analysis.Monthly.Format(t)
	case analysis.ByWeek:
		return analysis.ISOWeeks.Format(t)
	}
	return analysis.Annual.Format(t)
}

// back returns the same parts of earlier years. What is excluded stays where it was.
func (t timing) back(years int) timing {
	earlier := func(at analysis.Time) analysis.Time {
		if at.Period <= t.calendar.PeriodsIn(at.Year) {
			at.Period = min(at.Period, t.calendar.PeriodsIn(at.Year-years))
		}
		at.Year -= years
		return at
	}
	moved := func(s analysis.Span) analysis.Span {
		back := analysis.Span{First: earlier(s.First), Last: earlier(s.Last)}
		if s.Last.Period == t.calendar.PeriodsIn(s.Last.Year) && s.First != s.Last {
			back.Last = t.calendar.Span(back.Years()).Last // what ends with its year still does
		}
		return back
	}
	t.train, t.period = moved(t.train), moved(t.period)
	t.slices = slices.Clone(t.slices)
	for i := range t.slices {
		t.slices[i].Span = moved(t.slices[i].Span)
	}
	return t
}

// dates returns the days of a span.
func (t timing) dates(span analysis.Span) analysis.DateRange {
	span.Last.Period = min(span.Last.Period, t.calendar.PeriodsIn(span.Last.Year))
	return analysis.Range{Calendar: t.calendar, Span: span}.Dates()
}

// lead is by how many years the period must go back to lie within the training.
func (t timing) lead() int {
	years := t.period.Last.Year - t.train.Last.Year
	if t.train.Last.Period < min(t.period.Last.Period, t.calendar.PeriodsIn(t.train.Last.Year)) {
		years++
	}
	return years
}

// wholeYears returns those that lie within the training.
func (t timing) wholeYears() analysis.Years {
	years := t.train.Years()
	if t.train.First.Period > 1 {
		years.First++
	}
	if t.train.Last.Period < t.calendar.PeriodsIn(years.Last) {
		years.Last--
	}
	return years
}

func (t *timing) isExcluded(span analysis.Span) bool {
	return slices.ContainsFunc(t.excluded, func(excluded analysis.Span) bool { return overlaps(excluded, span) })
}

// isLeftOut reports a period that is not trained on, though it may lie within the training.
func (t *timing) isLeftOut(at analysis.Time) bool {
	return t.period.Contains(at) || t.isExcluded(analysis.Span{First: at, Last: at})
}

// masked returns the series without the deaths that lie in the training's years and are not trained on.
func (t timing) masked(s analysis.Series) analysis.Series {
	years := t.train.Years()
	if t.train == t.calendar.Span(years) && len(t.excluded) == 0 && !overlaps(t.period, t.train) {
		return s
	}
	s.Points = slices.Clone(s.Points)
	for i, p := range s.Points {
		if years.Contains(p.Year) && (!t.train.Contains(p.Time) || t.isLeftOut(p.Time)) {
			s.Points[i].Deaths = math.NaN()
		}
	}
	return s
}

func (t timing) name(span analysis.Span) string {
	if span == t.calendar.Span(span.Years()) {
		return span.Years().String()
	}
	return analysis.Range{Calendar: t.calendar, Span: span}.String()
}
