package lsq

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis/internal/vector"
)

// Matrix is a model matrix laid out for solving. It does not change, so fits may share it.
type Matrix struct {
	x *mat.Dense
	// starts and bands hold each row without its leading and trailing zeros.
	starts []int
	bands  [][]float64
	// cells has those of each row that are not zero. Where they are many and the
	// matrix is narrow, dense has it by columns in their place, for vector instructions.
	cells [][]cell
	dense [][]float64
}

type cell struct {
	column int
	value  float64
}

// NewMatrix lays out x, which must not change afterwards.
func NewMatrix(x *mat.Dense) *Matrix {
	n, p := x.Dims()
	m := &Matrix{x: x, starts: make([]int, n), bands: make([][]float64, n)}
	filled := 0
	for i := range n {
		m.starts[i], m.bands[i] = Band(x.RawRowView(i))
		filled += floats.Count(func(value float64) bool { return value != 0 }, m.bands[i])
	}
	const mostDenseColumns = 12
	if p <= mostDenseColumns && 4*filled >= n*p {
		for j := range p {
			m.dense = append(m.dense, mat.Col(nil, j, x))
		}
		return m
	}
	all := make([]cell, 0, filled)
	for i, band := range m.bands {
		first := len(all)
		for k, value := range band {
			if value != 0 {
				all = append(all, cell{m.starts[i] + k, value})
			}
		}
		m.cells = append(m.cells, all[first:])
	}
	return m
}

// Design is a model matrix of full rank, with its factorisation.
type Design struct {
	// Columns are the positions, in the given matrix, of the columns that were kept.
	Columns []int
	Solver  Solver
	*Matrix
	// columns is working memory.
	columns [][]float64
}

// NewDesign leaves out each column of the matrix that those before it
// determine on the rows of positive weight, as R does, and solves for y.
func NewDesign(whole *Matrix, y, weights []float64) *Design {
	d := new(Design)
	d.Reset(whole, y, weights)
	return d
}

// Reset is [NewDesign] in the memory of a design that is done with, or of the zero one.
func (d *Design) Reset(whole *Matrix, y, weights []float64) {
	_, p := whole.x.Dims()
	d.Columns, d.Matrix = vector.Resized(d.Columns, p), whole
	for j := range p {
		d.Columns[j] = j
	}
	for {
		d.Solver.resize(len(d.Columns))
		d.Load(y, weights)
		aliased := d.Solver.FirstAliased()
		if aliased < 0 {
			return
		}
		d.Columns = slices.Delete(d.Columns, aliased, aliased+1)
		d.Matrix = d.keptOf(whole.x)
	}
}

func (d *Design) keptOf(x *mat.Dense) *Matrix {
	n, _ := x.Dims()
	if len(d.Columns) == 0 {
		return &Matrix{starts: make([]int, n), bands: make([][]float64, n)}
	}
	kept := mat.NewDense(n, len(d.Columns), nil)
	for i := range n {
		kept.SetRow(i, d.Reduce(x.RawRowView(i)))
	}
	return NewMatrix(kept)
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
		for i, row := range d.cells {
			var sum float64
			for _, c := range row {
				sum += c.value * beta[c.column]
			}
			sums[i] += sum
		}
		return
	}
	for j, b := range beta {
		vector.AddScaled(sums, b, d.dense[j])
	}
}

// Expand sets the coefficients and (X'WX)⁻¹ for all of the given matrix's columns, with
// zeros for those left out, and returns which those are. The covariance may be empty, or of any size.
func (d *Design) Expand(coefficients []float64, covariance *mat.SymDense, beta []float64) (aliased []int) {
	p := len(coefficients)
	if len(d.Columns) == p {
		d.Solver.inverseTo(covariance)
		copy(coefficients, beta)
		return nil
	}
	inverse := d.Solver.Inverse()
	clear(coefficients)
	covariance.Reset()
	covariance.ReuseAsSym(p)
	for a, i := range d.Columns {
		coefficients[i] = beta[a]
		for b := a; b < len(d.Columns); b++ {
			covariance.SetSym(i, d.Columns[b], inverse.At(a, b))
		}
	}
	for j := range p {
		if _, kept := slices.BinarySearch(d.Columns, j); !kept {
			aliased = append(aliased, j)
		}
	}
	return aliased
}
