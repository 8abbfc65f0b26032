package lsq

import (
	"example.org/graunt/analysis/internal/vector"
)

// wellConditioned is the share of each column's squared length that must remain once the columns before
// it are projected out, for the normal equations to be used. They then lose about three digits of sixteen.
const wellConditioned = 1e-3

// loadNormal factorises through X'WX, which needs no division for each row and so takes a
// third of the time of rotations. It reports false, with the solver spoilt, unless the design is well conditioned.
func (d *Design) loadNormal(y, weights []float64) bool {
	s := d.Solver
	s.Reset()
	p := s.p
	if d.dense != nil {
		d.sumColumns(y, weights)
	} else {
		d.sumBands(y, weights)
	}
	squaredLengths := s.row
	for j := range p {
		squaredLengths[j] = s.r[j*p+j]
	}
	for j := range p {
		pivot, end := s.r[j*p+j], s.ends[j]
		if !(pivot > wellConditioned*squaredLengths[j]) || s.theta[j]-s.theta[j] != 0 {
			return false
		}
		s.d[j], s.r[j*p+j] = pivot, 0
		for k := j + 1; k < end; k++ {
			factor := s.r[j*p+k] / pivot
			if factor == 0 {
				continue
			}
			for l := k; l < end; l++ {
				s.r[k*p+l] -= factor * s.r[j*p+l]
			}
			s.theta[k] -= factor * s.theta[j]
			s.r[j*p+k], s.ends[k] = factor, max(s.ends[k], end)
		}
		s.theta[j] /= pivot
	}
	return true
}

func (d *Design) sumColumns(y, weights []float64) {
	s := d.Solver
	column := func(k int) []float64 {
		if k < s.p {
			return d.dense[k]
		}
		return y
	}
	for j := range s.p {
		s.ends[j] = s.p
		for first := j; first <= s.p; first += 4 {
			sums := vector.WeightedDots(weights, d.dense[j],
				&[4][]float64{column(first), column(first + 1), column(first + 2), column(first + 3)})
			if copied := copy(s.r[j*s.p+first:(j+1)*s.p], sums[:]); copied < len(sums) {
				s.theta[j] = sums[copied]
			}
		}
	}
}

func (d *Design) sumBands(y, weights []float64) {
	s := d.Solver
	for i, band := range d.bands {
		start, w := d.starts[i], weights[i]
		for a, xa := range band {
			if xa == 0 || w == 0 {
				continue
			}
			j, wx, rest := start+a, w*xa, band[a:]
			row := s.r[j*s.p+j:][:len(rest)]
			for k, xk := range rest {
				row[k] += wx * xk
			}
			s.theta[j] += wx * y[i]
			s.ends[j] = max(s.ends[j], start+len(band))
		}
	}
}
