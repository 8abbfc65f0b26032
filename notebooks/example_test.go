package notebooks_test

import (
	"fmt"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study/villani"
	"example.org/graunt/notebooks/nb"
)

// The cells of a study's notebook are ordinary Go: choices, a study, and its exhibits.
func Example() {
	data := villani.FindData("")
	choices := villani.Default(data)
	choices.TreeP = 0.005
	figure := nb.Must(villani.New(data, choices).Figure4())
	fmt.Println(exhibit.Reference(figure), figure.Title)
	// Output: figure:4 Regression tree of the SMRs in the later waves
}
