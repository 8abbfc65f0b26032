// Package spline builds bases of natural cubic splines for regression.
package spline

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
)

const order = 4

// Natural is a basis of the cubic splines that are linear beyond their first
// and last knot. It spans what R's ns spans with an intercept, so fits agree
// with R while coefficients do not: this basis keeps at most four non-zero
// values in a row, which makes fitting fast. Do not add an intercept to it.
type Natural struct {
	knots []float64 // with each end four times
	// left and right fold the outermost B-splines into their two neighbours.
	left, right [2]float64
}

// NewNatural returns the basis for the given knots, ends included. There must
// be at least two, in rising order.
func NewNatural(knots ...float64) (*Natural, error) {
	if len(knots) < 2 {
		return nil, errors.New("spline: at least two knots are needed")
	}
	for i := 1; i < len(knots); i++ {
		if !(knots[i] > knots[i-1]) || math.IsInf(knots[i]-knots[i-1], 0) {
			return nil, fmt.Errorf("spline: knots must be finite and rise, but %v follows %v", knots[i], knots[i-1])
		}
	}
	first, last := knots[0], knots[len(knots)-1]
	n := &Natural{knots: slices.Concat([]float64{first, first, first}, knots, []float64{last, last, last})}
	_, a := n.bSplines(first, 2)
	_, b := n.bSplines(last, 2)
	n.left, n.right = [2]float64{-a[1] / a[0], -a[2] / a[0]}, [2]float64{-b[1] / b[3], -b[2] / b[3]}
	return n, nil
}

// EvenNatural returns the basis with ends at from and to, and the given number
// of evenly spaced knots between them.
func EvenNatural(from, to float64, internalKnots int) (*Natural, error) {
	if internalKnots < 0 {
		return nil, fmt.Errorf("spline: %d internal knots", internalKnots)
	}
	knots := make([]float64, internalKnots+2)
	for i := range knots {
		knots[i] = from + (to-from)*float64(i)/float64(internalKnots+1)
	}
	return NewNatural(knots...)
}

// Len returns the number of basis functions, which is the number of knots.
func (n *Natural) Len() int { return len(n.knots) - 2*(order-1) }

// Matrix returns the basis at each x, a row for each. x must not be empty.
func (n *Natural) Matrix(x []float64) *mat.Dense {
	m := mat.NewDense(len(x), n.Len(), nil)
	for i, v := range x {
		n.fill(m.RawRowView(i), v)
	}
	return m
}

func (n *Natural) fill(row []float64, x float64) {
	inside := min(max(x, n.knots[0]), n.knots[len(n.knots)-1])
	first, values := n.bSplines(inside, 0)
	if inside != x {
		_, slopes := n.bSplines(inside, 1)
		for k := range values {
			values[k] += (x - inside) * slopes[k]
		}
	}
	for k, value := range values {
		switch column := first + k - 1; column {
		case -1:
			row[0] += n.left[0] * value
			row[1] += n.left[1] * value
		case len(row):
			row[column-2] += n.right[0] * value
			row[column-1] += n.right[1] * value
		default:
			row[column] += value
		}
	}
}

// bSplines returns a derivative of the four B-splines that are not zero at x,
// and the index of the first, by de Boor's recurrence.
func (n *Natural) bSplines(x float64, derivative int) (first int, values [order]float64) {
	t := n.knots
	span := sort.Search(len(t), func(i int) bool { return t[i] > x }) - 1
	span = min(max(span, order-1), len(t)-order-1)
	values[0] = 1
	for degree := 1; degree < order; degree++ {
		var carried float64
		for k := range degree {
			lower, upper := t[span+k+1-degree], t[span+k+1]
			share := values[k] / (upper - lower)
			if degree >= order-derivative {
				values[k], carried = carried-float64(degree)*share, float64(degree)*share
			} else {
				values[k], carried = carried+(upper-x)*share, (x-lower)*share
			}
		}
		values[degree] = carried
	}
	return span - order + 1, values
}
