package disclosure

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// randomTable has places in two regions, sexes and ages, with every total. Each cell comes with the finest cells in it.
func randomTable(random *rand.Rand) (cells []Cell, dimensions []Dimension, sums [][]float64) {
	dimensions = []Dimension{{5, 5, 5, 6, 6, 7, 7, Root}, {2, 2, Root}, {3, 3, 3, Root}}
	holds := func(d, whole, value int) bool {
		for value != Root && value != whole {
			value = dimensions[d][value]
		}
		return value == whole
	}
	finest := make([]float64, 5*2*3)
	for i := range finest {
		finest[i] = math.Floor(math.Exp(random.NormFloat64()*1.5 + 3.2))
	}
	for i := range 8 * 3 * 4 {
		c, sum := Cell{At: []int{i / 12, i / 4 % 3, i % 4}}, make([]float64, len(finest))
		for j, count := range finest {
			if holds(0, c.At[0], j/6) && holds(1, c.At[1], j/3%2) && holds(2, c.At[2], j%3) {
				c.Count += count
				sum[j] = 1
			}
		}
		cells, sums = append(cells, c), append(sums, sum)
	}
	return cells, dimensions, sums
}

func rank(rows [][]float64) int {
	m := mat.NewDense(len(rows), len(rows[0]), nil)
	for i, row := range rows {
		m.SetRow(i, row)
	}
	var svd mat.SVD
	svd.Factorize(m, mat.SVDNone)
	return svd.Rank(1e-9)
}

// A count follows from those that show exactly if it adds nothing to their rank.
func TestNoSmallCountFollowsFromAnySumsOfTheOthers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var small, shownCells int
	for range 60 {
		cells, dimensions, sums := randomTable(random)
		hidden := Hide(cells, dimensions, 5)
		var shown [][]float64
		for i := range cells {
			if !hidden[i] {
				shown = append(shown, sums[i])
			}
		}
		shownCells += len(shown)
		known := rank(shown)
		for i, c := range cells {
			if IsSmall(c.Count, 5) {
				if small++; rank(append(shown, sums[i])) == known {
					t.Fatalf("the %v at %v can be worked out", c.Count, c.At)
				}
			}
		}
	}
	if small < 100 || shownCells < 60*96*2/3 {
		t.Errorf("%d counts were small, and %d of %d show", small, shownCells, 60*96)
	}
}

func TestTwoSmallCountsDoNotLeaveASmallRest(t *testing.T) {
	var cells []Cell
	for i, count := range []float64{1, 1, 20, 70, 92} {
		cells = append(cells, Cell{[]int{i}, count})
	}
	if hidden := Hide(cells, []Dimension{{4, 4, 4, 4, Root}}, 5); !hidden[2] || hidden[3] || hidden[4] {
		t.Error(hidden)
	}
}
