package chart

import "example.org/graunt/analysis"

// Estimates collects a series with intervals, and gives the usual layers for it.
type Estimates struct {
	At, Value, Lower, Upper []float64
}

// Add appends the estimate at a position.
func (e *Estimates) Add(at float64, estimate analysis.Estimate) {
	e.At, e.Value = append(e.At, at), append(e.Value, estimate.Value)
	e.Lower, e.Upper = append(e.Lower, estimate.Lower), append(e.Upper, estimate.Upper)
}

// Ribbon returns a line in its band.
func (e *Estimates) Ribbon(style Style) []Layer {
	return []Layer{Band{e.At, e.Lower, e.Upper, style}, Line{X: e.At, Y: e.Value, Style: style}}
}

// Dots returns points with vertical whiskers.
func (e *Estimates) Dots(style Style) []Layer {
	return []Layer{Whiskers{e.At, e.Lower, e.Upper, false, style}, Points{X: e.At, Y: e.Value, Style: style}}
}

// Forest returns points with horizontal whiskers, with the positions on the vertical axis.
func (e *Estimates) Forest(style Style) []Layer {
	return []Layer{Whiskers{e.At, e.Lower, e.Upper, true, style}, Points{X: e.Value, Y: e.At, Style: style, Radius: 1.4}}
}
