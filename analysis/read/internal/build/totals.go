package build

import (
	"cmp"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/layout"
)

// tally counts what the notes of a table report.
type tally struct {
	withheld, marked, uncomputed int
	// mark is one of the marks for a missing number.
	mark          string
	mismatches    int
	firstMismatch string
	onlyTotals    []analysis.Time
	inexact       []analysis.Inexact
	hasSpans      bool
}

func (t *tally) noteMark(m layout.Measure, row int32, stratum analysis.Stratum, at analysis.Time) {
	c := m.Cells
	if m.Factor == 0 || c.Kind(c.Cells[row]) != cells.Mark {
		return
	}
	switch text := c.Text(c.Cells[row]); {
	case text == cells.Uncomputed:
		t.uncomputed++
	case cells.IsWithheld(text):
		t.withheld++
		most := cmp.Or(float64(cells.WithheldUpTo(text)), math.NaN())
		t.inexact = append(t.inexact, analysis.Inexact{Stratum: stratum, Time: at, Upper: most, IsSuppressed: true})
	default:
		t.marked++
		t.mark = cmp.Or(t.mark, text)
	}
}

// joinPieces adds a year's quarters, or the days of a week that an office cut at New Year.
func (b *builder) joinPieces(g *growing) {
	if len(g.pieces) == 0 {
		return
	}
	if b.InQuarters {
		b.joinQuarters(g)
		return
	}
	b.notes.Add("", "The weeks are cut at New Year, and their parts are joined. "+
		"A part without its other is of unknown week, "+
		"and the first or last week may be short.")
	byTime := func(p analysis.Point, at analysis.Time) int { return p.Compare(at) }
	for _, piece := range g.pieces {
		i, found := slices.BinarySearchFunc(g.Points, piece.Time, byTime)
		if !found {
			piece.Time = analysis.Time{Year: piece.moment.Stated.Year, Period: analysis.UnknownPeriod}
			i, found = slices.BinarySearchFunc(g.Points, piece.Time, byTime)
		}
		if found {
			g.Points[i].Deaths += piece.Deaths
		} else {
			g.Points = slices.Insert(g.Points, i, piece.Point)
		}
	}
}

func (b *builder) joinQuarters(g *growing) {
	how := "The populations of the quarters are averaged over each year."
	if slices.ContainsFunc(g.pieces, func(p stated) bool { return !math.IsNaN(p.Deaths) }) {
		how = "The quarters are summed to years."
	}
	b.notes.Add("", "%s A year that lacks one, or has one twice, is missing.", how)
	slices.SortFunc(g.pieces, func(p, q stated) int {
		return cmp.Or(p.Year-q.Year, p.moment.Stated.Quarter-q.moment.Stated.Quarter)
	})
	for rest := g.pieces; len(rest) > 0; {
		sum, n, isWhole := analysis.Point{Time: rest[0].Time}, 0, true
		for ; n < len(rest) && rest[n].Year == sum.Year; n++ {
			sum.Deaths += rest[n].Deaths
			sum.Population += rest[n].Population / 4
			isWhole = isWhole && rest[n].moment.Stated.Quarter == n+1
		}
		if n != 4 || !isWhole {
			sum = analysis.MissingPoint(sum.Time)
		}
		g.Points, rest = append(g.Points, sum), rest[n:]
	}
}

// checkTotals compares each stated total of a year with its periods.
func (b *builder) checkTotals(g *growing) {
	for _, t := range g.totals {
		if t.moment.Stated.Month != 0 || t.moment.Stated.Quarter != 0 || math.IsNaN(t.Deaths) {
			continue
		}
		sum, known := 0.0, 0
		points := g.In(analysis.Year(t.Year)).Points
		for _, p := range points {
			if !math.IsNaN(p.Deaths) {
				sum += p.Deaths
				known++
			}
		}
		// The weeks of a year are not quite its days.
		isNear := g.Calendar.IsWeekly() && b.CutsWeeks && math.Abs(sum-t.Deaths) < 0.03*t.Deaths
		switch {
		case known == 0 && t.Deaths > 0:
			b.addUndivided(g, t.Point)
		case known > 0 && !isNear && math.Abs(sum-t.Deaths) > 0.5 &&
			(known == len(points) || sum > t.Deaths) && (check.Differs(sum, t.Deaths) || !isRounded(points)):
			b.mismatches++
			b.firstMismatch = cmp.Or(b.firstMismatch, g.String()+" in "+analysis.Annual.Format(t.Time))
		}
	}
}

// addUndivided keeps the deaths of a year that has no periods.
func (b *builder) addUndivided(g *growing, p analysis.Point) {
	if year := (analysis.Time{Year: p.Year, Period: 1}); !slices.Contains(b.onlyTotals, year) {
		b.onlyTotals = append(b.onlyTotals, year)
	}
	if g.Calendar != analysis.Annual {
		p.Period = analysis.UnknownPeriod
	}
	i, found := slices.BinarySearchFunc(g.Points, p, func(p, q analysis.Point) int { return p.Compare(q.Time) })
	if found {
		g.Points[i] = p
	} else {
		g.Points = slices.Insert(g.Points, i, p)
	}
}

// isRounded reports counts that an office has rounded to 3 or 5, or estimated.
func isRounded(points []analysis.Point) bool {
	areAll := func(holds func(float64) bool) bool {
		return !slices.ContainsFunc(points, func(p analysis.Point) bool {
			return !math.IsNaN(p.Deaths) && !holds(p.Deaths)
		})
	}
	multiples := func(of float64) bool { return areAll(func(x float64) bool { return math.Mod(x, of) == 0 }) }
	return multiples(3) || multiples(5) || !multiples(1)
}

func (b *builder) noteTally() {
	note := func(count int, format string, args ...any) {
		if count > 0 {
			b.notes.Add("", format, append([]any{count}, args...)...)
		}
	}
	note(b.withheld, "Suppressed counts of deaths are missing, and not zero (cells: %d).")
	note(b.marked, "Counts of deaths marked %[2]q or the like are missing, and not zero (cells: %[1]d).", b.mark)
	note(b.Undated, "Rows without a date of death are not counted (rows: %d).")
	note(b.mismatches, "The periods do not add up to the year's stated total (totals affected: %d, the first %s); "+
		"the periods are used.", b.firstMismatch)
	if b.uncomputed > 0 {
		b.notes.Warn(analysis.Gap,
			"Some counts of deaths are formulas with no stored result, and are missing (cells: %d); "+
				"open the workbook in a spreadsheet program, and save it again.", b.uncomputed)
	}
	if len(b.onlyTotals) > 0 && b.Calendar != analysis.Annual {
		slices.SortFunc(b.onlyTotals, analysis.Time.Compare)
		b.notes.Add("", "Some strata have only a total for %s, and no %[2]ss; it counts in its year, and in no %[2]s.",
			analysis.Annual.FormatRuns(b.onlyTotals), b.Calendar.PeriodName())
	}
	if b.hasSpans {
		b.notes.Add("", "The numbers for periods of several years, such as five-year periods, are left out.")
	}
}
