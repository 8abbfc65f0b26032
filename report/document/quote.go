package document

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/suggest"
)

// cell quotes one number of an exhibit, in the row that some labels name.
func (c *composer) cell(reference, column string, labels ...string) (string, error) {
	v, format, err := c.lookUp(reference, column, labels)
	return c.token(insert{text: Literal(format(v.Value))}), err
}

// estimate is cell with the number's interval.
func (c *composer) estimate(reference, column string, labels ...string) (string, error) {
	v, format, err := c.lookUp(reference, column, labels)
	if err == nil && (math.IsNaN(v.Lower) || v.Lower == 0 && v.Upper == 0 && v.Value != 0) {
		err = fmt.Errorf("the column %s has no interval; quote it with cell", column)
	}
	text := fmt.Sprintf("%s (95%% interval %s to %s)", format(v.Value), format(v.Lower), format(v.Upper))
	return c.token(insert{text: Literal(text)}), err
}

func (c *composer) lookUp(reference, column string, labels []string) (v tidy.Value, format exhibit.Format, err error) {
	format = exhibit.Fixed(0)
	parts, err := c.known(reference)
	if err != nil {
		return v, format, err
	}
	err = fmt.Errorf("%s has no numbers", reference)
	// Of a table in several forms, the first that has the row serves.
	for _, e := range parts {
		if e.About().Data == nil {
			continue
		}
		rows := tidy.FromData(e.About().Data)
		if v, err = valueIn(rows, column, labels); err == nil {
			return v, formatOf(e, rows.Numbers(column), v.Value), nil
		}
	}
	return v, format, fmt.Errorf("%s: %w", reference, err)
}

func valueIn(rows tidy.Frame, column string, labels []string) (v tidy.Value, err error) {
	for _, limit := range []string{"lower", "upper"} {
		if strings.HasSuffix(column, limit) && !rows.Has(column) {
			return v, fmt.Errorf("%s is a limit, which estimate quotes with its value", column)
		}
	}
	if !rows.Has(column) || !rows.Kind(column).IsNumeric() {
		numeric := slices.DeleteFunc(rows.Columns(), func(name string) bool { return !rows.Kind(name).IsNumeric() })
		return v, fmt.Errorf("there is no column of numbers %q; %s", column, suggest.Hint(column, numeric))
	}
	row, err := rowIn(rows, labels)
	if err != nil {
		return v, err
	}
	if v = row.Value(column); v.IsMissing() {
		return v, fmt.Errorf("the %s of that row is missing or suppressed", column)
	}
	return v, nil
}

// rowIn takes labels such as Quebec or place=Quebec. A column that none names is taken at its total.
func rowIn(rows tidy.Frame, labels []string) (tidy.Row, error) {
	for _, label := range labels {
		columns, value := rows.Columns(), label
		if name, rest, isNamed := strings.Cut(label, "="); isNamed && rows.Has(name) {
			columns, value = []string{name}, rest
		} else {
			columns = slices.DeleteFunc(columns, func(name string) bool { return rows.Kind(name).IsNumeric() })
		}
		matching := rows.Filter(func(r tidy.Row) bool {
			return slices.ContainsFunc(columns, func(name string) bool { return isCalled(r, name, value) })
		})
		if matching.Len() == 0 {
			return tidy.Row{}, fmt.Errorf("no row has the label %q; %s", label,
				suggest.Hint(value, labelsOf(rows, columns)))
		}
		rows = matching
	}
	for _, name := range rows.Varying() {
		isTotal := func(r tidy.Row) bool {
			return r.Code(name) == "total" || r.Code(name) == string(analysis.AllPlaces) ||
				analysis.Own{Name: name, Value: r.Code(name)}.IsTotal()
		}
		if totals := rows.Filter(isTotal); !rows.Kind(name).IsNumeric() && totals.Len() > 0 {
			rows = totals
		}
	}
	if rows.Len() == 0 {
		return tidy.Row{}, errors.New("it has no rows")
	}
	if rows.Len() > 1 {
		varying := slices.DeleteFunc(rows.Varying(), func(name string) bool { return rows.Kind(name).IsNumeric() })
		return tidy.Row{}, fmt.Errorf("%d rows have these labels; add one of %s", rows.Len(),
			analysis.FirstFew(labelsOf(rows, varying[:min(1, len(varying))]), 6))
	}
	return rows.First(), nil
}

func isCalled(r tidy.Row, column, label string) bool {
	folded := func(text string) string { return analysis.FoldLabel(strings.ReplaceAll(text, "–", "-")) }
	return folded(r.Code(column)) == folded(label) || folded(r.Label(column)) == folded(label)
}

func labelsOf(rows tidy.Frame, columns []string) (labels []string) {
	for _, name := range columns {
		for _, group := range rows.Groups(name) {
			labels = append(labels, group.First().Label(name))
		}
	}
	return labels
}

// formatOf returns the one in which a table prints most of a column, so that prose and table agree.
func formatOf(e exhibit.Exhibit, column []float64, value float64) exhibit.Format {
	isPrinted := map[string]bool{}
	if t, isTable := e.(*exhibit.Table); isTable {
		for _, line := range t.Grid.Lines {
			for _, cell := range line.Cells {
				first, _, _ := strings.Cut(strings.TrimLeft(cell.Text, "†‡ "), " ")
				isPrinted[first] = true
			}
		}
	}
	best, most := exhibit.Fitting(value), 0
	for decimals := range 5 {
		format, found := exhibit.Fixed(decimals), map[string]bool{}
		for _, x := range column {
			if text := format(x); isPrinted[text] && !math.IsNaN(x) {
				found[text] = true
			}
		}
		if len(found) >= max(most, 1) {
			best, most = format, len(found)
		}
	}
	return best
}

// assumes warns if the choices no longer fit prose that was written for them.
func (c *composer) assumes(names ...string) (string, error) {
	for _, name := range names {
		holds, err := c.has(name)
		if err != nil {
			return "", err
		}
		warning := c.errorNear("{{assumes", fmt.Errorf("the methods were written for %q, which no longer holds, so "+
			"they may be untrue. Correct them, or take them from a new graunt init; then mend this line", name)).Error()
		if !holds && !slices.Contains(c.warnings, warning) {
			c.warnings = append(c.warnings, warning)
		}
	}
	return "", nil
}
