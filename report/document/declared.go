package document

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/suggest"
)

// declaration is what a template says of a further table or chart, made of another exhibit's rows.
type declaration struct {
	From    string `toml:"from"`
	Title   string `toml:"title"`
	Caption string `toml:"caption"`
	// Where has for each column a value to keep, or a list of them.
	Where map[string]any `toml:"where"`
	Sort  []string       `toml:"sort"`
}

type declaredTable struct {
	declaration
	Down     []string          `toml:"down"`
	Across   []string          `toml:"across"`
	Cells    []string          `toml:"cells"`
	Headings map[string]string `toml:"headings"`
	Decimals map[string]int    `toml:"decimals"`
	Interval string            `toml:"interval"`
}

type declaredChart struct {
	declaration
	X      string   `toml:"x"`
	Y      string   `toml:"y"`
	XLabel string   `toml:"x_label"`
	YLabel string   `toml:"y_label"`
	Colour string   `toml:"colour"`
	Facet  []string `toml:"facet"`
	Marks  []string `toml:"marks"`
}

// declare gives the composer a set with the template's own tables and charts.
func (c *composer) declare() error {
	set := *c.set
	set.Exhibits = slices.Clone(set.Exhibits)
	c.set = &set
	for _, id := range slices.Sorted(maps.Keys(c.front.Tables)) {
		t := c.front.Tables[id]
		if err := c.addDeclared(id, t.declaration, t.of); err != nil {
			return c.errorNear("tables."+id, fmt.Errorf("table %s: %w", id, err))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(c.front.Figures)) {
		f := c.front.Figures[id]
		if err := c.addDeclared(id, f.declaration, f.of); err != nil {
			return c.errorNear("figures."+id, fmt.Errorf("figure %s: %w", id, err))
		}
	}
	return nil
}

func (c *composer) addDeclared(id string, d declaration, build func(tidy.Frame) (exhibit.Exhibit, error)) error {
	var known []string
	for _, e := range c.set.Exhibits {
		known = append(known, exhibit.Reference(e))
	}
	at := slices.Index(known, d.From)
	if at < 0 || c.set.Exhibits[at].About().Data == nil {
		return fmt.Errorf("from must name an exhibit with numbers, and %q is none; %s",
			d.From, suggest.Hint(d.From, known))
	}
	source := c.set.Exhibits[at].About()
	rows := d.rowsOf(source.Data)
	e, err := build(rows)
	if err != nil {
		return err
	}
	notes := source.Notes
	if chosen, err := rows.Data(); err == nil && source.NotesOn != nil {
		notes = source.NotesOn(chosen)
	}
	info := e.About()
	info.ID, info.Stamp = id, source.Stamp
	info.Notes = slices.Concat(notes, info.Notes)
	if slices.Contains(known, exhibit.Reference(e)) {
		return errors.New("the study has one of that name; choose another")
	}
	var errTitle error
	info.Title, errTitle = c.plain(d.Title)
	info.Caption, err = c.plain(d.Caption)
	c.set.Exhibits = append(c.set.Exhibits, e)
	c.declared = append(c.declared, e)
	return errors.Join(errTitle, err)
}

func (d declaration) rowsOf(data *exhibit.Data) tidy.Frame {
	rows := tidy.FromData(data)
	for _, column := range slices.Sorted(maps.Keys(d.Where)) {
		list, isList := d.Where[column].([]any)
		if !isList {
			list = []any{d.Where[column]}
		}
		values := make([]string, len(list))
		for i, value := range list {
			values[i] = fmt.Sprint(value)
		}
		rows = rows.Where(column, values...)
	}
	if len(d.Sort) > 0 {
		return rows.Sort(d.Sort...)
	}
	return rows
}

var intervals = map[string]table.Interval{"": table.Beside, "beside": table.Beside, "below": table.Below, "none": 0}

func (t declaredTable) of(rows tidy.Frame) (exhibit.Exhibit, error) {
	interval, ok := intervals[t.Interval]
	switch {
	case !ok:
		return nil, fmt.Errorf("there is no interval %q; choose beside, below or none", t.Interval)
	case len(t.Cells) == 0:
		return nil, errors.New("name the columns to print under cells")
	case rows.Err() != nil:
		return nil, rows.Err()
	}
	layout := table.Layout{Down: t.Down, Across: t.Across}
	if rows.Has("suppressed") {
		layout.Withheld = func(r tidy.Row) bool { return r.Code("suppressed") != "" }
	}
	for _, column := range t.Cells {
		cell := table.Cell{Column: column, Heading: t.Headings[column]}
		if decimals, ok := t.Decimals[column]; ok {
			cell.Format = exhibit.Fixed(max(0, min(decimals, 12)))
		}
		if rows.Has(column) && rows.Kind(column) == tidy.Estimate {
			cell.Interval = interval
		}
		layout.Cells = append(layout.Cells, cell)
	}
	for _, column := range slices.AppendSeq(slices.Collect(maps.Keys(t.Headings)), maps.Keys(t.Decimals)) {
		if !slices.Contains(t.Cells, column) {
			return nil, fmt.Errorf("%q has a heading or decimals, and is not among the cells", column)
		}
	}
	return layout.Of(rows)
}

var marks = map[string]func(chart.Chart) chart.Chart{
	"lines":  func(c chart.Chart) chart.Chart { return c.Lines() },
	"bands":  func(c chart.Chart) chart.Chart { return c.Bands() },
	"steps":  func(c chart.Chart) chart.Chart { return c.Steps() },
	"points": func(c chart.Chart) chart.Chart { return c.Points() },
	"forest": func(c chart.Chart) chart.Chart { return c.Forest() },
	"bars":   func(c chart.Chart) chart.Chart { return c.Bars() },
	"zero":   chart.Chart.ZeroLine,
	"free-y": chart.Chart.FreeY,
}

func (d declaredChart) of(rows tidy.Frame) (exhibit.Exhibit, error) {
	if d.X == "" || d.Y == "" || len(d.Marks) == 0 {
		return nil, errors.New("a figure needs x, y and marks")
	}
	c := chart.Of(rows).X(d.X).Y(d.Y)
	if d.XLabel != "" {
		c = c.X(d.X, d.XLabel)
	}
	if d.YLabel != "" {
		c = c.Y(d.Y, d.YLabel)
	}
	if d.Colour != "" {
		c = c.Colour(d.Colour)
	}
	if len(d.Facet) > 0 {
		c = c.Facet(d.Facet...)
	}
	for _, name := range d.Marks {
		if marks[name] == nil {
			return nil, fmt.Errorf("there is no mark %q; %s", name,
				suggest.Hint(name, slices.Collect(maps.Keys(marks))))
		}
		c = marks[name](c)
	}
	return c.Figure()
}
