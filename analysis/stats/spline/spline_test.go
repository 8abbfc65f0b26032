package spline_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/analysis/stats/spline"
	"example.org/graunt/internal/testenv"
)

// Fits on this basis are compared with R's ns in package glm.

func TestBasisSumsToOneAndIsLinearOutside(t *testing.T) {
	basis := testenv.Must(spline.NewNatural(0, 1, 1.5, 7, 10))
	x := []float64{-6, -4, -2, 0, 0.3, 1, 6.9, 10, 12}
	m := basis.Matrix(x)
	for i := range x {
		testenv.Near(t, fmt.Sprint("sum at ", x[i]), floats.Sum(m.RawRowView(i)), 1, 1e-12)
	}
	for j := range basis.Len() {
		testenv.Near(t, "second difference", m.At(1, j)-2*m.At(2, j)+m.At(3, j), 0, 1e-12)
	}
}

func TestBadKnots(t *testing.T) {
	for _, knots := range [][]float64{{1}, {1, 1}, {2, 1}, {0, math.NaN()}, {0, math.Inf(1)}} {
		if _, err := spline.NewNatural(knots...); err == nil {
			t.Errorf("took the knots %v", knots)
		}
	}
}

func ExampleEvenNatural() {
	basis, _ := spline.EvenNatural(1, 52, 12)
	fmt.Println(basis.Matrix([]float64{1, 26, 52}).Dims())
	// Output: 3 14
}
