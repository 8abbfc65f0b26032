// Package templates holds the Markdown template of each study's supplement.
package templates

import (
	"embed"
	"fmt"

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
