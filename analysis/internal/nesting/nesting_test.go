package nesting_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis/internal/nesting"
)

func counties(random *rand.Rand, n, cells int) []nesting.Member {
	members := make([]nesting.Member, n)
	for i := range members {
		poisson := distuv.Poisson{Lambda: distuv.LogNormal{Mu: 5, Sigma: 1.2, Src: random}.Rand(), Src: random}
		for range cells {
			members[i].Counts = append(members[i].Counts, poisson.Rand())
		}
	}
	return members
}

func TestSeparateCountsMakeNoWholeAndSeldomADoubt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var forests, doubted int
	for _, cells := range []int{1, 2, 3, 6, 12, 60} {
		for _, n := range []int{3, 5, 12, 50, 600} {
			for range 600 / n {
				f := nesting.New(counties(random, n, cells), cells >= nesting.LeastPeriods)
				f.Infer()
				for i := range n {
					if f.Parent(i) != nesting.None || len(f.Across) > 0 {
						t.Fatalf("%d members in %d cells: a whole was found", n, cells)
					}
				}
				forests++
				doubted += min(1, len(f.Doubts))
			}
		}
	}
	if doubted > forests/100 {
		t.Errorf("%d of %d raise a doubt", doubted, forests)
	}
}

func TestWholesAreFoundAmongMoreMembersThanCells(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const regions, each, cells = 20, 30, 4
	members := []nesting.Member{{Counts: make([]float64, cells)}}
	for range regions {
		region, parts := nesting.Member{Counts: make([]float64, cells)}, counties(random, each, cells)
		for _, part := range parts {
			floats.Add(region.Counts, part.Counts)
		}
		floats.Add(members[0].Counts, region.Counts)
		members = append(append(members, region), parts...)
	}
	f := nesting.New(members, false)
	f.Infer()
	for i := 1; i < len(members); i++ {
		want := i - (i-1)%(each+1)
		if want == i {
			want = 0
		}
		if f.Parent(i) != want {
			t.Fatalf("member %d is under %d, want %d", i, f.Parent(i), want)
		}
	}
}
