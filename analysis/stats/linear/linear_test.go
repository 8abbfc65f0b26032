package linear_test

import (
	"fmt"
	"math"

	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/linear"
)

// The agreement with R is tested in package mixed, on the same rows as that model.

func ExampleNew() {
	x := design.Variable("x", []float64{1, 2, 3, 4, math.NaN()})
	frame, _ := design.New([]float64{3.1, 4.9, 6.9, 9.1, 0}, x, design.Variable("x again", x[0].Values))
	fit, _ := linear.New(frame)
	fmt.Printf("slope %.1f from %d rows\n%s\n", fit.Terms[1].Estimate, len(fit.Y), fit.Summary().Warnings)
	// Output:
	// slope 2.0 from 4 rows
	// [the data cannot tell x again from the other terms, so the fit leaves that out]
}
