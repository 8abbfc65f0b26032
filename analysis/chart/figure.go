package chart

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/fault"
)

// Declared is a [Chart], or several that make one figure.
type Declared interface {
	// Figure draws it. With [ErrNoRows] it still returns the figure, which has its columns and no drawing.
	Figure() (*exhibit.Figure, error)
}

// ErrNoRows says that a chart has nothing to draw.
var ErrNoRows = errors.New("there are no rows to draw")

// Figure implements [Declared].
func (c Chart) Figure() (*exhibit.Figure, error) {
	return c.figure(func(info *exhibit.Info) exhibit.Drawing {
		facets := c.facets()
		if c.ifLopsided != "" && facets.IsLopsided() {
			facets.Y.Free = true
			info.Caption = strings.TrimSpace(info.Caption + " " + c.ifLopsided)
		}
		return facets
	})
}

func (c Chart) figure(draw func(*exhibit.Info) exhibit.Drawing) (f *exhibit.Figure, err error) {
	defer fault.Catch(&err)
	fault.Check(c.rows.Err())
	data, err := c.all.Data()
	fault.Check(err)
	info := exhibit.Info{ID: "chart", Title: c.title, Caption: c.caption, Data: data, Notes: c.all.Notes().Lines()}
	if c.all.Len() == 0 {
		return &exhibit.Figure{Info: info, Drawing: Rows{}}, errNoRows(c.all)
	}
	drawing := draw(&info)
	return &exhibit.Figure{Info: info, Drawing: drawing}, nil
}

func errNoRows(rows tidy.Frame) error {
	return fmt.Errorf("%w under the columns %s", ErrNoRows, strings.Join(rows.Columns(), ", "))
}

// Beside sets the panels of charts in one row, with the rows, title, legend and vertical axis of the first.
type Beside []Chart

// Figure implements [Declared].
func (b Beside) Figure() (*exhibit.Figure, error) {
	if len(b) == 0 {
		return nil, errors.New("there are no charts to draw")
	}
	return b[0].figure(func(*exhibit.Info) exhibit.Drawing {
		facets := b[0].FreeX().facets()
		for _, c := range b[1:] {
			facets.Panels = append(facets.Panels, c.facets().Panels...)
		}
		facets.Columns = len(facets.Panels)
		return facets
	})
}

// Stack sets rows of charts one below another, each with its own axes. The figure has the rows and title of the first.
type Stack [][]Chart

// Figure implements [Declared].
func (s Stack) Figure() (*exhibit.Figure, error) {
	if len(s) == 0 || len(s[0]) == 0 {
		return nil, errors.New("there are no charts to draw")
	}
	return s[0][0].figure(func(*exhibit.Info) exhibit.Drawing {
		rows := make(Rows, len(s))
		for i, charts := range s {
			for _, c := range charts {
				c.width = PageWidth / vg.Length(len(charts))
				rows[i] = append(rows[i], c.facets())
			}
		}
		return rows
	})
}

// painter turns a chart's rows into panels.
type painter struct {
	Chart
	// along is the axis of positions, and values the other. isSideways says that the first is the vertical one.
	along, values position
	isSideways    bool
	series        []series
	heat          heat
}

// series is one value of the Colour column.
type series struct {
	tidy.Name
	style Style
}

func (c Chart) facets() Facets {
	p := c.painter()
	facets := Facets{X: p.along.axis, Y: p.values.axis, Legend: p.legend(), Columns: c.columns, Width: c.width}
	facets.PanelHeight = c.panelHeight
	if p.isSideways {
		facets.X, facets.Y = facets.Y, facets.X
		facets.PanelHeight = cmp.Or(c.panelHeight, p.listHeight())
	}
	for _, rows := range c.rows.Groups(c.facet...) {
		title := cmp.Or(rows.First().Labels(c.facet...), c.panelTitle)
		facets.Panels = append(facets.Panels, Panel{Title: title, Layers: p.layers(rows)})
	}
	return facets
}

func (c Chart) painter() *painter {
	fault.Check(c.rows.Err())
	if c.x.column == "" || c.y.column == "" {
		fault.Raise("the chart needs an X and a Y, from the columns %s", strings.Join(c.rows.Columns(), ", "))
	}
	if !slices.ContainsFunc(c.marks, func(m mark) bool { return m.shape < zeroLine }) {
		fault.Raise("the chart has no marks; add Lines, Points, Bars, Forest, Boxes or Tiles")
	}
	p := &painter{Chart: c, isSideways: !c.rows.Kind(c.y.column).IsNumeric()}
	p.along, p.values = c.position(c.x, false), c.position(c.y, true)
	if p.isSideways {
		p.along, p.values = p.values, p.along
	}
	if c.has(tiles) {
		p.heat = c.newHeat()
	} else if !c.rows.Kind(p.values.column).IsNumeric() {
		fault.Raise("neither %s nor %s holds numbers; for a heat map use Tiles", c.x.column, c.y.column)
	}
	if p.isSideways && c.has(lines, steps, bands, boxes, labels) {
		fault.Raise("with %s on the vertical axis, use Points, Forest, Stems or Bars", c.y.column)
	}
	p.series = c.colours()
	return p
}

func (c Chart) colours() []series {
	if c.colour == "" {
		return []series{{style: Series(0)}}
	}
	const distinct = 5 // styles of Series
	groups, kind := c.rows.Groups(c.colour), c.rows.Kind(c.colour)
	all := make([]series, len(groups))
	for i, group := range groups {
		s := series{Name: tidy.Name{Code: group.First().Code(c.colour), Label: group.First().Label(c.colour)}}
		switch own, isGiven := c.palette[s.Code]; {
		case isGiven:
			s.style = own
		case kind == tidy.Sex:
			s.style = OfSex(analysis.Sex(s.Code))
		case kind.IsOrdered() && len(groups) > 2, len(groups) > distinct:
			s.style = Ordered(i, len(groups))
		default:
			s.style = Series(i)
		}
		all[i] = s
	}
	return all
}

func (p *painter) listHeight() vg.Length {
	n := len(p.along.axis.Ticks)
	if len(p.series) == 1 {
		return ListHeight(n)
	}
	return max(40, vg.Length(n)*(7+3*vg.Length(len(p.series))))
}

var swatches = map[shape]Swatch{
	lines: LineSwatch, steps: LineSwatch, bands: BandSwatch, boxes: BandSwatch, points: PointSwatch, bars: BarSwatch,
}

func (p *painter) legend() []Key {
	var own []Key
	var ofSeries Swatch
	for _, m := range p.marks {
		i := slices.IndexFunc(own, func(k Key) bool { return k.Label == m.Key })
		switch {
		case m.Key != "" && i < 0:
			own = append(own, Key{Label: m.Key, Style: m.styleOr(Series(0)), Swatch: swatches[m.shape]})
		case m.Key != "":
			own[i].Swatch |= swatches[m.shape]
		case !m.hasStyle():
			ofSeries |= swatches[m.shape]
		}
	}
	keys := p.heat.keys()
	for _, s := range p.series {
		if p.colour != "" {
			keys = append(keys, Key{Label: s.Label, Style: s.style, Swatch: ofSeries})
		}
	}
	keys = append(keys, own...)
	for _, r := range p.under {
		if r.key.Label != "" {
			keys = append(keys, r.key)
		}
	}
	return keys
}

func (m Mark) hasStyle() bool { return m.Style.Color.A != 0 }

func (m Mark) styleOr(style Style) Style {
	if m.hasStyle() {
		return m.Style
	}
	return style
}
