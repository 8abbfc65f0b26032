package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis/tidy"
)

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
