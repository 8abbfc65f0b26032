// Package glm fits Poisson and quasi-Poisson regressions with the log link.
//
// It starts, iterates and stops as R's glm does, so the two agree in every
// printed digit, and not only in the limit.
package glm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis/internal/vector"
	"example.org/graunt/analysis/stats/internal/lsq"
)

// Family says how the variance follows the mean μ.
type Family int

// The families.
const (
	QuasiPoisson Family = iota // variance φμ, with the dispersion φ estimated
	Poisson                    // variance μ
)

func (f Family) String() string {
	if f == Poisson {
		return "Poisson"
	}
	return "quasi-Poisson"
}

const (
	defaultIterations = 25
	tolerance         = 1e-8
)

// Model is the regression log E[Y] = Offset + Xβ.
type Model struct {
	Family Family
	// X has a row for each observation. It needs its own column of ones for an intercept.
	X *mat.Dense
	// Y holds counts or rates: finite, and not negative.
	Y []float64
	// Offset and Weights are optional. A row of weight zero takes no part in the fit.
	Offset, Weights []float64
	// Names of the columns are optional.
	Names []string
	// MaxIterations is 25 if zero.
	MaxIterations int
}

// Fit finds the maximum-likelihood coefficients by iteratively reweighted least
// squares. Rank deficiency and failure to converge are not errors: see
// [Fit.Aliased], [Fit.Converged] and [Fit.Warnings].
func (m Model) Fit() (*Fit, error) { return NewDesign(m.X).Fit(m) }

// Design is a model matrix that is checked and laid out once, for any number of fits at a time.
type Design struct {
	x      *mat.Dense
	matrix *lsq.Matrix
	err    error
}

// NewDesign prepares x, which must not change afterwards. A fault in it is the error of [Design.Fit].
func NewDesign(x *mat.Dense) *Design {
	if x == nil || x.IsEmpty() {
		return &Design{}
	}
	n, _ := x.Dims()
	for i := range n {
		for j, value := range x.RawRowView(i) {
			if !isFinite(value) {
				return &Design{x: x, err: fmt.Errorf("glm: row %d has %v in column %d", i+1, value, j+1)}
			}
		}
	}
	return &Design{x: x, matrix: lsq.NewMatrix(x)}
}

// Fit is [Model.Fit] with the design as the model's X.
func (d *Design) Fit(m Model) (*Fit, error) { return d.FitInto(nil, m) }

// FitInto is [Design.Fit] with the memory of fitted, if that is large enough, for [Fit.Fitted].
func (d *Design) FitInto(fitted []float64, m Model) (*Fit, error) {
	return d.Refit(&Fit{Fitted: fitted}, m)
}

// Refit is [Design.Fit] in the memory of a fit that is done with, or of the zero one. It returns that fit.
func (d *Design) Refit(fit *Fit, m Model) (*Fit, error) {
	m.X = d.x
	if err := cmp.Or(m.validate(), d.err); err != nil {
		return nil, err
	}
	s := newState(m, fit.Fitted)
	defer states.Put(s)
	s.weigh()
	design := &s.design
	design.Reset(d.matrix, s.Z, s.w)
	if len(design.Columns) == 0 {
		return nil, errors.New("glm: every column of X is zero on the rows in use")
	}
	*fit = Fit{Family: m.Family, Names: m.Names, Fitted: s.Mu, Coefficients: fit.Coefficients, unscaled: fit.unscaled}
	beta, previous := s.coefficients(len(design.Columns))
	limit := m.MaxIterations
	if limit <= 0 {
		limit = defaultIterations
	}
	for deviance := s.deviance; ; deviance = fit.Deviance {
		fit.Iterations++
		copy(previous, beta)
		design.Solver.Solve(beta)
		if fit.Deviance = s.stepTo(design, beta, previous); !isFinite(fit.Deviance) {
			return nil, errors.New("glm: the fit diverged; check the scale of X and of the offset")
		}
		fit.Converged = math.Abs(fit.Deviance-deviance) < tolerance*(math.Abs(fit.Deviance)+0.1)
		if fit.Converged || fit.Iterations == limit {
			break
		}
		s.weigh()
		design.Load(s.Z, s.w)
	}
	s.summarise(fit, design, beta)
	return fit, nil
}

