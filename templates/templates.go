// Package templates holds the Markdown template of each study's supplement.
package templates

import (
	"cmp"
	"embed"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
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
	return settle(string(content), func(name string) (holds, isSettled bool) { return isPapers, name == "paper" }), nil
}

// Flat returns a template with only the text and the exhibits that a set gives it, and so without conditions.
// A line at its top names those that its methods rest on, so that a report can say when one no longer holds.
func Flat(source string, set *exhibit.Set) string {
	var assumed []string
	flat := settle(source, func(name string) (holds, isSettled bool) {
		if strings.Contains(name, ":") {
			isIt := func(e exhibit.Exhibit) bool { return exhibit.Reference(e) == name }
			return len(set.Groups[name]) > 0 || slices.ContainsFunc(set.Exhibits, isIt), true
		}
		if set.Values[name] == "yes" && !slices.Contains(assumed, strconv.Quote(name)) {
			assumed = append(assumed, strconv.Quote(name))
		}
		return set.Values[name] != "", true
	})
	if assumed != nil {
		flat = strings.Replace(flat, "\n+++\n", "\n+++\n\n{{assumes "+strings.Join(assumed, " ")+"}}\n", 1)
	}
	return withoutUncited(blankLines.ReplaceAllString(flat, "\n\n"))
}

var (
	blankLines = lazy.Regexp(` *\n\n+`)
	reference  = lazy.Regexp(`(?m)^([a-z-]+) = "[A-Z].*\*.*\n`)
)

func withoutUncited(source string) string {
	return reference.ReplaceAllStringFunc(source, func(line string) string {
		if key, _, _ := strings.Cut(line, " "); !strings.Contains(source, `{{cite "`+key+`"}}`) {
			return ""
		}
		return line
	})
}

// settle replaces each {{if has "NAME"}} that decide settles with the branch that holds.
// It does not ask about those in a branch that is dropped.
func settle(source string, decide func(name string) (holds, isSettled bool)) string {
	type condition struct{ isSettled, isDropped bool }
	var open []condition
	var kept strings.Builder
	isKept := func() bool { return !slices.ContainsFunc(open, func(c condition) bool { return c.isDropped }) }
	write := func(text string) {
		if isKept() {
			kept.WriteString(text)
		}
	}
	from := 0
	for _, at := range branch().FindAllStringSubmatchIndex(source, -1) {
		write(source[from:at[0]])
		from = at[1]
		word := source[at[2]:at[3]]
		if name, isHas := strings.CutPrefix(word, `if has "`); isHas && isKept() {
			holds, isSettled := decide(strings.TrimSuffix(name, `"`))
			open = append(open, condition{isSettled, isSettled && !holds})
		} else if strings.HasPrefix(word, "if ") {
			open = append(open, condition{})
		}
		innermost := &open[len(open)-1]
		if !innermost.isSettled {
			write(source[at[0]:at[1]])
		} else if word == "else" {
			innermost.isDropped = !innermost.isDropped
		}
		if word == "end" {
			open = open[:len(open)-1]
		}
	}
	write(source[from:])
	return kept.String()
}
