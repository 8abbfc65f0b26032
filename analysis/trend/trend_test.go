package trend

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"example.org/graunt/internal/testenv"
)

func rowsByState(t *testing.T, suffix string, comma rune) map[string][][]float64 {
	t.Helper()
	file := testenv.Must(os.Open(testenv.Sample(t, "trend/drug_deaths_1999_2019"+suffix)))
	defer func() { _ = file.Close() }()
	reader := csv.NewReader(file)
	reader.Comma = comma
	rows := map[string][][]float64{}
	for _, row := range testenv.Must(reader.ReadAll())[1:] {
		numbers := make([]float64, len(row))
		for i, cell := range row {
			numbers[i], _ = strconv.ParseFloat(cell, 64)
		}
		rows[row[0]] = append(rows[row[0]], numbers)
	}
	return rows
}

func TestEverySegmentAndAverageAgreesWithJoinpoint(t *testing.T) {
	data, averages, compared := rowsByState(t, ".csv", ','), rowsByState(t, ".aapc.txt", ';'), 0
	for state, segments := range rowsByState(t, ".apc.txt", ';') {
		var points []Point
		for _, row := range data[state] {
			points = append(points, Point{int(row[2]), row[5], row[6]})
		}
		fit := testenv.Must(New(points, Joinpoints{len(segments) - 1, len(segments) - 1}))
		for i, want := range append(segments, averages[state][0]) {
			got := append(fit.Segments, fit.Average)[i]
			apart := max(math.Abs(got.Change.Value-want[5]), math.Abs(got.Change.Lower-want[6]),
				math.Abs(got.Change.Upper-want[7]))
			if compared++; apart > 0.00051 || got.Last != int(want[4]) {
				t.Errorf("%s: %v, want %v", state, got, want)
			}
		}
		if state == "US" && len(testenv.Must(New(points, Usual(len(points)))).Segments) != 4 {
			t.Error("the weighted BIC does not choose three joinpoints for the nation")
		}
	}
	if compared != 131+50 {
		t.Errorf("%d were compared", compared)
	}
}

func noisy(random *rand.Rand, n int) (s series) {
	for i := range n {
		s.x, s.y, s.w = append(s.x, float64(i)), append(s.y, 0.1*random.NormFloat64()), append(s.w, 1+99*random.Float64())
	}
	return s
}

// leastSquares tries every placement of so many more joinpoints.
func (s series) leastSquares(at []int, more int) float64 {
	if more == 0 {
		_, _, squares := s.brokenLine(at)
		return squares
	}
	least, from := math.Inf(1), 2
	if at != nil {
		from = at[len(at)-1] + 3
	}
	for next := from; next <= len(s.x)-3; next++ {
		least = min(least, s.leastSquares(append(slices.Clip(at), next), more-1))
	}
	return least
}

func TestTheSearchFindsWhatTryingEveryPlacementFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(27, 1))
	for range 60 {
		s := noisy(random, 3+random.IntN(20))
		for k, at := range s.placements(min(4, (len(s.x)-3)/3)) {
			testenv.Near(t, "the sum of squares", s.leastSquares(at, 0), s.leastSquares(nil, k), 1e-9)
		}
	}
}

func TestAnExactLineHasNoJoinpointAndAGapNoTrend(t *testing.T) {
	var points []Point
	for year := 2000; year < 2030; year++ {
		points = append(points, Point{year, 500 * math.Pow(0.98, float64(year-2000)), 3})
	}
	if fit := testenv.Must(New(points, Usual(30))); len(fit.Segments) != 1 || math.Abs(fit.Average.Change.Value+2) > 1e-9 {
		t.Error(fit.Segments)
	}
	if _, err := New(slices.Delete(points, 5, 6), Usual(29)); err == nil {
		t.Error("a missing year is passed over")
	}
}

func BenchmarkFiveJoinpointsInAHundredYears(b *testing.B) {
	s := noisy(rand.New(rand.NewPCG(27, 2)), 100)
	for b.Loop() {
		s.placements(5)
	}
}
