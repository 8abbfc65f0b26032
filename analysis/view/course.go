package view

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/tidy"
)

type courseRow struct {
	analysis.Stratum
	Model    excess.ModelName
	Period   tidy.Period
	Date     time.Time
	Observed float64
	Expected analysis.Estimate
	Excess   analysis.Estimate `tidy:"excess,lower,upper"`
	PScore   float64
	Z        float64
}

func courseOf(e excess.Estimate) []courseRow {
	var rows []courseRow
	for _, s := range e.Course() {
		calendar := e.Baselines[0].Calendar
		beyond := s.Expected.SubtractedFrom(s.Observed)
		rows = append(rows, courseRow{
			Stratum:  e.Stratum,
			Model:    e.Model,
			Period:   tidy.Period{Calendar: calendar, Time: s.Time},
			Date:     calendar.Dates(s.Time).First,
			Observed: s.Observed,
			Expected: s.Expected,
			Excess:   beyond,
			PScore:   100 * beyond.Value / s.Expected.Value,
			Z:        s.ZScore(),
		})
	}
	return rows
}

// CourseRows returns each week, month or day of estimates that kept their baselines, as tidy data.
// Its columns are place, sex, age, model, year, period, date, observed, expected, excess, p_score and z.
func CourseRows(estimates ...excess.Estimate) tidy.Frame {
	var rows []courseRow
	for _, e := range estimates {
		rows = append(rows, courseOf(e)...)
	}
	return tidy.Of(rows)
}

// Course returns [CourseRows] as a table. As in [Excess], lower and upper are of the excess.
func Course(estimates ...excess.Estimate) *exhibit.Table {
	rows := CourseRows(estimates...).Export("place sex age model year period", "date "+excessColumns)
	return listed("course", "Excess deaths in each period", rows)
}

// Scores is [Course] with each period's z-score.
func Scores(estimates ...excess.Estimate) *exhibit.Table {
	rows := CourseRows(estimates...).Export("place sex age model year period", "date "+excessColumns+" z")
	return listed("course", "Excess deaths in each period", rows)
}

// CoursePlot draws [Course], with a panel for each stratum and a line for each model. The band is the first model's.
// Periods and events are shaded, and a short one is drawn in a window of its own.
func CoursePlot(estimates ...excess.Estimate) *exhibit.Figure {
	type row struct {
		Panel tidy.Name
		courseRow
		IsFirst bool
	}
	var rows []row
	// A stratum that has one model twice gets a second panel.
	repeats, hasPanel := map[string]int{}, map[tidy.Name]bool{}
	var shaded []analysis.DateRange
	for _, e := range estimates {
		if !slices.Contains(shaded, e.Dates) {
			shaded = append(shaded, e.Dates)
		}
		if len(e.Baselines) == 0 {
			continue
		}
		name := fmt.Sprintf("%s, %s, %s", e.Place.Name(), e.Sex, e.Age.Label())
		if e.Event != "" {
			name = e.Event + ": " + name
		}
		repeats[name+string(e.Model)]++
		panel := tidy.Name{Code: name + " " + strconv.Itoa(repeats[name+string(e.Model)]), Label: name}
		window := Window(e)
		course := slices.DeleteFunc(courseOf(e), func(step courseRow) bool { return !window.Contains(step.Date) })
		for _, step := range course {
			rows = append(rows, row{panel, step, !hasPanel[panel]})
		}
		hasPanel[panel] = hasPanel[panel] || len(course) > 0
	}
	data := tidy.Of(rows).
		Relabel("model", func(v tidy.Value) string { return "Expected (" + v.Code + ")" }).
		Export("place sex age model year period", "observed expected expected_lower expected_upper")
	isFirst := func(r tidy.Row) bool { return r.Code("is_first") == "true" }
	course, label := chart.Of(data), "The period"
	if hasEvents(estimates) {
		course, label = course.FreeX(), "Events"
	}
	return declared.Figure("course", course.
		Shade(label, func(tidy.Row) []analysis.DateRange { return shaded }).
		Title("Observed and expected deaths").
		Caption("The band should hold 95% of ordinary periods.").
		X("period").
		Y("expected", "Deaths").FreeY().
		Colour("model").
		Facet("panel").Columns(min(len(hasPanel)/4+1, 3)).
		Bands(chart.Mark{Where: isFirst}).
		Lines(chart.Mark{Column: "observed", Where: isFirst, Key: "Observed", Style: chart.Neutral(), Size: 0.6}).
		Lines())
}

// Window returns the days in which an estimate is best seen: all, unless its period would be a sliver among them.
func Window(e excess.Estimate) analysis.DateRange {
	const short, leastSteps, leastDays = 120, 8, 30
	margin := 200 * 365
	if days := e.Dates.Days(); days < short && len(e.Baselines) > 0 {
		step := 365 / e.Baselines[0].Calendar.PeriodsIn(2019)
		margin = max(2*days, leastSteps*step, leastDays)
	}
	return analysis.DateRange{First: e.Dates.First.AddDate(0, 0, -margin), Last: e.Dates.Last.AddDate(0, 0, margin)}
}
