package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/fault"
)

// layers returns those of one panel: references first, and then each mark for each series.
func (p *painter) layers(panel tidy.Frame) []Layer {
	var under, over, rules []Layer
	for _, r := range p.under {
		under = append(under, r.layers(panel)...)
	}
	for _, m := range p.marks {
		switch m.shape {
		case zeroLine:
			rules = append(rules, Rule{Vertical: p.isSideways})
		case dashedRule:
			under = append(under, Rule{At: panel.First().Number(m.Column), Vertical: p.isSideways, Dashed: true})
		case diagonal:
			both := nothing.with(panel.Numbers(p.x.column)...).with(panel.Numbers(p.y.column)...)
			ends := []float64{both.low, both.high}
			under = append(under, Line{X: ends, Y: ends, Style: Neutral(), Width: 0.4})
		case tiles:
			over = append(over, p.tiles(panel, m))
		case labels:
			over = append(over, p.labels(panel, m))
		default:
			over = append(over, p.eachSeries(panel, m)...)
		}
	}
	if p.has(bars) {
		return slices.Concat(under, over, rules)
	}
	return slices.Concat(under, rules, over)
}

func (p *painter) eachSeries(panel tidy.Frame, m mark) []Layer {
	step := p.along.step(panel)
	if m.Where != nil {
		panel = panel.Filter(m.Where)
		fault.Check(panel.Err())
	}
	groups := []tidy.Frame{panel}
	if p.colour != "" {
		groups = panel.Groups(p.colour)
	}
	var layers []Layer
	for _, rows := range groups {
		index := 0
		if p.colour != "" {
			code := rows.First().Code(p.colour)
			index = slices.IndexFunc(p.series, func(s series) bool { return s.Code == code })
		}
		t := trace{mark: m, rows: rows, style: m.styleOr(p.series[index].style), step: step}
		t.Column = cmp.Or(m.Column, p.values.column)
		t.shift, t.room = p.dodge(m, index, step)
		layers = append(layers, p.layersOf(t)...)
	}
	return layers
}

// trace is one mark of one series in one panel.
type trace struct {
	mark
	rows  tidy.Frame
	style Style
	// step is the distance between positions, room the series' share of it, and shift where that share lies.
	step, room, shift float64
}

// dodge sets the series side by side where they would cover each other.
func (p *painter) dodge(m mark, index int, step float64) (shift, room float64) {
	n := float64(len(p.series))
	switch {
	case p.has(bars, boxes):
		room = 0.84 * step / n
	case p.along.places != nil && !p.has(lines):
		room = min(0.3, 0.75/n)
	}
	if m.shape == lines || m.shape == bands {
		return 0, room
	}
	shift = (float64(index) + 0.5 - n/2) * room
	if p.isSideways {
		shift = -shift
	}
	return shift, room
}

func (p *painter) layersOf(t trace) []Layer {
	if (t.shape == bands || t.shape == whiskers) && p.rows.Kind(t.Column) != tidy.Estimate {
		fault.Raise("the column %s has no interval to draw", t.Column)
	}
	switch t.shape {
	case boxes:
		return p.boxes(t)
	case steps:
		return []Layer{p.steps(t)}
	}
	e := p.estimates(t)
	x, y := e.At, e.Value
	if p.isSideways {
		x, y = y, x
	}
	switch t.shape {
	case lines:
		return []Layer{Line{X: x, Y: y, Style: t.style, Width: t.Size}}
	case bands:
		return []Layer{Band{X: x, Lower: e.Lower, Upper: e.Upper, Style: t.style}}
	case whiskers:
		return []Layer{Whiskers{At: e.At, Lower: e.Lower, Upper: e.Upper, Horizontal: p.isSideways, Style: t.style}}
	case stems:
		zeros := make([]float64, len(e.At))
		return []Layer{Whiskers{At: e.At, Lower: zeros, Upper: e.Value, Horizontal: p.isSideways, Style: t.style}}
	case bars:
		return []Layer{p.bars(t, e)}
	}
	if p.isSideways {
		t.Size = cmp.Or(t.Size, 1.4)
	}
	return []Layer{Points{X: x, Y: y, Style: t.style, Radius: t.Size}}
}

