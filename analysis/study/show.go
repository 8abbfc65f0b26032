package study

import (
	"errors"
	"fmt"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Text has an exhibit's words, apart from its logic. Any of them may hold a {name} for [Text.With] to fill.
type Text struct {
	ID, Title, Caption string
}

// With returns the text with a value in place of {name}.
func (t Text) With(name string, value any) Text {
	fill := strings.NewReplacer("{"+name+"}", fmt.Sprint(value)).Replace
	return Text{fill(t.ID), fill(t.Title), fill(t.Caption)}
}

// Label gives the words to an exhibit. A caption that it has of its own comes after the text's.
func (t Text) Label(e exhibit.Exhibit) {
	info := e.About()
	info.ID = t.ID
	info.Title = t.Title
	info.Caption = strings.TrimSpace(t.Caption + " " + info.Caption)
}

// Tabulate returns a finished table.
func (d *Data) Tabulate(text Text, layout table.Layout, rows tidy.Frame, notes analysis.Notes) (*exhibit.Table, error) {
	t, err := layout.Of(rows)
	if err != nil {
		return nil, fmt.Errorf("table %s: %w", text.ID, err)
	}
	text.Label(t)
	d.Finish(t, notes)
	return t, nil
}

// Draw returns a finished figure. One without rows has a note in place of its drawing.
func (d *Data) Draw(text Text, declared chart.Declared, notes analysis.Notes) (*exhibit.Figure, error) {
	f, err := declared.Figure()
	switch {
	case errors.Is(err, chart.ErrNoRows):
		f.Notes = append(f.Notes, "There is nothing to draw.")
	case err != nil:
		return nil, fmt.Errorf("figure %s: %w", text.ID, err)
	}
	text.Label(f)
	d.Finish(f, notes)
	return f, nil
}

// Each makes an exhibit of each item, such as a figure for each age group.
func Each[T, E any](items []T, one func(position int, item T) (E, error)) ([]E, error) {
	all := make([]E, len(items))
	for i, item := range items {
		var err error
		if all[i], err = one(i, item); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Daggers marks the rows in which only the paper's interval excludes a value, such as zero for an excess.
func Daggers(paper, sound string, value float64) []table.Mark {
	return []table.Mark{{Sign: "†", If: func(r tidy.Row) bool {
		return r.Estimate(sound).Covers(value) && !r.Estimate(paper).Covers(value)
	}}}
}

// PlaceRows returns a row for each place, to derive columns on.
func PlaceRows(places []analysis.Place) tidy.Frame {
	rows := make([]struct{ Place analysis.Place }, len(places))
	for i, place := range places {
		rows[i].Place = place
	}
	return tidy.Of(rows)
}