func (m Model) validate() error {
	if m.X == nil || len(m.Y) == 0 {
		return errors.New("glm: no observations")
	}
	n, p := m.X.Dims()
	if len(m.Y) != n || m.Offset != nil && len(m.Offset) != n || m.Weights != nil && len(m.Weights) != n {
		return fmt.Errorf("glm: X has %d rows, but there are %d responses, %d offsets and %d weights", n, len(m.Y), len(m.Offset), len(m.Weights))
	}
	if m.Names != nil && len(m.Names) != p {
		return fmt.Errorf("glm: %d names for %d columns", len(m.Names), p)
	}
	for i, y := range m.Y {
		switch {
		case !isFinite(y) || y < 0:
			return fmt.Errorf("glm: row %d has the response %v; leave out rows that are missing or negative", i+1, y)
		case m.Offset != nil && !isFinite(m.Offset[i]):
			return fmt.Errorf("glm: row %d has the offset %v; is its exposure zero or missing?", i+1, m.Offset[i])
		case m.Weights != nil && (!isFinite(m.Weights[i]) || m.Weights[i] < 0):
			return fmt.Errorf("glm: row %d has the weight %v", i+1, m.Weights[i])
		}
	}
	return nil
}

func isFinite(x float64) bool { return x-x == 0 }

// state holds the vectors of the iteration.
type state struct {
	model Model
	vector.Poisson
	w        []float64
	deviance float64
	design   lsq.Design
	betas    []float64
}

var states = sync.Pool{New: func() any { return new(state) }}

func newState(m Model, fitted []float64) *state {
	n, s := len(m.Y), states.Get().(*state)
	reuse := func(v []float64) []float64 { return vector.Resized(v, n) }
	s.Poisson = vector.Poisson{Y: m.Y, Offset: m.Offset, Weights: m.Weights,
		LogY: reuse(s.LogY), Eta: reuse(s.Eta), Z: reuse(s.Z), Mu: reuse(fitted)}
	s.model, s.w = m, reuse(s.w)
	if s.Offset == nil {
		s.Offset = make([]float64, n)
	}
	known := logsOfCounts()
	for i, y := range m.Y {
		if y < float64(len(known)) && y == float64(int(y)) {
			s.Eta[i], s.LogY[i] = known[int(y)][0], known[int(y)][1]
		} else {
			s.Eta[i], s.LogY[i] = startingLogs(y)
		}
	}
	s.deviance = s.Update()
	return s
}

// coefficients returns two sets of p zeros.
func (s *state) coefficients(p int) (beta, previous []float64) {
	s.betas = append(s.betas[:0], make([]float64, 2*p)...)
	return s.betas[:p], s.betas[p:]
}

func startingLogs(y float64) (eta, logY float64) {
	if y > 0 {
		logY = math.Log(y)
	}
	return math.Log(y + 0.1), logY
}

// logsOfCounts spares most rows their two logarithms.
var logsOfCounts = sync.OnceValue(func() *[2048][2]float64 {
	var logs [2048][2]float64
	for y := range logs {
		logs[y][0], logs[y][1] = startingLogs(float64(y))
	}
	return &logs
})

// weigh sets the working weights.
func (s *state) weigh() {
	copy(s.w, s.Mu)
	if s.Weights != nil {
		floats.Mul(s.w, s.Weights)
	}
}

// stepTo moves to beta, or back towards previous until the deviance is finite.
func (s *state) stepTo(design *lsq.Design, beta, previous []float64) (deviance float64) {
	for range defaultIterations {
		copy(s.Eta, s.Offset)
		design.AddPredictions(s.Eta, beta)
		if deviance = s.Update(); isFinite(deviance) {
			break
		}
		for j := range beta {
			beta[j] = (beta[j] + previous[j]) / 2
		}
	}
	return deviance
}

func (s *state) summarise(fit *Fit, design *lsq.Design, beta []float64) {
	var pearson float64
	observations, lowest := 0, math.Inf(1)
	for i, mu := range s.Mu {
		if s.Weights != nil && s.Weights[i] == 0 {
			continue
		}
		observations++
		residual := (s.Y[i] - mu) / mu
		pearson += s.w[i] * residual * residual
		if mu < lowest {
			lowest = mu
		}
	}
	fit.Observations, fit.Pearson, fit.Boundary = observations, pearson, lowest < 1e-8
	fit.ResidualDF = fit.Observations - len(beta)
	switch {
	case s.model.Family == Poisson:
		fit.Dispersion = 1
	case fit.ResidualDF > 0:
		fit.Dispersion = fit.Pearson / float64(fit.ResidualDF)
	default:
		fit.Dispersion = math.NaN()
	}
	_, p := s.model.X.Dims()
	fit.Coefficients = vector.Resized(fit.Coefficients, p)
	if fit.unscaled == nil {
		fit.unscaled = new(mat.SymDense)
	}
	fit.Aliased = design.Expand(fit.Coefficients, fit.unscaled, beta)
	for _, j := range fit.Aliased {
		fit.Coefficients[j] = math.NaN()
	}
}
