// Package templates holds the Markdown template of each study's supplement.
package templates

import (
	"embed"
	"fmt"
	"regexp"

	"example.org/graunt/report"
)

//go:embed *.md
var files embed.FS

// Of returns the template of the named study.
func Of(study string) (report.Template, error) {
	source, err := files.ReadFile(study + ".md")
	if err != nil {
		return report.Template{}, fmt.Errorf("there is no template for the study %q", study)
	}
	return report.Template{Name: study + ".md", Source: string(source)}, nil
}

var (
	subtitle  = regexp.MustCompile(`(?m)^subtitle = "A supplementary appendix (after .*), recomputed by Graunt"$`)
	disclaim  = regexp.MustCompile(`(?s)> \*\*This is a recomputation.*?\n\n\*\*Paper\.\*\*`)
	agreement = regexp.MustCompile(`(?s)\{\{if has "table:agreement"\}\}.*?\{\{end\}\}\n\n`)
)

// ToEdit returns a study's template as the start of an author's own: it credits the paper with the method, and is not compared with it.
func ToEdit(study string) (string, error) {
	t, err := Of(study)
	source := subtitle.ReplaceAllString(t.Source, `subtitle = "A supplementary appendix, with methods $1"`)
	return agreement.ReplaceAllString(disclaim.ReplaceAllString(source, "**Method after**"), ""), err
}
