package document_test

import (
	"fmt"
	"strings"
	"testing"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/report/document"
)

const head = "+++\nformat = 1\ntitle = 'In {{value \"year\"}}'\n[references]\nfay = 'Fay, *Stat Med*'\n+++\n"

func compose(source string) (*document.Document, error) {
	table := func(id string) exhibit.Exhibit { return &exhibit.Table{Info: exhibit.Info{ID: id, Title: "T"}} }
	return document.Compose(document.Template{Name: "t.md", Source: source}, &exhibit.Set{
		Exhibits: []exhibit.Exhibit{table("S1A"), table("S1B"), table("S10"), table("quality")},
		Values:   map[string]string{"year": "2020", "name": "*a* $b$ <i> {{x}}", "empty": ""},
	})
}

func TestReferencesPointForwardsAndValuesStayText(t *testing.T) {
	doc := testenv.Must(compose(head + `See {{ref "table:S1"}}, {{ref "eq:b"}} {{cite "fay"}}: **{{value "name"}}** for $5 or $10.{{if has "empty"}} No.{{end}}

# Heading

$$ a $$

$$ b
+ c \label{b} $$

{{exhibit "table:S1"}}

{{references}}
`))
	text := doc.Front[0].(document.Paragraph).Text
	if got, want := text.String(), "See Table\u00a0S1, equation\u00a02 [1]: *a* $b$ <i> {{x}} for $5 or $10."; got != want {
		t.Errorf("text = %q, want %q", got, want)
	}
	if text[1].Target != "table:S1A" || len(doc.Exhibits) != 2 || doc.Title != "In 2020" || len(doc.Body) != 6 {
		t.Errorf("target %q, %d exhibits, title %q, %d blocks", text[1].Target, len(doc.Exhibits), doc.Title, len(doc.Body))
	}
}

func TestErrorsNameTheLineAndTheRemedy(t *testing.T) {
	for source, want := range map[string]string{
		head + "\n{{exhibit \"table:qualty\"}}":       `t.md:8: there is no exhibit "table:qualty"; did you mean "table:quality"?`,
		head + "{{value \"yeer\"}}":                   `t.md:7: there is no value "yeer"; did you mean "year"?`,
		head + "{{cite \"fey\"}}":                     `t.md:7: there is no reference "fey"; did you mean "fay"?`,
		head + "\n\n{{ref \"table:S10\"}}":            `t.md:9: table:S10 is referred to but never placed`,
		head + "a\n$x + \\bta$":                       `t.md:8: \bta is not a known command`,
		head + "$$ x\n\ntext":                         `t.md:7: this equation has no closing $$`,
		head + "{{if has \"year\"}}":                  `t.md:7: unexpected EOF`,
		head + "text {{references}}":                  `must each stand alone`,
		"+++\nformat = 2\nnovelty = 1\n+++\n":         `t.md:2: this Graunt reads templates with format = 1, and this one has 2`,
		"+++\nformat = 1\ntitel = 'a'\n+++\n":         `t.md:3: there is no key "titel"; did you mean "title"?`,
		strings.Replace(head, `"year"`, `"years"`, 1): `t.md:3: there is no value "years"`,
		"# No front matter":                           `t.md:1: a template starts with`,
	} {
		if _, err := compose(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v\n want %s", err, want)
		}
	}
}

func ExampleCompose() {
	doc, _ := document.Compose(
		document.Template{Name: "note.md", Source: "+++\nformat = 1\ntitle = 'Deaths in {{value \"year\"}}'\n+++\n"},
		&exhibit.Set{Values: map[string]string{"year": "2020"}})
	fmt.Println(doc.Title)
	// Output: Deaths in 2020
}
