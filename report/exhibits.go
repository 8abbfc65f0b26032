package report

import (
	"encoding/json"
	"slices"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/report/document"
)

// ExhibitsName is the file that says of each exhibit what its CSV file cannot.
const ExhibitsName = "exhibits.json"

// Exhibits is the content of that file. Its format is that of the manifest.
type Exhibits struct {
	Format   int      `json:"format"`
	Exhibits []Stored `json:"exhibits"`
}

// Stored is one exhibit.
type Stored struct {
	// Reference is such as table:excess, and Label such as Table S2.
	Reference string `json:"reference"`
	Label     string `json:"label,omitempty"`
	// Keys is how many leading columns name a row, and Texts has the columns that hold no numbers.
	Keys  int      `json:"keys"`
	Texts []string `json:"texts,omitempty"`
	// Grid is a table as it is printed.
	Grid *exhibit.Grid `json:"grid,omitempty"`
}

func exhibitsFile(doc *document.Document) (safefile.File, error) {
	all := Exhibits{Format: manifestFormat}
	for _, e := range doc.Exhibits {
		data, placed := e.About().Data, doc.Placed(e)
		if data == nil {
			continue
		}
		s := Stored{Reference: exhibit.Reference(e), Label: placed.Label(), Keys: data.Keys}
		for j, name := range data.Columns {
			if !slices.ContainsFunc(data.Rows, func(row exhibit.Row) bool { return row[j].IsNumber }) {
				s.Texts = append(s.Texts, name)
			}
		}
		if t, isTable := e.(*exhibit.Table); isTable && placed.IsPrinted() {
			s.Grid = &t.Grid
		}
		all.Exhibits = append(all.Exhibits, s)
	}
	content, err := json.Marshal(all)
	return safefile.File{Name: ExhibitsName, Content: append(content, '\n')}, err
}
