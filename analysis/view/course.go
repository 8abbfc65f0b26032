package view

import (
	"fmt"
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
func CoursePlot(estimates ...excess.Estimate) *exhibit.Figure {
	type row struct {
		Panel tidy.Name
		courseRow
		IsFirst bool
	}
	var rows []row
	// A stratum that has one model twice gets a second panel.
	repeats, hasPanel := map[string]int{}, map[tidy.Name]bool{}
	for _, e := range estimates {
		if len(e.Baselines) == 0 {
			continue
		}
		name := fmt.Sprintf("%s, %s, %s", e.Place.Name(), e.Sex, e.Age.Label())
		repeats[name+string(e.Model)]++
		panel := tidy.Name{Code: name + " " + strconv.Itoa(repeats[name+string(e.Model)]), Label: name}
		course := courseOf(e)
		for _, step := range course {
			rows = append(rows, row{panel, step, !hasPanel[panel]})
		}
		hasPanel[panel] = hasPanel[panel] || len(course) > 0
	}
	data := tidy.Of(rows).
		Relabel("model", func(v tidy.Value) string { return "Expected (" + v.Code + ")" }).
		Export("place sex age model year period", "observed expected expected_lower expected_upper")
	isFirst := func(r tidy.Row) bool { return r.Code("is_first") == "true" }
	return declared.Figure("course", chart.Of(data).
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
