package report

import (
	"bytes"
	"fmt"
	"slices"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/parallel"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/report/document"
	"example.org/graunt/report/figure"
)

// fileMaker gives each exhibit its own files.
type fileMaker struct {
	doc     *document.Document
	formats []figure.Format
	writer  figure.Writer
}

func (m fileMaker) filesOf(kind exhibit.Kind) ([]safefile.File, error) {
	exhibits := slices.DeleteFunc(slices.Clone(m.doc.Exhibits), func(e exhibit.Exhibit) bool {
		return e.Kind() != kind
	})
	files, err := parallel.Map(exhibits, m.files)
	return slices.Concat(files...), err
}

var validID = lazy.Regexp(`^[\pL\d][\pL\d._-]*$`)

func (m fileMaker) files(e exhibit.Exhibit) ([]safefile.File, error) {
	info := e.About()
	if !validID.MatchString(info.ID) || len(info.ID) > 100 {
		return nil, fmt.Errorf("the exhibit id %q cannot name a file; use letters, digits and hyphens", info.ID)
	}
	stem := string(e.Kind()) + "s/" + info.ID
	var files []safefile.File
	if drawn, ok := e.(*exhibit.Figure); ok && !info.Unprinted {
		formats := slices.Compact(slices.Sorted(slices.Values(append([]figure.Format{figure.SVG}, m.formats...))))
		for _, name := range formats {
			format, err := figure.ParseFormat(string(name))
			if err != nil {
				return nil, err
			}
			content, err := m.writer.File(drawn, format, m.doc.Placed(e).Heading().Readable())
			if err != nil {
				return nil, err
			}
			files = append(files, safefile.File{Name: stem + "." + string(format), Content: content})
		}
	}
	if info.Data != nil {
		const usualWidth = 10
		var csv bytes.Buffer
		csv.Grow(usualWidth * len(info.Data.Columns) * len(info.Data.Rows))
		if err := info.Data.WriteCSV(&csv); err != nil {
			return nil, err
		}
		files = append(files, safefile.File{Name: stem + ".csv", Content: csv.Bytes()})
	}
	return files, nil
}
