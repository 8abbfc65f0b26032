// Package lsq solves weighted least squares by Gentleman's Givens rotations
// without square roots. It is as stable as gonum's Householder QR, and takes
// one row at a time, so a row costs only its band of non-zero columns: a spline
// with 60 knots is then hardly dearer than a straight line.
package lsq

import (
	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis/internal/vector"
)

// aliasTolerance is the share of a column's length that must remain once the
// columns before it are projected out, as in R's lm.
const aliasTolerance = 1e-7

// Solver holds the factorisation X'WX = R'DR, with R unit upper triangular.
type Solver struct {
	p        int
	d, theta []float64
	r        []float64 // p × p, by rows
	ends     []int     // of the non-zero part of each row of r
	row      []float64
}

// New returns a solver for p columns.
func New(p int) *Solver {
	s := new(Solver)
	s.resize(p)
	return s
}

// resize keeps the solver's memory where that is large enough.
func (s *Solver) resize(p int) {
	s.p, s.ends = p, vector.Resized(s.ends, p)
	s.d, s.theta = vector.Resized(s.d, p), vector.Resized(s.theta, p)
	s.row, s.r = vector.Resized(s.row, p), vector.Resized(s.r, p*p)
}

// Reset forgets all rows.
func (s *Solver) Reset() {
	clear(s.d)
	clear(s.theta)
	clear(s.r)
	clear(s.ends)
}

// Add takes in one observation y with weight w. Its predictors are x in the
// columns from start on, and zero in the others.
func (s *Solver) Add(start int, x []float64, y, w float64) {
	row, end := s.row, start+len(x)
	copy(row[start:], x)
	for j := start; j < end && w > 0; j++ {
		xj := row[j]
		if xj == 0 {
			continue
		}
		if s.ends[j] > end {
			clear(row[end:s.ends[j]])
			end = s.ends[j]
		}
		s.ends[j] = end
		d := s.d[j] + w*xj*xj
		if d == 0 {
			continue
		}
		cos, sin := s.d[j]/d, w*xj/d
		w, s.d[j] = w*cos, d
		r, rest := s.r[j*s.p+j+1:j*s.p+end], row[j+1:end]
		for k, xk := range rest {
			rest[k], r[k] = xk-xj*r[k], cos*r[k]+sin*xk
		}
		y, s.theta[j] = y-xj*s.theta[j], cos*s.theta[j]+sin*y
	}
}

// FirstAliased returns the first column that those before it determine, or -1.
// Later columns cannot be judged until it is removed.
func (s *Solver) FirstAliased() int {
	for j, d := range s.d {
		squaredLength := d
		for i := range j {
			squaredLength += s.d[i] * s.r[i*s.p+j] * s.r[i*s.p+j]
		}
		if d <= aliasTolerance*aliasTolerance*squaredLength {
			return j
		}
	}
	return -1
}

// Solve writes the coefficients to beta.
func (s *Solver) Solve(beta []float64) {
	for j := s.p - 1; j >= 0; j-- {
		sum, r := s.theta[j], s.r[j*s.p:][:s.ends[j]]
		for k := j + 1; k < len(r); k++ {
			sum -= r[k] * beta[k]
		}
		beta[j] = sum
	}
}

// Inverse returns (X'WX)⁻¹.
func (s *Solver) Inverse() *mat.SymDense {
	inverse := new(mat.SymDense)
	s.inverseTo(inverse)
	return inverse
}

// inverseTo keeps the matrix's memory where that is large enough.
func (s *Solver) inverseTo(inverse *mat.SymDense) {
	inverse.Reset()
	inverse.ReuseAsSym(s.p)
	// R V = D⁻¹ R⁻ᵀ is lower triangular, which gives V row by row from the last.
	p, v := s.p, inverse.RawSymmetric().Data
	for i := p - 1; i >= 0; i-- {
		r, row := s.r[i*p:][:s.ends[i]], v[i*p:][:p]
		for k := i + 1; k < len(r); k++ {
			if r[k] != 0 {
				vector.AddScaled(row[i+1:], -r[k], v[k*p+i+1:])
			}
		}
		row[i] = 1 / s.d[i]
		for k := i + 1; k < len(r); k++ {
			row[i] -= r[k] * row[k]
		}
		for j := i + 1; j < p; j++ {
			v[j*p+i] = row[j]
		}
	}
}

// Band returns a row without its leading and trailing zeros, and where it starts.
func Band(row []float64) (start int, band []float64) {
	end := len(row)
	for end > 0 && row[end-1] == 0 {
		end--
	}
	for start < end && row[start] == 0 {
		start++
	}
	return start, row[start:end]
}
