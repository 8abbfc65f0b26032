// Package trend fits annual percent changes with joinpoints, as NCI's Joinpoint program does with its weighted BIC.
package trend

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
)

// Point is one year's rate, with its standard error.
type Point struct {
	Year     int
	Rate, SE float64
}

// Segment is a run of years with one annual percent change.
type Segment struct {
	analysis.Years
	// Change has a 95% interval that ignores the search for the joinpoints.
	Change analysis.Estimate
}

// Fit is an unbroken line through the logarithms of some rates.
type Fit struct {
	Points []Point
	// Fitted has the line's rate for each point.
	Fitted   []float64
	Segments []Segment
	// Average is that of the segments over the whole span.
	Average Segment
}

// Joinpoints are the least and the most that a line may have.
type Joinpoints struct{ Least, Most int }

// MostJoinpoints is the limit on any line.
const MostJoinpoints = 9

// Usual returns the range for so many years: from none to one for each five beyond the first two, and at most five.
func Usual(years int) Joinpoints { return Joinpoints{0, min(max(years-2, 0)/5, 5)} }

// series has the years from the first, the logarithms of the rates less their mean, and the weights.
type series struct{ x, y, w []float64 }

func (s series) part(from, to int) series { return series{s.x[from:to], s.y[from:to], s.w[from:to]} }

// New fits ln(rate) by least squares with the weights (rate/SE)². For each number of joinpoints it finds the best
// placement exactly, with two other years before, between and after them, and it keeps the number with the least
// weighted BIC (Kim et al., J Appl Stat 2023;50:1992). The years must follow one another, with positive rates and errors.
func New(points []Point, joinpoints Joinpoints) (*Fit, error) {
	n := len(points)
	if needed := 3*joinpoints.Least + 3; n < needed {
		return nil, fmt.Errorf("%d years are too few; a line with %d joinpoints needs %d", n, joinpoints.Least, needed)
	}
	var s series
	for i, p := range points {
		if p.Year != points[0].Year+i || !(p.Rate > 0 && p.SE > 0) || math.IsInf(p.Rate+p.SE, 0) {
			return nil, errors.New("a year's rate or its error is zero or missing")
		}
		s.x, s.y, s.w = append(s.x, float64(i)), append(s.y, math.Log(p.Rate)), append(s.w, square(p.Rate/p.SE))
	}
	mean := stat.Mean(s.y, s.w)
	floats.AddConst(-mean, s.y)
	var best []int
	least := math.Inf(1)
	for k, at := range s.placements(min(joinpoints.Most, (n-3)/3)) {
		if score := s.weightedBIC(at); k >= joinpoints.Least && score < least {
			best, least = at, score
		}
	}
	slopes, fitted, _ := s.brokenLine(best)
	fit := &Fit{Points: points}
	for _, y := range fitted {
		fit.Fitted = append(fit.Fitted, math.Exp(y+mean))
	}
	fit.setChanges(slopes, s.slopeVariances(best), best)
	return fit, nil
}

// brokenLine fits one that bends at some positions.
func (s series) brokenLine(at []int) (slopes, fitted []float64, squares float64) {
	design, y := mat.NewDense(len(s.x), 2+len(at), nil), mat.NewVecDense(len(s.x), nil)
	for i, x := range s.x {
		row := design.RawRowView(i)
		row[0], row[1] = 1, x-s.x[0]
		for k, bend := range at {
			row[2+k] = max(0, x-s.x[bend])
		}
		floats.Scale(math.Sqrt(s.w[i]), row)
		y.SetVec(i, math.Sqrt(s.w[i])*s.y[i])
	}
	var coefficients mat.VecDense
	_ = coefficients.SolveVec(design, y) // each segment has years of its own, so it warns only of lost digits
	for i := range s.x {
		fitted = append(fitted, mat.Dot(design.RowView(i), &coefficients)/math.Sqrt(s.w[i]))
		squares += s.w[i] * square(s.y[i]-fitted[i])
	}
	changes := coefficients.RawVector().Data[1:]
	return floats.CumSum(changes, changes), fitted, squares
}

func (s series) weightedBIC(at []int) float64 {
	rounding := 1e-20 * floats.Sum(s.w)
	squares := func(part series, at ...int) float64 {
		_, _, sum := part.brokenLine(at)
		return max(sum, rounding)
	}
	edges, gain := slices.Concat([]int{-1}, at, []int{len(s.x) - 1}), 0.0
	for i, bend := range at {
		near := s.part(edges[i]+1, edges[i+2]+1)
		gain = max(gain, 1-squares(near, bend-edges[i]-1)/squares(near))
	}
	n := float64(len(s.x))
	return math.Log(squares(s, at...)/n) + ((2+gain)*float64(len(at))+2)*math.Log(n)/n
}

// slopeVariances come from a separate line for each segment, without the joinpoints' own years.
func (s series) slopeVariances(at []int) (variances []float64) {
	edges, pooled := slices.Concat([]int{-1}, at, []int{len(s.x)}), 0.0
	for i := range len(at) + 1 {
		own := s.part(edges[i]+1, edges[i+1])
		_, _, squares := own.brokenLine(nil)
		pooled += squares
		variances = append(variances, 1/(stat.PopVariance(own.x, own.w)*floats.Sum(own.w)))
	}
	floats.Scale(pooled/float64(len(s.x)-3*len(at)-2), variances)
	return variances
}

func (f *Fit) setChanges(slopes, variances []float64, at []int) {
	n, first := len(f.Points), f.Points[0].Year
	student := distuv.StudentsT{Sigma: 1, Nu: float64(n - 3*len(at) - 2)}.Quantile(0.975)
	segment := func(from, to int, slope, halfWidth float64) Segment {
		change := analysis.Estimate{Value: math.Expm1(slope), Lower: math.Expm1(slope - halfWidth),
			Upper: math.Expm1(slope + halfWidth)}
		return Segment{analysis.Years{First: first + from, Last: first + to}, change.Times(100)}
	}
	ends := slices.Concat([]int{0}, at, []int{n - 1})
	var slope, variance float64
	for i := range slopes {
		f.Segments = append(f.Segments, segment(ends[i], ends[i+1], slopes[i], student*math.Sqrt(variances[i])))
		share := float64(ends[i+1]-ends[i]) / float64(n-1)
		slope, variance = slope+share*slopes[i], variance+share*share*variances[i]
	}
	if f.Average = f.Segments[0]; len(at) > 0 {
		f.Average = segment(0, n-1, slope, analysis.Z95*math.Sqrt(variance))
	}
}

func square(x float64) float64 { return x * x }
