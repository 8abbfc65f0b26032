package design_test

import (
	"fmt"

	"example.org/graunt/analysis/stats/design"
)

func ExampleInteraction() {
	place, dose := design.Factor([]string{"USA", "NOR", "SWE"}, "USA"), design.Scaled("dose", []float64{10, 20, 30})
	frame, _ := design.New([]float64{1, 2, 3}, place, design.Interaction(place, dose))
	fmt.Printf("%q\n%v\n", frame.Names, frame.X.RawRowView(2))
	// Output:
	// ["intercept" "NOR" "SWE" "NOR × dose" "SWE × dose"]
	// [1 0 1 0 1]
}
