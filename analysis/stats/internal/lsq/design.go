package lsq

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Design is a model matrix of full rank, kept as the band of each row.
type Design struct {
	// Columns are the positions, in the given matrix, of the columns that were kept.
	Columns []int
	Solver  *Solver
	starts  []int
	bands   [][]float64
}

// NewDesign leaves out each column of x that those before it determine on the
// rows of positive weight, as R does, and solves for y.
func NewDesign(x *mat.Dense, y, weights []float64) *Design {
	n, p := x.Dims()
	d := &Design{Columns: make([]int, p), starts: make([]int, n), bands: make([][]float64, n)}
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
		d.Load(y, weights)
		aliased := d.Solver.FirstAliased()
		if aliased < 0 {
			return d
		}
		d.Columns = slices.Delete(d.Columns, aliased, aliased+1)
	}
}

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

// Expand returns the coefficients and scale × (X'WX)⁻¹ for all p columns, with
// zeros for those left out, and says which those are.
func (d *Design) Expand(p int, beta []float64, scale float64) (coefficients []float64, covariance *mat.SymDense, aliased []int) {
	coefficients, covariance = make([]float64, p), mat.NewSymDense(p, nil)
	inverse := d.Solver.Inverse()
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
