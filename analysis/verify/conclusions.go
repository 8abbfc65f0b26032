package verify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Standing is what became of a conclusion.
type Standing string

// The standings.
const (
	Holds      Standing = "holds"
	Fails      Standing = "does not hold"
	Hangs      Standing = "hangs on a choice"
	NotChecked Standing = "not checked"
)

// HoldsIf returns [Holds] or [Fails].
func HoldsIf(isTrue bool) Standing {
	if isTrue {
		return Holds
	}
	return Fails
}

// Conclusion is something that a paper concludes, in our words, with what the computation says of it.
type Conclusion struct {
	Claim    string
	Standing Standing
	Evidence string
}

// Concluded returns the table of the paper's conclusions. Its notes are the choices that were inferred.
func (p *Paper) Concluded(set *exhibit.Set) (*exhibit.Table, error) {
	conclusions, err := p.Conclusions(set)
	if err != nil {
		return nil, err
	}
	t := declared.Table("conclusions", table.Layout{
		Title:   "Which conclusions hold",
		Caption: p.Scope,
		Cells:   table.Columns("claim", "standing", "evidence"),
	}, tidy.Of(conclusions).Export("claim", "standing evidence"))
	for _, choice := range p.Inferred {
		t.Notes = append(t.Notes,
			"Inferred by matching the printed numbers, so agreement on it is no independent test: "+choice+".")
	}
	return t, nil
}

// Summary returns the counts of the verdicts as a few sentences.
func (findings Findings) Summary() string {
	count := func(v Verdict) string { return exhibit.Fixed(0)(float64(len(findings.with(v)))) }
	text := fmt.Sprintf("Of %s printed numbers, %s are reproduced and %s are close. "+
		"Another %s are only consistent with "+
		"the computed ones, %s differ, %s conflict with the paper's own, and %s have no data.",
		exhibit.Fixed(0)(float64(len(findings))),
		count(Reproduced), count(Close), count(Consistent), count(Differs), count(Conflict), count(NoData))
	if compared, changed := findings.Intervals(); compared > 0 {
		text += fmt.Sprintf(" In %d of %d intervals, the paper and Graunt disagree on whether zero is excluded.",
			changed, compared)
	}
	return text
}

// Causes has a line for each reason why numbers differ or have no data, and then for each row with a conflict.
func (findings Findings) Causes() *exhibit.Table {
	type row struct {
		Verdict      Verdict
		Numbers      int
		Where, Cause string
	}
	var rows []row
	for _, verdict := range []Verdict{Differs, NoData} {
		groups := findings.with(verdict).groupBy(causeOf)
		slices.SortStableFunc(groups, func(a, b Named) int { return cmp.Compare(len(b.Findings), len(a.Findings)) })
		for _, g := range groups {
			rows = append(rows, row{verdict, len(g.Findings), g.where(), sentence(g.Name)})
		}
	}
	rowOf := func(f Finding) string { return label(f.Exhibit) + ", " + f.Row }
	for _, g := range findings.with(Conflict).groupBy(rowOf) {
		var faults []string
		for _, f := range g.Findings {
			fault, _, _ := strings.Cut(f.Reason, "; ")
			faults = append(faults, fmt.Sprintf("%s %s: %s", strings.ReplaceAll(f.Column, "_", " "), f.Text, fault))
		}
		const mostFaults = 2
		rows = append(rows,
			row{Conflict, len(g.Findings), g.Name, sentence(strings.Join(faults[:min(len(faults), mostFaults)], "; "))})
	}
	t := declared.Table("causes", table.Layout{
		Title: "The differences, by cause",
		Caption: "A cause that is only likely, or a guess, says so. " +
			"The attached differences.csv has the verdict on every number.",
		Cells: table.Columns("verdict", "numbers", "where", "cause"),
	}, tidy.Of(rows).Export("verdict where", "numbers cause"))
	if len(rows) == 0 {
		t.Grid.AddLine("None", "", "", "")
	}
	return t
}

func causeOf(f Finding) string {
	if f.IsNew {
		return "not on record: the pinned data give something else"
	}
	return f.Reason
}

func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }

// where names the exhibits of some findings, and the first words of their rows if those are places.
func (n Named) where() string {
	var places []string
	for _, g := range n.groupBy(func(f Finding) string { return strings.Fields(f.Row)[0] }) {
		if name := analysis.Place(g.Name).Name(); name != g.Name {
			places = append(places, name)
		}
	}
	const mostPlaces = 7
	exhibits := strings.ReplaceAll(names(n.ByExhibit()), ", Table ", ", ")
	if len(places) == 0 {
		return exhibits
	}
	return analysis.FirstFew(places, mostPlaces) + ": " + exhibits
}
