package chart

import (
	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis/tidy"
)

// Chart says how to draw tidy data. Each method returns another chart, and [Chart.Figure] draws it:
//
//	chart.Of(rows).X("month").Y("p_score").Colour("sex").Facet("place").Bars().ZeroLine().Figure()
//
// Years and periods get an axis of time, and other names one of categories. With names on the vertical
// axis the marks lie on their side, as in a forest plot. The figure's CSV file has the rows that were drawn.
type Chart struct {
	// all are the rows of the file, and rows those that this chart draws.
	all, rows tidy.Frame
	x, y      direction
	colour    string
	palette   map[string]Style
	facet     []string
	marks     []mark
	under     []reference

	title, caption, panelTitle string
	// ifLopsided is added to the caption if the vertical axes have to be freed.
	ifLopsided         string
	columns            int
	width, panelHeight vg.Length
}

// direction is a column on an axis.
type direction struct {
	column        string
	label         *string
	isLog, isFree bool
	// axis stands in for the one that the column would get.
	axis *Axis
}

// Of starts a chart of the rows.
func Of(rows tidy.Frame) Chart { return Chart{all: rows, rows: rows} }

func (d direction) of(column string, label []string) direction {
	d.column, d.label = column, nil
	if len(label) > 0 {
		d.label = &label[0]
	}
	return d
}

// X puts a column on the horizontal axis, under its name or a label, which should give the unit.
func (c Chart) X(column string, label ...string) Chart {
	c.x = c.x.of(column, label)
	return c
}

// Y puts a column on the vertical axis.
func (c Chart) Y(column string, label ...string) Chart {
	c.y = c.y.of(column, label)
	return c
}

// Colour draws a series for each value of a column, with a legend. A sex has
// the same colour in every chart, and three or more ages or years go from light to dark.
func (c Chart) Colour(column string) Chart {
	c.colour = column
	return c
}

// Palette gives styles to the values of the Colour column, by their codes.
func (c Chart) Palette(styles map[string]Style) Chart {
	c.palette = styles
	return c
}

// Facet draws a panel for each value of the columns.
func (c Chart) Facet(columns ...string) Chart {
	c.facet = columns
	return c
}

// Where draws only the rows with one of the values, as for one of several charts that share their rows.
func (c Chart) Where(column string, values ...string) Chart {
	c.rows = c.rows.Where(column, values...)
	return c
}

// Sort orders the categories, series and panels as [tidy.Frame.Sort] orders their rows.
func (c Chart) Sort(columns ...string) Chart {
	c.rows = c.rows.Sort(columns...)
	return c
}

// LogX makes the horizontal axis logarithmic.
func (c Chart) LogX() Chart {
	c.x.isLog = true
	return c
}

// LogY makes the vertical axis logarithmic.
func (c Chart) LogY() Chart {
	c.y.isLog = true
	return c
}

// FreeX gives each panel a horizontal range of its own.
func (c Chart) FreeX() Chart {
	c.x.isFree = true
	return c
}

// FreeY gives each panel a vertical range of its own.
func (c Chart) FreeY() Chart {
	c.y.isFree = true
	return c
}

// FreeYIfLopsided frees the vertical axes if [Facets.IsLopsided] holds, and then adds a sentence to the caption.
func (c Chart) FreeYIfLopsided(sentence string) Chart {
	c.ifLopsided = sentence
	return c
}

// XAxis sets the horizontal axis, in place of the one that suits the column.
func (c Chart) XAxis(axis Axis) Chart {
	c.x.axis = &axis
	return c
}

// Title names the figure.
func (c Chart) Title(title string) Chart {
	c.title = title
	return c
}

// Caption says how to read the figure.
func (c Chart) Caption(caption string) Chart {
	c.caption = caption
	return c
}

// PanelTitle heads the one panel of a chart without facets.
func (c Chart) PanelTitle(title string) Chart {
	c.panelTitle = title
	return c
}

// Columns sets how many panels stand side by side.
func (c Chart) Columns(n int) Chart {
	c.columns = n
	return c
}

// PanelHeight sets the height of each panel, in points.
func (c Chart) PanelHeight(height vg.Length) Chart {
	c.panelHeight = height
	return c
}
