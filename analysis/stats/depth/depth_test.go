package depth_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"

	"example.org/graunt/analysis/stats/depth"
	"example.org/graunt/internal/testenv"
)

// bruteForce tries the half-planes just to either side of each line through p and a point.
func bruteForce(p r2.Vec, points []r2.Vec) int {
	least := len(points)
	for _, q := range points {
		d := r2.Sub(q, p)
		for _, signs := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
			normal, count := r2.Add(r2.Scale(signs[0]*1e7, r2.Vec{X: -d.Y, Y: d.X}), r2.Scale(signs[1], d)), 0
			for _, other := range points {
				if r2.Dot(normal, r2.Sub(other, p)) >= 0 {
					count++
				}
			}
			least = min(least, count)
		}
	}
	return least
}

func TestDepthAgreesWithBruteForce(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		// A grid of 3 is full of ties and points in line; one of 500 has hardly any.
		coordinate := rapid.IntRange(0, rapid.SampledFrom([]int{3, 8, 500}).Draw(t, "grid"))
		point := rapid.Custom(func(t *rapid.T) r2.Vec {
			return r2.Vec{X: float64(coordinate.Draw(t, "x")), Y: float64(coordinate.Draw(t, "y"))}
		})
		points := rapid.SliceOfN(point, 1, 40).Draw(t, "points")
		for _, p := range append(points[:len(points):len(points)], point.Draw(t, "other")) {
			if got, want := depth.Of(p, points), bruteForce(p, points); got != want {
				t.Fatalf("depth of %v = %d, want %d", p, got, want)
			}
		}
	})
}

func TestTheFenceFindsTheOutlier(t *testing.T) {
	random, points := rand.New(rand.NewPCG(1, 2)), []r2.Vec{{X: 4, Y: -4}}
	for range 200 {
		along := 10*random.Float64() - 5
		points = append(points, r2.Vec{X: along, Y: along + random.Float64() - 0.5})
	}
	for i, outside := range testenv.Must(depth.NewBagPlot(points, 3)).Outside {
		if outside != (i == 0) {
			t.Errorf("%v is outside: %v", points[i], outside)
		}
	}
}

func ExampleOf() {
	square := []r2.Vec{{X: 0, Y: 0}, {X: 2, Y: 0}, {X: 2, Y: 2}, {X: 0, Y: 2}}
	fmt.Println(depth.Of(r2.Vec{X: 1, Y: 1}, square), depth.Of(square[0], square))
	// Output: 2 1
}
