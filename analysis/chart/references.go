package chart

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/tidy"
)

// reference gives the layers that lie under the marks of a panel, and its entry in the legend if it has a label.
type reference struct {
	layers func(panel tidy.Frame) []Layer
	key    Key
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
