package templates_test

import (
	"fmt"
	"strings"

	"example.org/graunt/templates"
)

func ExampleToEdit() {
	papers, _ := templates.Of("cmor")
	own, _ := templates.ToEdit("cmor")
	fmt.Println(strings.Contains(papers.Source, "Agreement with the paper"), strings.Contains(own, "Agreement with the paper"))
	// Output: true false
}
