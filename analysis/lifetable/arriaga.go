package lifetable

import (
	"errors"

	"example.org/graunt/analysis"
)

// Contribution is one age group's part of a difference in life expectancy.
type Contribution struct {
	Age   analysis.AgeGroup
	Years float64
}

// Arriaga splits the life expectancy of to less that of from by age group. With
// l the survivors of from and Δe the difference at each age, a group's direct
// and indirect effects together are (lₓ·Δeₓ − lₓ₊ₙ·Δeₓ₊ₙ) / radix. The tables need
// the same groups, except that one may close earlier; the result then does too.
func Arriaga(from, to *Table) ([]Contribution, error) {
	n := min(len(from.Rows), len(to.Rows))
	parts := make([]Contribution, n)
	var above float64
	for i := n - 1; i >= 0; i-- {
		a, b := from.Rows[i], to.Rows[i]
		if a.Age.From != b.Age.From {
			return nil, errors.New("the life tables have different age groups; regroup the counts first")
		}
		fromHere := a.L / Radix * (b.E.Value - a.E.Value)
		parts[i], above = Contribution{analysis.AgeGroup{From: a.Age.From, To: max(a.Age.To, b.Age.To)}, fromHere - above}, fromHere
	}
	return parts, nil
}
