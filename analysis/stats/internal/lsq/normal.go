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
	s := &d.Solver
	s.Reset()
	p := s.p
	if d.dense != nil {
		d.sumColumns(y, weights)
	} else {
		d.sumCells(y, weights)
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
			if s.r[j*p+k] == 0 {
				continue
			}
			factor := s.r[j*p+k] / pivot
			source := s.r[j*p+k : j*p+end]
			target := s.r[k*p+k:][:len(source)]
			for l, x := range source {
				target[l] -= factor * x
			}
			s.theta[k] -= factor * s.theta[j]
			s.r[j*p+k], s.ends[k] = factor, max(s.ends[k], end)
		}
		s.theta[j] /= pivot
	}
	return true
}

func (d *Design) sumColumns(y, weights []float64) {
	s := &d.Solver
	// The response comes after the last column, and fills up the last four.
	d.columns = append(append(d.columns[:0], d.dense...), y, y, y, y)
	for j := range s.p {
		s.ends[j] = s.p
		for first := j; first <= s.p; first += 4 {
			sums := vector.WeightedDots(weights, d.dense[j], (*[4][]float64)(d.columns[first:]))
			if copied := copy(s.r[j*s.p+first:(j+1)*s.p], sums[:]); copied < len(sums) {
				s.theta[j] = sums[copied]
			}
		}
	}
}

func (d *Design) sumCells(y, weights []float64) {
	s := &d.Solver
	for i, cells := range d.cells {
		if weights[i] == 0 || len(cells) == 0 {
			continue
		}
		end := cells[len(cells)-1].column + 1
		for k, a := range cells {
			wx, row := weights[i]*a.value, s.r[a.column*s.p:]
			for _, b := range cells[k:] {
				row[b.column] += wx * b.value
			}
			s.theta[a.column] += wx * y[i]
			s.ends[a.column] = max(s.ends[a.column], end)
		}
	}
}
