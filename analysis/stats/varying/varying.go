// Package varying fits regressions whose coefficients drift over time, by
// local-constant kernel regression.
package varying

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/internal/lsq"
	"example.org/graunt/analysis/stats/internal/search"
)

// Fit holds the coefficients at each row's time.
type Fit struct {
	// Bandwidth is the kernel's half-width, as a share of the series' length.
	Bandwidth float64
	// Coefficients and StandardErrors have a row for each row of the frame. The
	// errors take the residuals as independent, and ignore the smoothing's bias.
	Coefficients, StandardErrors *mat.Dense
}

// New fits the frame, whose rows are in order of time: row i of n is at i/n. Each
// time has a least-squares fit with the triweight kernel (1 − u²)³. A bandwidth of
// 0 is chosen by leave-one-out cross-validation, between 5/n and 20.
func New(frame design.Frame, bandwidth float64) (*Fit, error) {
	if err := frame.Validate(); err != nil {
		return nil, err
	}
	n, p := frame.X.Dims()
	l := local{frame, lsq.New(p), make([]float64, p)}
	if bandwidth == 0 {
		bandwidth, _ = search.Minimise(l.crossValidate, search.Geometric(min(5/float64(n), 1), 20, 24), 10)
	}
	f := &Fit{Bandwidth: bandwidth, Coefficients: mat.NewDense(n, p, nil), StandardErrors: mat.NewDense(n, p, nil)}
	var squares, used float64
	var influence mat.VecDense
	for t := range n {
		if !(bandwidth > 0) || !l.fitAt(t, bandwidth, -1) {
			return nil, errors.New("the terms cannot be told apart at some times; a variable may be constant, or the bandwidth too small")
		}
		f.Coefficients.SetRow(t, l.beta)
		squares += l.residual(t) * l.residual(t)
		inverse, variances := l.solver.Inverse(), f.StandardErrors.RawRowView(t)
		for i := range n {
			if w := l.weight(t, i, bandwidth); w > 0 {
				influence.MulVec(inverse, frame.X.RowView(i))
				for j, v := range influence.RawVector().Data {
					variances[j] += w * w * v * v
				}
			}
		}
		used += mat.Inner(frame.X.RowView(t), inverse, frame.X.RowView(t))
	}
	f.StandardErrors.Apply(func(_, _ int, v float64) float64 { return math.Sqrt(v * squares / (float64(n) - used)) }, f.StandardErrors)
	return f, nil
}

type local struct {
	design.Frame
	solver *lsq.Solver
	beta   []float64
}

func (l local) weight(t, i int, bandwidth float64) float64 {
	u := float64(i-t) / float64(len(l.Y)) / bandwidth
	v := max(0, 1-u*u)
	return v * v * v
}

// fitAt reports whether the rows near t, without the one left out, determine the coefficients.
func (l local) fitAt(t int, bandwidth float64, leftOut int) bool {
	l.solver.Reset()
	for i, y := range l.Y {
		if w := l.weight(t, i, bandwidth); w > 0 && i != leftOut {
			l.solver.Add(0, l.X.RawRowView(i), y, w)
		}
	}
	l.solver.Solve(l.beta)
	return l.solver.FirstAliased() < 0
}

func (l local) residual(t int) float64 { return l.Y[t] - floats.Dot(l.X.RawRowView(t), l.beta) }

func (l local) crossValidate(bandwidth float64) float64 {
	var squares float64
	for t := range l.Y {
		if !l.fitAt(t, bandwidth, t) {
			return math.Inf(1)
		}
		squares += l.residual(t) * l.residual(t)
	}
	return squares
}
