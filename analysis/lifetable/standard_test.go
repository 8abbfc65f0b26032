package lifetable_test

import (
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/internal/testenv"
)

func TestATableIsItsOwnStandard(t *testing.T) {
	var counts analysis.Counts
	for _, age := range analysis.OpenScale(0, 1, 5) {
		counts = append(counts, analysis.Count{Age: age, Deaths: 20, Exposure: 1000})
	}
	table := testenv.Must(lifetable.New(counts, lifetable.Options{}))
	testenv.Near(t, "years lost at a constant rate of 0.02", table.Standard().Of(analysis.AgeGroup{From: 1, To: 5}), 50, 1e-9)
}
