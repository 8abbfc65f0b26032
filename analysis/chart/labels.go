package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Labels names points. Each text takes the nearest spot where it covers no
// point, no other text and no leader; one that had to move far gets a leader line.
type Labels struct {
	X, Y  []float64
	Texts []string
}

// DataRange implements [Layer].
func (l Labels) DataRange() (xmin, xmax, ymin, ymax float64) { return Line{X: l.X, Y: l.Y}.DataRange() }

func around(centre vg.Point, halfWidth, halfHeight vg.Length) vg.Rectangle {
	half := vg.Point{X: halfWidth, Y: halfHeight}
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

func meet(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// Plot implements [Layer].
func (l Labels) Plot(c draw.Canvas, p *plot.Plot) {
	const pointRoom, halfHeight, nearby = 2.4, 3.6, 6
	points := placed(&c, p, l.X, l.Y)
	var taken, texts []vg.Rectangle
	for _, point := range points {
		taken = append(taken, around(point, pointRoom, pointRoom))
	}
	for i, point := range points {
		if !isPlaced(point) {
			continue
		}
		halfWidth := tickText.width(l.Texts[i])/2 + 0.8
		for attempt := range 16 * 60 {
			// Directions go right, left, and then ever nearer to up and down.
			distance, turn := vg.Length(3+3*(attempt/16)), attempt%16
			sin, cos := math.Sincos(math.Pi * (float64(turn%2) + float64((turn/2+1)/2*(1-2*(turn/2%2)))/8))
			tip := point.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(distance))
			edge := max(math.Abs(cos), math.Abs(sin))
			area := around(tip.Add(vg.Point{X: halfWidth * vg.Length(cos/edge), Y: halfHeight * vg.Length(sin/edge)}), halfWidth, halfHeight)
			var leader []vg.Rectangle
			for along := vg.Length(3); distance > nearby && along < distance; along += 1.5 {
				leader = append(leader, around(point.Add(tip.Sub(point).Scale(along/distance)), 0.4, 0.4))
			}
			if !c.Contains(area.Min) || !c.Contains(area.Max) || anyMeet(taken, area) || anyMeet(texts, leader...) {
				continue
			}
			if len(leader) > 0 {
				c.StrokeLines(draw.LineStyle{Color: axisGrey, Width: 0.3}, []vg.Point{point, tip})
			}
			tickText.draw(c, area.Min.X+halfWidth, area.Min.Y+halfHeight-tickText.halfCap(), 0.5, l.Texts[i])
			taken, texts = append(append(taken, area), leader...), append(texts, area)
			break
		}
	}
}

func anyMeet(taken []vg.Rectangle, wanted ...vg.Rectangle) bool {
	for _, a := range taken {
		for _, b := range wanted {
			if meet(a, b) {
				return true
			}
		}
	}
	return false
}
