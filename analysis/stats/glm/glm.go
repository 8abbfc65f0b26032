// Package glm fits Poisson and quasi-Poisson regressions with the log link.
//
// It starts, iterates and stops as R's glm does, so the two agree in every
// printed digit, and not only in the limit.
package glm

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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
	smallestMean      = 0x1p-52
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
func (m Model) Fit() (*Fit, error) {
	if err := m.validate(); err != nil {
		return nil, err
	}
	s := newState(m)
	s.work()
	design := lsq.NewDesign(m.X, s.z, s.w)
	defer design.Release()
	defer states.Put(s)
	if len(design.Columns) == 0 {
		return nil, errors.New("glm: every column of X is zero on the rows in use")
	}
	fit := &Fit{Family: m.Family, Names: m.Names, Fitted: s.mu}
	beta, previous := make([]float64, len(design.Columns)), make([]float64, len(design.Columns))
	limit := m.MaxIterations
	if limit <= 0 {
		limit = defaultIterations
	}
	for deviance := s.deviance(); ; deviance = fit.Deviance {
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
		s.work()
		design.Load(s.z, s.w)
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
		for j, x := range m.X.RawRowView(i) {
			if !isFinite(x) {
				return fmt.Errorf("glm: row %d has %v in column %d", i+1, x, j+1)
			}
		}
	}
	return nil
}

func isFinite(x float64) bool { return x-x == 0 }

// state holds the vectors of the iteration.
type state struct {
	Model
	logY, eta, lastEta, mu, z, w []float64
}

var states = sync.Pool{New: func() any { return new(state) }}

func newState(m Model) *state {
	n, s := len(m.Y), states.Get().(*state)
	reuse := func(v []float64) []float64 { return slices.Grow(v[:0], n)[:n] }
	// The fit keeps mu.
	*s = state{m, reuse(s.logY), reuse(s.eta), reuse(s.lastEta), make([]float64, n), reuse(s.z), reuse(s.w)}
	if s.Offset == nil {
		s.Offset = make([]float64, n)
	}
	known := logsOfCounts()
	for i, y := range m.Y {
		if s.mu[i] = y + 0.1; y < float64(len(known)) && y == math.Trunc(y) {
			s.eta[i], s.logY[i] = known[int(y)][0], known[int(y)][1]
		} else {
			s.eta[i], s.logY[i] = startingLogs(y)
		}
	}
	return s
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

func (s *state) weight(i int) float64 {
	if s.Weights == nil {
		return 1
	}
	return s.Weights[i]
}

// work sets the working response and weights.
func (s *state) work() {
	n := len(s.Y)
	eta, offset, mu, z := s.eta[:n], s.Offset[:n], s.mu[:n], s.z[:n]
	for i, y := range s.Y {
		z[i] = eta[i] - offset[i] + (y-mu[i])/mu[i]
	}
	if copy(s.w, mu); s.Weights != nil {
		floats.Mul(s.w, s.Weights)
	}
}

func (s *state) deviance() float64 {
	n := len(s.Y)
	eta, logY, mu, weights := s.eta[:n], s.logY[:n], s.mu[:n], s.Weights
	var sum float64
	for i, y := range s.Y {
		if term := y*(logY[i]-eta[i]) - (y - mu[i]); weights == nil {
			sum += term
		} else if weights[i] > 0 {
			sum += weights[i] * term
		}
	}
	return 2 * sum
}

// stepTo moves to beta, or back towards previous until the deviance is finite.
func (s *state) stepTo(design *lsq.Design, beta, previous []float64) (deviance float64) {
	for range defaultIterations {
		s.eta, s.lastEta = s.lastEta, s.eta
		copy(s.eta, s.Offset)
		design.AddPredictions(s.eta, beta)
		s.updateMeans()
		if deviance = s.deviance(); isFinite(deviance) {
			break
		}
		for j := range beta {
			beta[j] = (beta[j] + previous[j]) / 2
		}
	}
	return deviance
}

// updateMeans sets mu to exp(eta). Most steps are small, and then the old mean times a short series is as exact, and quicker.
func (s *state) updateMeans() {
	const smallStep = 1.0 / 32 // the first term left out is below 10⁻¹⁶
	mu, last := s.mu[:len(s.eta)], s.lastEta[:len(s.eta)]
	for i, eta := range s.eta {
		if d := eta - last[i]; d < smallStep && d > -smallStep && math.Abs(eta) < 30 {
			d2 := d * d
			mu[i] += mu[i] * (d + d2*((1.0/2+d*(1.0/6))+d2*((1.0/24+d*(1.0/120))+d2*(1.0/720+d*(1.0/5040)))))
		} else if mu[i] = math.Exp(eta); mu[i] < smallestMean {
			mu[i] = smallestMean
		}
	}
}

func (s *state) summarise(fit *Fit, design *lsq.Design, beta []float64) {
	for i, y := range s.Y {
		if s.weight(i) > 0 {
			fit.Observations++
			residual := (y - s.mu[i]) / s.mu[i]
			fit.Pearson += s.w[i] * residual * residual
			fit.Boundary = fit.Boundary || s.mu[i] < 1e-8
		}
	}
	fit.ResidualDF = fit.Observations - len(beta)
	switch {
	case s.Family == Poisson:
		fit.Dispersion = 1
	case fit.ResidualDF > 0:
		fit.Dispersion = fit.Pearson / float64(fit.ResidualDF)
	default:
		fit.Dispersion = math.NaN()
	}
	_, p := s.X.Dims()
	fit.Coefficients, fit.unscaled, fit.Aliased = design.Expand(p, beta, 1)
	for _, j := range fit.Aliased {
		fit.Coefficients[j] = math.NaN()
	}
}
