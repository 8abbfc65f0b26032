// Package design builds model matrices from variables, factors and their interactions.
package design

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis/stats"
)

// Column is one column of a model matrix.
type Column struct {
	Name   string
	Values []float64
}

// Term is the columns of one variable, factor or interaction.
type Term []Column

// Variable returns the term of a numeric variable.
func Variable(name string, x []float64) Term { return Term{{name, x}} }

// Scaled returns the term of a variable less its mean and over its standard
// deviation, both taken over its known values. A constant becomes zero.
func Scaled(name string, x []float64) Term {
	mean, deviation := stat.MeanStdDev(stats.Known(x), nil)
	if !(deviation > 1e-12*math.Abs(mean)) {
		deviation = math.Inf(1)
	}
	scaled := make([]float64, len(x))
	for i, v := range x {
		scaled[i] = (v - mean) / deviation
	}
	return Variable(name, scaled)
}

// Factor returns a column of ones and zeros for each level but the reference, in sorted order.
func Factor[T ~string](levels []T, reference T) Term {
	var term Term
	for _, level := range slices.Compact(slices.Sorted(slices.Values(levels))) {
		if level == reference {
			continue
		}
		column := Column{string(level), make([]float64, len(levels))}
		for i := range levels {
			if levels[i] == level {
				column.Values[i] = 1
			}
		}
		term = append(term, column)
	}
	return term
}

// Interaction returns the products of each column of a with each of b.
func Interaction(a, b Term) Term {
	var term Term
	for _, second := range b {
		for _, first := range a {
			product := make([]float64, min(len(first.Values), len(second.Values)))
			for i := range product {
				product[i] = first.Values[i] * second.Values[i]
			}
			term = append(term, Column{first.Name + " × " + second.Name, product})
		}
	}
	return term
}

// Frame is a response with its model matrix, on the rows that lack nothing.
type Frame struct {
	// X starts with a column of ones, named intercept.
	X     *mat.Dense
	Y     []float64
	Names []string
	// Rows are the positions of the rows that were kept.
	Rows []int
}

// New returns the frame of a response and an intercept with the given terms. Rows with a NaN are left out.
func New(y []float64, terms ...Term) (Frame, error) {
	columns := slices.Concat(terms...)
	f := Frame{Names: []string{"intercept"}}
	for _, c := range columns {
		if f.Names = append(f.Names, c.Name); len(c.Values) != len(y) {
			return f, fmt.Errorf("%s has %d values for %d responses", c.Name, len(c.Values), len(y))
		}
	}
	x := make([]float64, 0, len(y)*len(f.Names))
	for i := range y {
		start, sum := len(x), y[i]
		x = append(x, 1)
		for _, c := range columns {
			x, sum = append(x, c.Values[i]), sum+c.Values[i]
		}
		switch {
		case math.IsInf(sum, 0):
			return f, fmt.Errorf("row %d has an infinite value", i+1)
		case math.IsNaN(sum):
			x = x[:start]
		default:
			f.Y, f.Rows = append(f.Y, y[i]), append(f.Rows, i)
		}
	}
	if len(f.Y) == 0 {
		return f, errors.New("no row has all of the model's variables")
	}
	f.X = mat.NewDense(len(f.Y), len(f.Names), x)
	return f, nil
}

// Kept returns the values of a further variable, such as the groups, on the frame's rows.
func Kept[T any](f Frame, values []T) []T {
	kept := make([]T, len(f.Rows))
	for k, i := range f.Rows {
		kept[k] = values[i]
	}
	return kept
}

// Groups numbers the distinct labels from 0, and returns each row's number and how many there are.
func Groups[T comparable](labels []T) (of []int, count int) {
	numbers := map[T]int{}
	of = make([]int, len(labels))
	for i, label := range labels {
		if _, seen := numbers[label]; !seen {
			numbers[label] = len(numbers)
		}
		of[i] = numbers[label]
	}
	return of, len(numbers)
}

// Validate reports a frame whose parts do not fit one another.
func (f Frame) Validate() error {
	if f.X == nil || f.X.RawMatrix().Rows != len(f.Y) {
		return errors.New("the model matrix needs a row for each response")
	}
	return nil
}
