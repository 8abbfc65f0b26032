package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis"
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

// reference gives the layers that lie under the marks of a panel, and its entry in the legend if it has a label.
type reference struct {
	layers func(panel tidy.Frame) []Layer
	key    Key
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

func (c Chart) withReference(key Key, layers func(tidy.Frame) []Layer) Chart {
	c.under = append(slices.Clip(c.under), reference{layers, key})
	return c
}

// Rules draws reference lines in every panel.
func (c Chart) Rules(rules ...Rule) Chart {
	for _, rule := range rules {
		c = c.withReference(Key{}, func(tidy.Frame) []Layer { return []Layer{rule} })
	}
	return c
}

// ZeroLine draws the line at which the values are zero.
func (c Chart) ZeroLine() Chart {
	c.marks = append(slices.Clip(c.marks), mark{shape: zeroLine})
	return c
}

// RuleAt draws a dashed line at the value that a column has in each panel's first row.
func (c Chart) RuleAt(column string) Chart {
	return c.mark(dashedRule, []Mark{{Column: column}})
}

// Diagonal draws the line on which X and Y are equal.
func (c Chart) Diagonal() Chart {
	c.marks = append(slices.Clip(c.marks), mark{shape: diagonal})
	return c
}

// Stripe greys the values between two bounds, under a label in the legend.
func (c Chart) Stripe(label string, low, high float64) Chart {
	key := Key{Label: label, Style: Neutral(), Swatch: BandSwatch}
	return c.withReference(key, func(tidy.Frame) []Layer { return []Layer{stripe{low, high}} })
}

// Shade greys the dates that a function gives for each panel's first row, under a label in the legend.
func (c Chart) Shade(label string, dates func(tidy.Row) []analysis.DateRange) Chart {
	return c.withReference(Key{Label: label, Swatch: ShadeSwatch}, func(panel tidy.Frame) []Layer {
		return Shades(dates(panel.First()))
	})
}

// Shades greys the given dates on an axis of decimal years.
func Shades(ranges []analysis.DateRange) []Layer {
	layers := make([]Layer, len(ranges))
	for i, r := range ranges {
		layers[i] = Shade{From: analysis.DecimalYear(r.First), To: analysis.DecimalYear(r.Last.AddDate(0, 0, 1))}
	}
	return layers
}

// Mark changes what one kind of mark draws. Its zero value draws the chart's own values in its colours.
type Mark struct {
	// Column has the values, in place of the chart's.
	Column string
	// Where draws only the rows for which it holds.
	Where func(tidy.Row) bool
	// Style stands in for the chart's colours, and Key names it in the legend.
	Style Style
	Key   string
	// Size is the width of a line or the radius of a point.
	Size vg.Length
}

type shape uint8

const (
	lines shape = iota
	steps
	bands
	points
	whiskers
	stems
	bars
	boxes
	labels
	tiles
	zeroLine
	dashedRule
	diagonal
)

type mark struct {
	Mark
	shape shape
	// text is the column of a label, or the legend's name for the numbers of tiles.
	text string
}

// mark adds one for each of the options, or else a plain one.
func (c Chart) mark(s shape, options []Mark) Chart {
	if len(options) == 0 {
		options = []Mark{{}}
	}
	for _, option := range options {
		c.marks = append(slices.Clip(c.marks), mark{Mark: option, shape: s})
	}
	return c
}

// Lines joins the values. A missing value, or a period without a row, leaves a gap.
func (c Chart) Lines(options ...Mark) Chart { return c.mark(lines, options) }

// Steps draws each value across the width of its age group, on an axis of years of age.
func (c Chart) Steps(options ...Mark) Chart { return c.mark(steps, options) }

// Bands shades the intervals of estimates.
func (c Chart) Bands(options ...Mark) Chart { return c.mark(bands, options) }

// Points marks the values.
func (c Chart) Points(options ...Mark) Chart { return c.mark(points, options) }

// Forest draws estimates as points with whiskers.
func (c Chart) Forest(options ...Mark) Chart { return c.mark(whiskers, options).Points(options...) }

// Stems draws a line from zero to each value, and a point at its end.
func (c Chart) Stems(options ...Mark) Chart { return c.mark(stems, options).Points(options...) }

// Bars draws bars from zero, the series side by side.
func (c Chart) Bars(options ...Mark) Chart { return c.mark(bars, options) }

// Boxes draws a [Box] of the values at each position.
func (c Chart) Boxes(options ...Mark) Chart { return c.mark(boxes, options) }

// Labels names each point by a column.
func (c Chart) Labels(column string) Chart {
	c.marks = append(slices.Clip(c.marks), mark{shape: labels, text: column})
	return c
}

// Tiles draws a heat map of a column's numbers, with names or times on both axes.
func (c Chart) Tiles(column, label string) Chart {
	c.marks = append(slices.Clip(c.marks), mark{Mark: Mark{Column: column}, shape: tiles, text: label})
	return c
}

func (c Chart) has(shapes ...shape) bool {
	return slices.ContainsFunc(c.marks, func(m mark) bool { return slices.Contains(shapes, m.shape) })
}
