package analysis_test

import (
	"testing"

	"example.org/graunt/analysis"
)

func FuzzAge(f *testing.F) {
	for _, s := range []string{"0", "1-4", "[15,65)", "Y_GE85", "85 years and over", "≤14", "total"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if g, err := analysis.ParseAge(s); err == nil {
			if again, err := analysis.ParseAge(g.String()); err != nil || again != g {
				t.Errorf("%q is %v, which reads back as %v, %v", s, g, again, err)
			}
		}
	})
}
