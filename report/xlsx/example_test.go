package xlsx_test

import (
	"bytes"
	"fmt"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/report/document"
	"example.org/graunt/report/xlsx"
)

func ExampleRender() {
	table := exhibit.NewTable(exhibit.Info{ID: "S1", Data: exhibit.NewData("place", "deaths")})
	content, _ := xlsx.Render(&document.Document{Exhibits: []exhibit.Exhibit{table}})
	book, _ := excelize.OpenReader(bytes.NewReader(content))
	fmt.Println(book.GetSheetList())
	// Output: [Contents S1]
}