// estimates returns a trace's values. Those that are joined come in order, one at each position, and break at gaps.
func (p *painter) estimates(t trace) Estimates {
	rows := slices.Collect(t.rows.Rows())
	isJoined := t.shape == lines || t.shape == bands
	isSingle := isJoined || t.shape == bars
	byPosition := func(a, b tidy.Row) int { return cmp.Compare(p.along.of(a), p.along.of(b)) }
	if isSingle && !slices.IsSortedFunc(rows, byPosition) {
		slices.SortStableFunc(rows, byPosition)
	}
	var e Estimates
	for i, r := range rows {
		at := p.along.of(r) + t.shift
		if isSingle && i > 0 && at == e.At[len(e.At)-1] {
			together := t.rows.Filter(func(other tidy.Row) bool { return byPosition(r, other) == 0 })
			fault.Check(together.CheckSingle("use that as Colour or Facet"))
		}
		if isJoined && i > 0 && p.along.hasGap(rows[i-1], r, t.step) {
			e.Add(at, analysis.MissingEstimate())
		}
		e.Add(at, r.Estimate(t.Column))
	}
	return e
}

func (p *painter) bars(t trace, e Estimates) Layer {
	if !p.isSideways {
		return Bars{X: e.At, Y: e.Value, Width: t.room, Style: t.style}
	}
	var all blocks
	for i, at := range e.At {
		all = append(all, block{0, at - t.room/2, e.Value[i], at + t.room/2, t.style.Color})
	}
	return all
}

func (p *painter) boxes(t trace) []Layer {
	var layers []Layer
	for _, group := range t.rows.Groups(p.along.column) {
		at := p.along.of(group.First()) + t.shift
		layers = append(layers, boxOfWidth(at, min(0.9*t.room, boxWidth*t.step), group.Numbers(t.Column), t.style)...)
	}
	return layers
}

func (p *painter) steps(t trace) Layer {
	const openWidth = 5
	if p.along.kind != tidy.Age {
		fault.Raise("steps need age groups, and the column %s holds none", p.along.column)
	}
	line := Line{Style: t.style, Width: t.Size}
	for _, group := range t.rows.Groups(p.along.column) {
		fault.Check(group.CheckSingle("use that as Colour or Facet"))
		age, value := group.First().Value(p.along.column).Age, group.First().Number(t.Column)
		if age == analysis.AllAges || age == analysis.UnknownAge {
			fault.Raise("the age %s has no place among steps; leave it out with Filter", age)
		}
		if age.IsOpen() {
			age.To = age.From + openWidth
		}
		line.X = append(line.X, float64(age.From), float64(age.To))
		line.Y = append(line.Y, value, value)
	}
	return line
}

func (p *painter) labels(panel tidy.Frame, m mark) Layer {
	var l Labels
	for r := range panel.Rows() {
		l.X = append(l.X, p.along.of(r))
		l.Y = append(l.Y, r.Number(p.values.column))
		l.Texts = append(l.Texts, r.Label(m.text))
	}
	return l
}

// stripe greys a range of values across the panel.
type stripe struct {
	low, high float64
}

// DataRange implements [Layer].
func (s stripe) DataRange() (xmin, xmax, ymin, ymax float64) {
	return math.Inf(1), math.Inf(-1), s.low, s.high
}

// Plot implements [Layer].
func (s stripe) Plot(c draw.Canvas, p *plot.Plot) {
	_, toY := p.Transforms(&c)
	c.SetColor(Neutral().tint())
	c.Fill(box(c, c.Min.X, toY(s.low), c.Max.X, toY(s.high)))
}
