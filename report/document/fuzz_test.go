package document_test

import (
	"strings"
	"testing"

	"example.org/graunt/report/html"
	"example.org/graunt/report/pdf"
)

func TestLimits(t *testing.T) {
	doubling := `{{define "a"}}x{{end}}`
	for name := 'b'; name <= 'z'; name++ {
		doubling += `{{define "` + string(name) + `"}}` + strings.Repeat(`{{template "`+string(name-1)+`"}}`, 2) + `{{end}}`
	}
	for source, want := range map[string]string{
		`{{define "a"}}{{template "a"}}{{end}}{{template "a"}}`: "t.md:7:", doubling + `{{template "z"}}`: "expands past",
		`{{range 99999999999}}x{{end}}`: "no loops", `{{printf "%999999d" 1}}`: "cannot use printf",
		strings.Repeat("> ", 500) + "x": "nests over", strings.Repeat("x", 5<<20): "over the limit",
	} {
		if _, err := compose(head + source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gave %v, want %q", source, err, want)
		}
	}
}

func FuzzTemplate(f *testing.F) {
	f.Add("# A $x^2$\n\n{{exhibit \"table:S1\"}}\n\n- *b* {{cite \"fay\"}} {{ref \"eq:e\"}}\n\n$$ \\frac{a}{b} \\label{e} $$\n\n| a | b |\n|--|--:|\n| 1 | 2 |\n\n> q\n\n{{references}}")
	f.Fuzz(func(t *testing.T, source string) {
		doc, err := compose(head + source)
		if err != nil {
			return
		}
		if page := string(html.Render(doc)); strings.Contains(page, "<script") {
			t.Error("the page has a script")
		}
		if _, _, err := pdf.Render(doc, pdf.Options{}); err != nil {
			t.Error(err)
		}
	})
}
