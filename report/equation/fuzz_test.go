package equation_test

import (
	"math"
	"testing"

	"example.org/graunt/report/equation"
)

func FuzzEquation(f *testing.F) {
	f.Add(`\hat{\mu}_i^2 = \sum_{k=1}^{n} \left( \frac{\sqrt{x}}{\operatorname{Var} y} \right] \text{a b} \,\{`)
	f.Add(`\begin{cases} \sqrt[3]{a} & \text{if $b$} \\ \underbrace{\mathbb{E}}_c \left| d \middle/ e \right. \end{cases}`)
	f.Fuzz(func(t *testing.T, source string) {
		if node, err := equation.Parse(source); err == nil {
			_, _ = equation.Plain(node), equation.OfficeMath(node)
			if box := equation.Typeset(node, 10, true); math.IsNaN(box.Width+box.Ascent+box.Descent) || math.IsInf(box.Width+box.Ascent+box.Descent, 0) {
				t.Errorf("the box is %v by %v", box.Width, box.Ascent+box.Descent)
			}
		}
	})
}
