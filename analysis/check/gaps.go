package check

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
)

// gaps notes the periods for which a stratum has no row, between its first and its last.
func gaps(table *analysis.Table) analysis.Notes {
	var notes, brief analysis.Notes
	for _, strata := range byPlace(table.Series) {
		var absent []analysis.Time
		mayBeZeros := false
		for _, s := range strata {
			own := absentPeriods(s)
			// Another scale of ages may have the periods.
			own = slices.DeleteFunc(own, func(at analysis.Time) bool { return isCovered(strata, s, at) })
			absent = append(absent, own...)
			mayBeZeros = mayBeZeros || !areWeeks53(s.Calendar, own) && (listsNoZeros(s) || isThinned(strata, s, own))
		}
		if len(absent) == 0 {
			continue
		}
		slices.SortFunc(absent, analysis.Time.Compare)
		absent = slices.Compact(absent)
		calendar := strata[0].Calendar
		years := analysis.Years{First: absent[0].Year, Last: absent[len(absent)-1].Year}
		runs := analysis.FirstFew(strings.Split(calendar.FormatRuns(absent), ", "), 3)
		advice, kind := "", analysis.Gap
		if step := coarserStep(strata); step != "" {
			kind = analysis.Assumption
			advice = fmt.Sprintf(" For a long time there is one row a %s, so those may be a %[1]s's deaths, "+
				"and not a %s's; if so, read the two parts apart.", step, calendar.PeriodName())
		} else if mayBeZeros {
			kind = analysis.Assumption
			advice = fmt.Sprintf(" The counts are small, so these may be %ss without deaths, "+
				"and a baseline is then too high; if so, pass --zeros.", calendar.PeriodName())
		}
		place := strata[0].Place
		notes = append(notes, analysis.Note{Place: place, Years: years, Kind: kind, IsGrave: kind != analysis.Gap,
			Text: "some or all strata have no row for " + runs + "." + advice})
		text := "some " + calendar.PeriodName() + "s have no row." + advice
		if areWeeks53(calendar, absent) {
			text = "week 53 has no row."
		}
		brief = append(brief, analysis.Note{Place: place.Base(), Years: years, Text: text,
			Kind: kind, IsGrave: kind != analysis.Gap})
	}
	const mostLines = 10
	if len(notes) > mostLines {
		return brief
	}
	return notes
}

func areWeeks53(calendar analysis.Calendar, times []analysis.Time) bool {
	return !slices.ContainsFunc(times, func(t analysis.Time) bool { return t.Period != 53 || !calendar.IsWeekly() })
}

// WithoutGaps drops the notes that only say which periods have
// no row, for a method that gives its own account of those.
func WithoutGaps(notes analysis.Notes) analysis.Notes {
	return slices.DeleteFunc(slices.Clone(notes), func(n analysis.Note) bool { return n.Kind == analysis.Gap })
}

// coarserStep names a longer period at whose steps some series has its rows for a long time, or else nothing.
func coarserStep(strata []analysis.Series) string {
	const longRun = 8
	for _, s := range strata {
		run, last := 0, ""
		for i := 1; i < len(s.Points) && s.Points[i].Period != analysis.UnknownPeriod; i++ {
			var step string
			if s.Points[i].Time != next(s.Calendar, s.Points[i-1].Time) {
				step = StepBetween(s.Calendar.Dates(s.Points[i-1].Time).First, s.Calendar.Dates(s.Points[i].Time).First)
			}
			if run++; step != last || step == "" {
				run, last = 0, step
			}
			if run >= longRun {
				return step
			}
		}
	}
	return ""
}

// StepBetween names the period by which two days lie apart: day, week, month, quarter or year, or else nothing.
func StepBetween(first, second time.Time) string {
	switch days := (analysis.DateRange{First: first, Last: second}).Days() - 1; {
	case days == 1:
		return "day"
	case days == 7:
		return "week"
	case days >= 28 && days <= 35:
		return "month"
	case days >= 89 && days <= 92:
		return "quarter"
	case days >= 364 && days <= 371:
		return "year"
	}
	return ""
}

func absentPeriods(s analysis.Series) []analysis.Time {
	hasDeaths := slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return !math.IsNaN(p.Deaths) })
	if s.Age == analysis.UnknownAge || !hasDeaths {
		return nil
	}
	var absent []analysis.Time
	var last analysis.Time
	for _, p := range s.Points {
		if p.Period == analysis.UnknownPeriod {
			continue
		}
		if last.Year != 0 && (p.Year != last.Year || p.Period != last.Period+1) {
			for at := next(s.Calendar, last); at.Compare(p.Time) < 0; at = next(s.Calendar, at) {
				absent = append(absent, at)
			}
		}
		last = p.Time
	}
	return absent
}

func next(calendar analysis.Calendar, t analysis.Time) analysis.Time {
	if t.Period >= calendar.PeriodsIn(t.Year) {
		return analysis.Time{Year: t.Year + 1, Period: 1}
	}
	return analysis.Time{Year: t.Year, Period: t.Period + 1}
}

func isCovered(strata []analysis.Series, s analysis.Series, at analysis.Time) bool {
	return slices.ContainsFunc(strata, func(other analysis.Series) bool {
		sharesAges := other.Age != analysis.AllAges && other.Age.From < s.Age.To && s.Age.From < other.Age.To
		return other.Sex == s.Sex && other.Age != s.Age && sharesAges && !math.IsNaN(other.At(at).Deaths)
	})
}

func listsNoZeros(s analysis.Series) bool {
	has := func(deaths float64) bool {
		return slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return p.Deaths == deaths })
	}
	return has(1) && !has(0)
}

