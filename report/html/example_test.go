package html_test

import (
	"fmt"
	"regexp"

	"example.org/graunt/report/document"
	"example.org/graunt/report/html"
)

func ExampleRender() {
	page := html.Render(&document.Document{Title: "Deaths at ages <65"})
	fmt.Printf("%s\n", regexp.MustCompile("<h1>.*</h1>").Find(page))
	// Output: <h1>Deaths at ages &lt;65</h1>
}
