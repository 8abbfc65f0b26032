package mortality_test

import (
	"fmt"
	"math"

	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/mortality"
)

// With a file of your own, start with mortality.Open("deaths.xlsx").
func Example() {
	deaths := mortality.From(demo.Weekly()).Where("place", "Aldermark").Ages(0, 65)
	excess := deaths.Excess(mortality.Excess{Train: "2015-2019", Period: "2020", By: "age", Model: "harmonic"})
	for r := range excess.Rows().Rows() {
		fmt.Printf("%s: %.0f deaths, %.1f%% above the expected\n", r.Label("age"), r.Number("observed"),
			r.Number("p_score"))
	}
	// Output:
	// 0–64: 76044 deaths, 4.2% above the expected
	// ≥65: 589077 deaths, 11.8% above the expected
}

func ExampleData_Where() {
	fmt.Println(mortality.From(demo.Weekly()).Where("place", "Aldermarc").Err())
	// Output: the files have no place "Aldermarc"; did you mean "Aldermark"?
}

func ExampleData_LifeTable() {
	women := mortality.From(demo.Annual()).Where("place", "Aldermark").Where("sex", "female")
	atBirth := women.LifeTable(mortality.LifeTable{Year: 2020}).Rows().First().Estimate("ex")
	fmt.Printf("%.2f (%.2f to %.2f)\n", atBirth.Value, atBirth.Lower, atBirth.Upper)
	// Output: 83.08 (83.03 to 83.12)
}

func ExampleNewModel() {
	lastYear := mortality.NewModel("last year", func(s mortality.Series) []float64 {
		expected, rate := make([]float64, len(s.Points)), math.NaN()
		for i, p := range s.Points {
			expected[i] = rate * p.Population
			if !math.IsNaN(p.Deaths) {
				rate = p.Deaths / p.Population
			}
		}
		return expected
	})
	deaths := mortality.From(demo.Annual()).Where("place", "Aldermark")
	r := deaths.Excess(mortality.Excess{Train: "2012-2019", Period: "2020", By: "none", Own: lastYear}).Rows().First()
	fmt.Printf("%s: an excess of %.0f%%\n", r.Code("model"), r.Number("p_score"))
	// Output: last year: an excess of 10%
}
