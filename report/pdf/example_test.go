package pdf_test

import (
	"fmt"

	"example.org/graunt/report/document"
	"example.org/graunt/report/pdf"
)

func ExampleRender() {
	content, warnings, err := pdf.Render(&document.Document{Title: "Türkiye, ≥85"}, pdf.Options{Attachments: []pdf.Attachment{{Name: "1.csv", Content: []byte("deaths\n7\n")}}})
	fmt.Printf("%s %v %v\n", content[:4], warnings, err)
	// Output: %PDF [] <nil>
}
