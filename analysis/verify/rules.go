package verify

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
)

// Outcome is what one rule says of some printed numbers. Every rule lets a number stand for all that round to it.
type Outcome struct {
	// Cells are all that the rule involves, the one that it is
	// about first. There are none if one of them does not exist.
	Cells []Cell
	// Fault is empty if the rule holds.
	Fault string
}

// Holds reports that the rule could be tried, and found nothing.
func (o Outcome) Holds() bool { return len(o.Cells) > 0 && o.Fault == "" }

func allExist(cells ...Cell) bool {
	return !slices.ContainsFunc(cells, func(c Cell) bool { return !c.exists() })
}

// within holds if the first cell may lie from low to high.
func within(cells []Cell, low, high float64, fault string) Outcome {
	if !allExist(cells...) || math.IsNaN(low) || math.IsNaN(high) {
		return Outcome{}
	}
	if cells[0].High < low || cells[0].Low > high {
		return Outcome{cells, fault}
	}
	return Outcome{Cells: cells}
}

// Between wants a number between the least and the greatest of others, which what names.
func Between(c Cell, what string, others ...Cell) Outcome {
	least, greatest := others[0], others[len(others)-1]
	low, high := math.Inf(1), math.Inf(-1)
	for _, other := range others {
		low, high = min(low, other.Low), max(high, other.High)
		if other.Value < least.Value {
			least = other
		}
		if other.Value > greatest.Value {
			greatest = other
		}
	}
	fault := fmt.Sprintf("it lies outside %s, %s to %s", what, least.Text, greatest.Text)
	return within(append([]Cell{c}, others...), low, high, fault)
}

// Ordered wants an interval's limits in order.
func Ordered(lower, upper Cell) Outcome {
	fault := fmt.Sprintf("the lower limit, %s, is above the upper, %s", lower.Text, upper.Text)
	return within([]Cell{lower, upper}, math.Inf(-1), upper.High-(upper.High-upper.Low)*1e-6, fault)
}

// Formula is a function of printed numbers that is monotonic in each.
type Formula func(x []float64) float64

// Difference is the first less the second.
func Difference(x []float64) float64 { return x[0] - x[1] }

// Quotient is the first over the second.
func Quotient(x []float64) float64 { return x[0] / x[1] }

// PScore is the first over the second, less one, in percent.
func PScore(x []float64) float64 { return 100 * (x[0]/x[1] - 1) }

// Arrow is 1 for limits above zero, −1 for limits below it, and else 0.
func Arrow(limits []float64) float64 {
	switch {
	case min(limits[0], limits[1]) > 0:
		return 1
	case max(limits[0], limits[1]) < 0:
		return -1
	}
	return 0
}

// Follows wants a number to be a formula of others. what names the formula.
func Follows(c Cell, what string, f Formula, from ...Cell) Outcome {
	x := make([]float64, len(from))
	for i, source := range from {
		x[i] = source.Value
	}
	centre := f(x)
	low, high := centre, centre
	for corner := range 1 << len(from) {
		for i, source := range from {
			x[i] = []float64{source.Low, source.High}[corner>>i&1]
		}
		low, high = min(low, f(x)), max(high, f(x))
	}
	return within(append([]Cell{c}, from...), low, high, fmt.Sprintf("%s gives %s", what, beside(c, centre)))
}

// Sum wants a number to be the sum of others, which what names.
func Sum(c Cell, what string, parts ...Cell) Outcome {
	var low, sum, high float64
	for _, part := range parts {
		low, sum, high = low+part.Low, sum+part.Value, high+part.High
	}
	return within(append([]Cell{c}, parts...), low, high, fmt.Sprintf("%s add up to %s", what, beside(c, sum)))
}

// beside prints a number with one digit more than the cell has.
func beside(c Cell, x float64) string {
	if x != 0 && math.Abs(x) < 1e-4 {
		return fmt.Sprintf("%.1e", x)
	}
	_, decimals, _ := strings.Cut(c.Text, ".")
	return exhibit.Fixed(len(decimals) + 1)(x)
}
