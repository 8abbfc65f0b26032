package report_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/report"
)

// typist writes random Markdown in which every word is another.
type typist struct {
	*rapid.T
	words int
	notes []string
}

func (y *typist) among(choices ...int) int { return rapid.SampledFrom(choices).Draw(y.T, "choice") }

func (y *typist) text(count int, mayHaveNote bool) string {
	words := make([]string, count)
	for i := range words {
		y.words++
		styles := []string{"%s", "%s", "**%s**", "`%s`", "[%s](https://example.org)", "%s<br>", "%s $x^2$", "%s"}
		words[i] = fmt.Sprintf(styles[y.words*y.words/7%len(styles)], fmt.Sprint("w", y.words, "z"))
	}
	if mayHaveNote && y.among(0, 0, 0, 1) == 1 {
		y.notes = append(y.notes, fmt.Sprintf("[^%d]: %s\n\n", len(y.notes), y.text(y.among(3, 40, 700), false)))
		words[0] += fmt.Sprintf(" [^%d]", len(y.notes)-1)
	}
	return strings.Join(words, " ")
}

func (y *typist) block(depth int) string {
	switch y.among(0, 1, 2, 3, 4) {
	case 0:
		return "## " + y.text(y.among(2, 30), true) + "\n"
	case 1:
		columns := y.among(1, 3, 14)
		var table string
		for row := range y.among(2, 4) {
			for range columns {
				table += "| " + y.text(y.among(1, 1, 1, 1, 8, 8, 1200/columns/columns), columns < 14) + " "
			}
			if table += "|\n"; row == 0 {
				table += strings.Repeat("|--:", columns) + "|\n"
			}
		}
		return table
	case 2, 3:
		if depth < 30 {
			levels := y.among(1, 2, 12)
			inner := y.block(depth + 15)
			for level := range levels {
				marker := []string{"-    ", "123. ", ">    "}[level%3]
				inner = marker + strings.ReplaceAll(inner, "\n",
					"\n"+strings.NewReplacer("-", " ", "123.", "    ").Replace(marker))
			}
			return inner + "\n"
		}
	}
	return y.text(y.among(1, 20, 300), true) + "\n"
}

func TestEveryWordIsInThePDFWithinTheMargins(t *testing.T) {
	if testenv.IsRaced {
		t.Skip("it sets hundreds of pages on one core")
	}
	program, word := testenv.Program(t, "pdftotext"), regexp.MustCompile(`w\d+z`)
	testenv.Property(t, func(r *rapid.T) {
		y := &typist{T: r}
		var body string
		for range y.among(1, 2, 4) {
			body += y.block(0) + "\n<!-- -->\n\n"
		}
		source := template(body + strings.Join(y.notes, ""))
		built, err := report.Build(source, &exhibit.Set{}, report.Options{})
		if err != nil {
			r.Fatal(err)
		}
		toBoxes := exec.CommandContext(t.Context(), program, "-bbox", "-", "-")
		toBoxes.Stdin = bytes.NewReader(contentOf(built, "supplement.pdf"))
		var boxes struct {
			Pages []struct {
				Width  float64 `xml:"width,attr"`
				Height float64 `xml:"height,attr"`
				Words  []struct {
					Left   float64 `xml:"xMin,attr"`
					Top    float64 `xml:"yMin,attr"`
					Right  float64 `xml:"xMax,attr"`
					Bottom float64 `xml:"yMax,attr"`
					Text   string  `xml:",chardata"`
				} `xml:"word"`
			} `xml:"body>doc>page"`
		}
		if err := xml.Unmarshal(testenv.Must(toBoxes.Output()), &boxes); err != nil {
			r.Fatal(err)
		}
		found := map[string]bool{}
		for i, page := range boxes.Pages {
			for _, w := range page.Words {
				for _, own := range word.FindAllString(w.Text, -1) {
					found[own] = true
					if w.Left < 56 || w.Right > page.Width-56 || w.Top < 56 || w.Bottom > page.Height-50 {
						r.Fatalf("on page %d, %+v is outside the margins", i+1, w)
					}
				}
			}
		}
		for _, typed := range word.FindAllString(source.Source, -1) {
			if !found[typed] {
				r.Fatalf("%s is not in the PDF", typed)
			}
		}
	})
}
