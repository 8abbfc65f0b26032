package compare_test

import (
	"fmt"

	"example.org/graunt/analysis/compare"
)

func Example() {
	home, peer := compare.Toll{Place: "home", Deaths: 600, Population: 1e6}, compare.Toll{Place: "peer", Deaths: 100, Population: 5e5}
	ratios, _ := compare.Rates([]compare.Toll{home, peer}, "home")
	r := ratios.Of("peer") // the limits are exp(log ratio ± 1.96 √(1/100 + 1/600))
	fmt.Printf("%.0f fewer deaths; ratio %.3f (%.3f to %.3f)\n", home.Beyond(peer), r.Value, r.Lower, r.Upper)
	// Output: 400 fewer deaths; ratio 0.333 (0.270 to 0.412)
}
