package view

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// SpecificationRows returns specifications as tidy data, with the columns of [Sensitivity].
func SpecificationRows(specifications ...excess.Specification) tidy.Frame {
	type row struct {
		analysis.Stratum
		Model                 excess.ModelName
		Train                 tidy.Name
		AgeAdjusted           tidy.Name
		Excess                analysis.Estimate `tidy:"excess,lower,upper"`
		PScore, BacktestScore float64
		Panel, Choices        string
	}
	hasAges := slices.ContainsFunc(specifications, func(s excess.Specification) bool { return s.AgeAdjusted })
	rows := make([]row, len(specifications))
	for i, s := range specifications {
		train := tidy.Name{Code: fmt.Sprintf("%d-%d", s.Train.First, s.Train.Last), Label: s.Train.String()}
		adjusted, ages := tidy.Name{Code: "false", Label: "no"}, "ages pooled"
		if s.AgeAdjusted {
			adjusted, ages = tidy.Name{Code: "true", Label: "yes"}, "by age"
		}
		choices := fmt.Sprintf("%s, %s", s.Model, s.Train)
		if hasAges {
			choices += ", " + ages
		}
		rows[i] = row{s.Stratum, s.Model, train, adjusted, s.Excess,
			s.PScore, s.BacktestScore, stratumTitle(s.Stratum), choices}
	}
	return tidy.Of(rows).Export("place sex age model train age_adjusted", "excess lower upper p_score backtest_score")
}

const sensitivityTitle = "Excess deaths under each reasonable choice"

// Sensitivity returns a row for each specification, with a note for each stratum on the range of its excess.
func Sensitivity(specifications ...excess.Specification) *exhibit.Table {
	rows := SpecificationRows(specifications...)
	beyond := table.Cell{Column: "excess", Format: whole}
	t := declared.Table("sensitivity", table.Layout{
		Title: sensitivityTitle,
		Caption: "The backtest score is the interval score of the same choices in the last years of training; " +
			"less is better.",
		Before: strata(rows, "sex", "age", "model", "train", "age_adjusted"),
		Cells: []table.Cell{
			beyond,
			beyond.Limits(intervalHeading),
			{Column: "p_score", Heading: "P-score (%)", Format: one},
			{Column: "backtest_score", Format: one},
		},
	}, rows)
	for _, own := range rows.Groups("panel") {
		t.Notes = append(t.Notes, rangeSentence(own))
	}
	var notes analysis.Notes
	for _, s := range specifications {
		notes = append(notes, s.Notes...)
	}
	t.Notes = append(t.Notes, notes.Lines()...)
	return t
}

func rangeSentence(rows tidy.Frame) string {
	values := rows.Numbers("excess")
	low, high := slices.Min(values), slices.Max(values)
	sign := "its sign depends on the choice"
	if low > 0 {
		sign = "is above zero throughout"
	} else if high < 0 {
		sign = "is below zero throughout"
	}
	holding := rows.Filter(func(r tidy.Row) bool { return r.Estimate("excess").Covers(0) })
	return fmt.Sprintf("%s: over %d choices the excess runs from %s to %s, and %s; "+
		"the interval holds zero in %d of them.",
		rows.First().Label("panel"), rows.Len(), whole(low), whole(high), sign,
		holding.Len())
}

// SpecificationCurve draws [Sensitivity], with the choices in order of their excess.
func SpecificationCurve(specifications ...excess.Specification) *exhibit.Figure {
	return declared.Figure("sensitivity", chart.Of(SpecificationRows(specifications...)).
		Title(sensitivityTitle).
		Caption("Whiskers are 95% intervals.").
		Sort("panel", "-excess").
		X("excess", "Excess deaths").FreeX().
		Y("choices").
		Facet("panel").
		Forest().ZeroLine())
}
