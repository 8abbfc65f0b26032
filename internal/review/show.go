package review

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/report"
)

// List returns a table with a row for each change, of which it prints the first few.
func List(changes []Change, printed int) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{Data: exhibit.NewData("exhibit row column", "before after changes_conclusion")}}
	t.Grid.Columns = exhibit.TextColumns("Exhibit", "Row", "Column")
	t.Grid.AddNumeric("Before", "After")
	for i, c := range changes {
		row := append(exhibit.Keys(c.Exhibit, c.Row, c.Column), valueOf(c.Before), valueOf(c.After))
		t.Data.Add(row.Texts(strconv.FormatBool(c.ChangesConclusion)))
		if i < printed {
			before, after := toldApart(valueOf(c.Before), valueOf(c.After))
			t.Grid.AddLine(c.Exhibit, c.Row, c.Column, before, after)
		}
	}
	return t
}

func valueOf(text string) exhibit.Value {
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return exhibit.Value{Number: x, IsNumber: true}
	}
	return exhibit.Value{Text: text}
}

// toldApart prints two numbers with enough decimals that they differ.
func toldApart(a, b exhibit.Value) (string, string) {
	text := func(v exhibit.Value, format exhibit.Format) string {
		if v.IsNumber {
			return format(v.Number)
		} else if v.Text == "" {
			return "missing"
		}
		return v.Text
	}
	format := exhibit.Fitting(a.Number, b.Number)
	const most = 9
	for decimals := 1; text(a, format) == text(b, format) && decimals <= most; decimals++ {
		format = exhibit.Fixed(decimals)
	}
	return text(a, format), text(b, format)
}

// conclusions has the changes in tables by which one changes.
func (c Comparison) conclusions() []Change {
	return slices.DeleteFunc(slices.Clone(c.Changes), func(c Change) bool {
		was, is := valueOf(c.Before).Number, valueOf(c.After).Number
		hasCrossed := (was > 0) != (is > 0) || (was > 1) != (is > 1)
		return !c.ChangesConclusion || !strings.HasPrefix(c.Exhibit, "table:") || !hasCrossed ||
			!limitName.MatchString(c.Column) || rescaledName.MatchString(c.Column)
	})
}

var (
	limitName = lazy.Regexp(`(lower|upper)$`)
	// rescaledName is that of a column that only gives the excess in another unit.
	rescaledName = lazy.Regexp(`^(p_score|per_100k)_`)
)

func (c Comparison) onChanges(printed int) string {
	if len(c.Changes) == 0 {
		return "No number has moved."
	}
	text := fmt.Sprintf("Of %s numbers, %s moved, came or went.", whole(c.Numbers), whole(len(c.Changes)))
	if len(c.Changes) > printed {
		text += fmt.Sprintf(" These are the %d largest moves, against the usual size of their columns.", printed)
	}
	return text
}

func (c Comparison) onConclusions() string {
	if len(c.conclusions()) == 0 {
		return "No table has an interval that has crossed the value of no effect."
	}
	return "These limits are of intervals that have crossed the value of no effect, so a conclusion changes."
}

func whole(n int) string { return exhibit.Fixed(0)(float64(n)) }

// Text returns the comparison for a terminal. It is empty if nothing differs.
func (c Comparison) Text() string {
	var text strings.Builder
	for _, cause := range c.Causes {
		text.WriteString(cause + "\n")
	}
	if len(c.Changes) == 0 {
		return text.String()
	}
	if len(c.Causes) == 0 {
		text.WriteString("The inputs and the choices are the same.\n")
	}
	const printed = 20
	fmt.Fprintf(&text, "\n%s\n%s\n%s\n", c.onChanges(printed), List(c.Changes, printed).Grid.Text(), c.onConclusions())
	if changed := c.conclusions(); len(changed) > 0 {
		text.WriteString(List(changed, printed).Grid.Text())
		if len(changed) > printed {
			fmt.Fprintf(&text, "and %d more, which --format csv lists\n", len(changed)-printed)
		}
	}
	return text.String()
}

const replyTemplate = `+++
format = 1
title = "What changed between the two versions"
labels = { table = "Table R1" }
+++

# Inputs and choices

{{value "causes"}}

# Conclusions

{{value "conclusions"}}

{{if has "table:conclusions"}}{{exhibit "table:conclusions"}}{{end}}

# Numbers

{{value "changes"}}

{{if has "table:changes"}}{{exhibit "table:changes"}}{{end}}
`

// Document returns the comparison as one, for a reply to reviewers.
func (c Comparison) Document(format report.Format) ([]byte, error) {
	const printed = 100
	set := &exhibit.Set{Values: map[string]string{"causes": strings.Join(c.Causes, "\n"),
		"conclusions": c.onConclusions(), "changes": c.onChanges(printed)}}
	if len(c.Causes) == 0 {
		set.Values["causes"] = "The inputs and the choices are the same."
	}
	add := func(id, title string, changes []Change, printed int) {
		if t := List(changes, printed); len(changes) > 0 {
			t.ID, t.Title = id, title
			set.Exhibits = append(set.Exhibits, t)
		}
	}
	add("conclusions", "Intervals that have crossed the value of no effect", c.conclusions(), len(c.Changes))
	add("changes", "The numbers that moved, the largest first", c.Changes, printed)
	built, err := report.Build(report.Template{Name: "reply", Source: replyTemplate}, set,
		report.Options{Formats: []report.Format{format}})
	if err != nil {
		return nil, err
	}
	content, _ := built.File("supplement." + string(format))
	return content, nil
}