// isThinned reports a series of few deaths that lacks rows again and again, where another stratum has them.
// Rounding may have left it zeros of its own, and no ones.
func isThinned(strata []analysis.Series, s analysis.Series, absent []analysis.Time) bool {
	const fewDeaths, leastRuns = 5, 3
	if deaths, _ := s.Total(); !(deaths < fewDeaths*float64(len(s.Points))) {
		return false
	}
	runs := 0
	for i, at := range absent {
		hasRow := func(other analysis.Series) bool { return !math.IsNaN(other.At(at).Deaths) }
		startsRun := i == 0 || at != next(s.Calendar, absent[i-1])
		if startsRun && slices.ContainsFunc(strata, hasRow) {
			runs++
		}
	}
	return runs >= leastRuns
}

// WithZeros gives each stratum zero deaths in the periods that it has no row for, from the table's first period
// to its last. It suits a file that lists only what happened. A population carries over from the nearest row before.
func WithZeros(table *analysis.Table) *analysis.Table {
	span := table.Span()
	return table.Map(func(s analysis.Series) analysis.Series {
		rest, people := s.Points, s.Points[0].Population
		s.Points = nil
		for at := span.First; at.Compare(span.Last) <= 0; at = next(s.Calendar, at) {
			for len(rest) > 0 && rest[0].Compare(at) <= 0 {
				s.Points = append(s.Points, rest[0])
				people, rest = rest[0].Population, rest[1:]
			}
			if len(s.Points) == 0 || s.Points[len(s.Points)-1].Time != at {
				s.Points = append(s.Points, analysis.Point{Time: at, Population: people})
			}
		}
		s.Points = append(s.Points, rest...)
		return s
	})
}

// withoutZerosToCome takes for missing the zeros with which offices fill the periods still to come.
// They end every series of a place that had so many deaths just before that none is impossible.
func withoutZerosToCome(table *analysis.Table) *analysis.Table {
	out := table.WithSeries(make([]analysis.Series, 0, len(table.Series)))
	var notes analysis.Notes
	for _, strata := range byPlace(table.Series) {
		last, recent := lastDeaths(strata)
		const impossibleBelow = 30
		for _, s := range strata {
			isToCome := func(p analysis.Point) bool { return p.Deaths == 0 && p.Compare(last) > 0 }
			first := len(s.Points)
			for first > 0 && s.Points[first-1].Compare(last) > 0 {
				first--
			}
			if recent >= impossibleBelow && slices.ContainsFunc(s.Points[first:], isToCome) {
				s.Points = slices.Clone(s.Points)
				for i := first; i < len(s.Points); i++ {
					s.Points[i].Deaths = math.NaN()
				}
				text := "every count after " + s.Calendar.Format(last) + " is 0, and is taken as not yet known."
				notes = append(notes, analysis.Note{Place: s.Place, Text: text})
			}
			out.Series = append(out.Series, s)
		}
	}
	out.Notes.Merge(notes)
	return out
}

// lastDeaths returns the last period with any deaths, and the most that one of the strata kept up before its end:
// in each of its last three periods, or, if reports thin out at the end, in three of four periods of its last year.
func lastDeaths(strata []analysis.Series) (last analysis.Time, recent float64) {
	for _, s := range strata {
		end := len(s.Points)
		for end > 0 && !(s.Points[end-1].Deaths > 0) {
			end--
		}
		if end > 0 && s.Points[end-1].Compare(last) > 0 {
			last = s.Points[end-1].Time
		}
		if end < 3 || end == len(s.Points) {
			continue
		}
		var counts []float64
		for _, p := range s.Points[max(0, end-max(s.Calendar.PeriodsIn(2019), 3)):end] {
			counts = append(counts, p.Deaths)
		}
		level := slices.Min(counts[len(counts)-3:])
		if len(counts) >= s.Calendar.PeriodsIn(2019) {
			slices.Sort(counts)
			level = max(level, counts[len(counts)/4])
		}
		if level > recent {
			recent = level
		}
	}
	return last, recent
}

// sexesAgainstTotals notes where the sexes miss a stated total of both by over half a percent, and more than rounding.
func sexesAgainstTotals(table *analysis.Table) analysis.Notes {
	var notes analysis.Notes
	for _, strata := range byPlace(table.Series) {
		var first analysis.Time
		misses := 0
		for _, both := range strata {
			if both.Sex != analysis.BothSexes {
				continue
			}
			female, hasFemale := table.Find(analysis.Stratum{Place: both.Place, Sex: analysis.Female, Age: both.Age})
			male, hasMale := table.Find(analysis.Stratum{Place: both.Place, Sex: analysis.Male, Age: both.Age})
			for i := 0; hasFemale && hasMale && i < len(both.Points); i++ {
				p := both.Points[i]
				if Differs(deathsAt(female, i, p.Time)+deathsAt(male, i, p.Time), p.Deaths) {
					if misses++; misses == 1 {
						first = p.Time
					}
				}
			}
		}
		if misses > 0 {
			text := fmt.Sprintf("the sexes do not add up to the stated total of both (cells affected: %d, one in %s).",
				misses, strata[0].Calendar.Format(first))
			notes = append(notes, analysis.Note{Place: strata[0].Place, Text: text})
		}
	}
	return notes
}

// deathsAt looks first at the position that the time has in a like series.
func deathsAt(s analysis.Series, likely int, at analysis.Time) float64 {
	if likely < len(s.Points) && s.Points[likely].Time == at {
		return s.Points[likely].Deaths
	}
	return s.At(at).Deaths
}

// Differs reports that a sum misses its stated total by more than an office's rounding explains.
func Differs(sum, stated float64) bool { return math.Abs(sum-stated) > max(10, 0.005*stated) }
