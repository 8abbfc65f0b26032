// Package templates holds the Markdown template of each study's supplement.
package templates

import (
	"cmp"
	"embed"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/report"
)

//go:embed *.md
var files embed.FS

// Of returns the template of the named study.
func Of(study string) (report.Template, error) {
	source, err := load(study, true)
	if err != nil {
		return report.Template{}, err
	}
	return report.Template{Name: study + ".md", Source: source}, nil
}

// ToEdit returns a study's template as the start of an author's own. It credits the paper with the method, is not
// compared with it, and speaks of places where the paper has countries.
func ToEdit(study string) (string, error) {
	source, err := load(study, false)
	return country.ReplaceAllStringFunc(source, func(word string) string { return cmp.Or(asPlace[word], word) }), err
}

var (
	// country also matches what it must leave: a citation, and an action.
	country = lazy.Regexp(`(?m)^paper = .*$|(?s:\*\*Method after.*?\n\n)|\{\{.*?\}\}|\b[Cc]ountr(y|ies)\b`)
	asPlace = map[string]string{"country": "place", "countries": "places", "Country": "Place", "Countries": "Places"}

	branch = lazy.Regexp(`\{\{-? ?(if [^}]*|else|end)\}\}`)
)

// load settles each {{if has "paper"}}, which holds what is true only of the paper's own recomputation.
func load(study string, isPapers bool) (string, error) {
	content, err := files.ReadFile(study + ".md")
	if err != nil {
		return "", fmt.Errorf("there is no template for the study %q", study)
	}
	type condition struct{ isOnPaper, isDropped bool }
	var open []condition
	var kept strings.Builder
	write := func(text []byte) {
		if !slices.ContainsFunc(open, func(c condition) bool { return c.isDropped }) {
			kept.Write(text)
		}
	}
	from := 0
	for _, at := range branch().FindAllSubmatchIndex(content, -1) {
		write(content[from:at[0]])
		from = at[1]
		word := string(content[at[2]:at[3]])
		if strings.HasPrefix(word, "if ") {
			isOnPaper := word == `if has "paper"`
			open = append(open, condition{isOnPaper, isOnPaper && !isPapers})
		}
		innermost := &open[len(open)-1]
		if !innermost.isOnPaper {
			write(content[at[0]:at[1]])
		} else if word == "else" {
			innermost.isDropped = isPapers
		}
		if word == "end" {
			open = open[:len(open)-1]
		}
	}
	write(content[from:])
	return kept.String(), nil
}
