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
		var letters vector.Letters
		if letters.Set(Typeset(node, 11, false).Marks); len(letters.Warnings("")) > 0 {
			t.Errorf(`\%s has no glyph`, name)
		}
	}
	const all = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
	for name := range alphabets {
		var letters vector.Letters
		letters.Set(Typeset(testenv.Must(Parse(`\`+name+"{"+all+"}")), 11, false).Marks)
		if warnings := letters.Warnings(""); len(warnings) > 0 {
			t.Errorf(`\%s: %s`, name, warnings)
		}
	}
}

func TestWhatAFormulaSays(t *testing.T) {
	for source, want := range map[string]string{
		`\sqrt[3]{x}`: "³√x", `a~b`: "a b", `a \in A`: "a ∈ A", `\mathbb{E}[Y]`: "𝔼[Y]", `\mathbb R`: "ℝ",
		`\mathcal{N}(0, 1)`: "𝒩(0,1)", `x^\top`: "x^⊤", `a \rightarrow b`: "a → b", `\text{95\% CI}`: "95% CI",
		`\mathrm{log_2}`: "log2", `\text{if $x>0$}`: "if x > 0", `a \not\in B`: "a ∉ B", `\binom{n}{k}`: "(n choose k)",
		`\begin{aligned} a &= b \\[2pt] d &= e \\ \end{aligned}`: "a = b; d = e", `a &= b \\ &= c`: "a = b; = c",
		`\begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix}`: "(1 0; 0 1)", `\left\| x \right\|`: "‖x‖", `R & D`: "R&D",
		`\left( a \rightarrow b \right)`: "(a → b)", `\dfrac{a+b}{c}`: "(a+b)/c", `10^{-5}`: "10⁻⁵",
	} {
		formula, err := Parse(source)
		if got := Plain(formula); err != nil || got != want {
			t.Errorf("%s says %q, want %q; %v", source, got, want, err)
		}
	}
}

func TestLinesMeetAtTheirSigns(t *testing.T) {
	m := marksByText(`\begin{aligned} a + b &= c \\ d &< e \end{aligned}`)
	if m["="].At.X != m["<"].At.X || m["<"].At.Y < m["="].At.Y+11 || m["d"].At.X < m["+"].At.X {
		t.Errorf("the marks are at %v, %v and %v", m["="].At, m["<"].At, m["d"].At)
	}
}

func TestNoAdviceChangesTheMeaning(t *testing.T) {
	for _, source := range []string{`\Var`, `\logit`, `\ints`, `\Cov`, `\sims`} {
		if _, err := Parse(source); err == nil || strings.Contains(err.Error(), "did you mean") {
			t.Errorf("%s: %v", source, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		`\alpah`: `did you mean "alpha"`, `\frac{a}`: "argument is missing", `{a`: "never closed", `a}`: "nothing to close",
		`\begin{aligned} a`: `no \end{aligned}`, `\begin{foo}`: "no environment", `\not x`: "before a relation",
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
