package lsq

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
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

func (d *Design) transposeIfDense(x *mat.Dense) {
	const mostColumns = 12
	n, p := len(d.bands), len(d.Columns)
	if d.dense = nil; p > mostColumns {
		return
	}
	d.storage = slices.Grow(d.storage[:0], n*(p+1))[:n*(p+1)]
	d.dense = slices.AppendSeq(make([][]float64, 0, p+1), slices.Chunk(d.storage, max(n, 1)))
	raw := x.RawMatrix()
	for k, j := range d.Columns {
		column, data, stride := d.dense[k], raw.Data[j:], raw.Stride
		for i := range column {
			column[i] = data[i*stride]
		}
	}
}

func (d *Design) sumColumns(y, weights []float64) {
	s, weighted := d.Solver, d.dense[d.Solver.p]
	for j := range s.p {
		floats.MulTo(weighted, weights, d.dense[j])
		for k := j; k < s.p; k++ {
			s.r[j*s.p+k] = floats.Dot(weighted, d.dense[k])
		}
		s.theta[j], s.ends[j] = floats.Dot(weighted, y), s.p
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
