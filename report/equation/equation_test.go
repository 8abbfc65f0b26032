package equation

import (
	"fmt"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/vector"
)

func marksByText(source string) map[string]vector.Mark {
	marks := map[string]vector.Mark{}
	for _, m := range Typeset(testenv.Must(Parse(source)), 11, true).Marks {
		marks[m.Text] = m
	}
	return marks
}

func TestPartsSitWhereTheyBelong(t *testing.T) {
	m := marksByText(`\hat{\mu}_a^b + \sum_{k}^{n} \frac{x}{y}`)
	for what, holds := range map[string]bool{
		"subscript is low and small":    m["a"].At.Y > 0 && m["a"].Size < 11 && m["a"].At.X > m["μ"].At.X,
		"superscript is high":           m["b"].At.Y < -3,
		"limits are above and below":    m["n"].At.Y < -9 && m["k"].At.Y > 9 && m["∑"].Size > 11,
		"numerator is over denominator": m["x"].At.Y < -4 && m["y"].At.Y > 4,
		"letters are italic":            m["x"].Face.IsItalic() && !m["+"].Face.IsItalic(),
	} {
		if !holds {
			t.Error("not so:", what)
		}
	}
}

func TestTheFontsHaveEverySymbol(t *testing.T) {
	for name, node := range commands {
		for _, m := range Typeset(node, 11, false).Marks {
			if m.Face.Printable(m.Text) != m.Text {
				t.Errorf(`\%s has no glyph`, name)
			}
		}
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		`\alpah`: `did you mean "alpha"`, `\frac{a}`: "argument is missing", `{a`: "never closed", `a}`: "nothing to close",
		`a_b_c`: "double", `\left( a`: `no \right`, `\text a`: "plain text", strings.Repeat("{", 1000): "nested deeper",
	} {
		if _, err := Parse(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: error = %v, want one with %q", source, err, want)
		}
	}
}

func ExampleTypeset() {
	formula, _ := Parse(`\frac{a}{b}`)
	inline, display := Typeset(formula, 11, false), Typeset(formula, 11, true)
	fmt.Println(display.Ascent > inline.Ascent)
	// Output: true
}
