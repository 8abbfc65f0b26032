package lsq

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Design is a model matrix of full rank, kept as the band of each row.
type Design struct {
	// Columns are the positions, in the given matrix, of the columns that were kept.
	Columns []int
	Solver  *Solver
	starts  []int
	bands   [][]float64
	// dense holds a design without bands to speak of by columns, for vector instructions. The last is for working.
	dense   [][]float64
	storage []float64
}

// NewDesign leaves out each column of x that those before it determine on the
// rows of positive weight, as R does, and solves for y.
func NewDesign(x *mat.Dense, y, weights []float64) *Design {
	n, p := x.Dims()
	d := designs.Get().(*Design)
	d.Columns, d.starts, d.bands = make([]int, p), slices.Grow(d.starts[:0], n)[:n], slices.Grow(d.bands[:0], n)[:n]
	for j := range p {
		d.Columns[j] = j
	}
	for {
		for i := range n {
			row := x.RawRowView(i)
			if len(d.Columns) < p {
				row = d.Reduce(row)
			}
			d.starts[i], d.bands[i] = Band(row)
		}
		d.Solver = New(len(d.Columns))
		d.transposeIfDense(x)
		d.Load(y, weights)
		aliased := d.Solver.FirstAliased()
		if aliased < 0 {
			return d
		}
		d.Columns = slices.Delete(d.Columns, aliased, aliased+1)
	}
}

var designs = sync.Pool{New: func() any { return new(Design) }}

// Release lets the next design reuse this one's memory, which matters over thousands of small fits. It must not be used afterwards.
func (d *Design) Release() { designs.Put(d) }

// Reduce returns the kept columns of a full row.
func (d *Design) Reduce(row []float64) []float64 {
	kept := make([]float64, len(d.Columns))
	for k, j := range d.Columns {
		kept[k] = row[j]
	}
	return kept
}

// Load factorises the design anew, for another response and weights.
func (d *Design) Load(y, weights []float64) {
	if d.loadNormal(y, weights) {
		return
	}
	d.Solver.Reset()
	for i, band := range d.bands {
		d.Solver.Add(d.starts[i], band, y[i], weights[i])
	}
}

// Predict returns row i times the coefficients of the kept columns.
func (d *Design) Predict(i int, beta []float64) float64 {
	var sum float64
	beta = beta[d.starts[i]:]
	for k, x := range d.bands[i] {
		sum += x * beta[k]
	}
	return sum
}

// AddPredictions adds each row's [Design.Predict] to sums.
func (d *Design) AddPredictions(sums, beta []float64) {
	if d.dense == nil {
		for i := range sums {
			sums[i] += d.Predict(i, beta)
		}
		return
	}
	for j, b := range beta {
		floats.AddScaled(sums, b, d.dense[j])
	}
}

// Expand returns the coefficients and scale × (X'WX)⁻¹ for all p columns, with
// zeros for those left out, and says which those are.
func (d *Design) Expand(p int, beta []float64, scale float64) (coefficients []float64, covariance *mat.SymDense, aliased []int) {
	inverse := d.Solver.Inverse()
	if len(d.Columns) == p {
		floats.Scale(scale, inverse.RawSymmetric().Data)
		return slices.Clone(beta), inverse, nil
	}
	coefficients, covariance = make([]float64, p), mat.NewSymDense(p, nil)
	for a, i := range d.Columns {
		coefficients[i] = beta[a]
		for b := a; b < len(d.Columns); b++ {
			covariance.SetSym(i, d.Columns[b], scale*inverse.At(a, b))
		}
	}
	for j := range p {
		if _, kept := slices.BinarySearch(d.Columns, j); !kept {
			aliased = append(aliased, j)
		}
	}
	return coefficients, covariance, aliased
}
