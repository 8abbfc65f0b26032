// Package report turns a template and a set of exhibits into a supplement: a
// PDF, a web page or a workbook, each exhibit's numbers as CSV, each figure as SVG, and a manifest. It
// knows exhibits, and no epidemiology.
package report

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/parallel"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/suggest"
	"example.org/graunt/report/document"
	"example.org/graunt/report/html"
	"example.org/graunt/report/pdf"
	"example.org/graunt/report/xlsx"
)

// Template is the Markdown source of a report; see docs/templates.md.
type Template = document.Template

// Format is a kind of file that the whole supplement is written as.
type Format string

// The formats. PDF is the default.
const (
	PDF  Format = "pdf"
	HTML Format = "html"
	XLSX Format = "xlsx"
)

// ParseFormat checks the name of a format.
func ParseFormat(name string) (Format, error) {
	format, known := Format(strings.ToLower(strings.TrimSpace(name))), []Format{PDF, HTML, XLSX}
	if !slices.Contains(known, format) {
		return "", fmt.Errorf("there is no format %q; %s", name, suggest.Hint(format, known))
	}
	return format, nil
}

// Options are the choices for one report.
type Options struct {
	// Study is the name in the manifest.
	Study string
	// Formats is PDF alone if empty.
	Formats []Format
	// Date goes into metadata. Without it, the same inputs give the same bytes.
	Date time.Time
}

// Report is a finished supplement in memory.
type Report struct {
	// Warnings concern the rendering. Those on the data are in the exhibits' notes.
	Warnings []string
	files    []safefile.File
}

// Build renders everything, and writes nothing yet. The CSV and SVG files are
// those of the exhibits that the template places.
func Build(template Template, set *exhibit.Set, options Options) (*Report, error) {
	doc, err := document.Compose(template, withConfiguration(set))
	if err != nil {
		return nil, err
	}
	// The PDF waits only for the tables that it attaches, while the figures' files are made beside it.
	files, err := filesOf(doc, exhibit.TableKind)
	if err != nil {
		return nil, err
	}
	r := &Report{files: files}
	if set.Configuration != "" {
		r.files = append(r.files, safefile.File{Name: configurationName, Content: []byte(set.Configuration)})
	}
	var figures []safefile.File
	var errFigures error
	var drawing sync.WaitGroup
	drawing.Go(func() { figures, errFigures = filesOf(doc, exhibit.FigureKind) })
	err = r.renderAll(doc, options)
	drawing.Wait()
	if err = cmp.Or(errFigures, err); err != nil {
		return nil, err
	}
	r.files = append(figures, r.files...)
	return r, r.addManifest(set, options)
}

func filesOf(doc *document.Document, kind exhibit.Kind) ([]safefile.File, error) {
	exhibits := slices.DeleteFunc(slices.Clone(doc.Exhibits), func(e exhibit.Exhibit) bool { return e.Kind() != kind })
	files, err := parallel.Map(exhibits, exhibitFiles)
	return slices.Concat(files...), err
}

func (r *Report) renderAll(doc *document.Document, options Options) error {
	if len(options.Formats) == 0 {
		options.Formats = []Format{PDF}
	}
	for _, format := range slices.Compact(slices.Sorted(slices.Values(options.Formats))) {
		if err := r.render(doc, format, options); err != nil {
			return err
		}
	}
	return nil
}

func (r *Report) render(doc *document.Document, format Format, options Options) error {
	format, err := ParseFormat(string(format))
	file := safefile.File{Name: "supplement." + string(format)}
	switch format {
	case PDF:
		file.Content, r.Warnings, err = pdf.Render(doc, pdf.Options{Date: options.Date, Attachments: r.attachments()})
	case HTML:
		file.Content = html.Render(doc)
	case XLSX:
		file.Content, err = xlsx.Render(doc)
	}
	r.files = append(r.files, file)
	return err
}

const configurationName = "configuration.toml"

func (r *Report) attachments() []pdf.Attachment {
	var attachments []pdf.Attachment
	for _, f := range r.files {
		if name, isTable := strings.CutPrefix(f.Name, "tables/"); isTable || name == configurationName {
			attachments = append(attachments, pdf.Attachment{Name: name, Content: f.Content})
		}
	}
	return attachments
}

var validID = regexp.MustCompile(`^[\pL\d][\pL\d._-]*$`)

func exhibitFiles(e exhibit.Exhibit) ([]safefile.File, error) {
	info := e.About()
	if !validID.MatchString(info.ID) || len(info.ID) > 100 {
		return nil, fmt.Errorf("the exhibit id %q cannot name a file; use letters, digits and hyphens", info.ID)
	}
	stem := string(e.Kind()) + "s/" + info.ID
	var files []safefile.File
	if figure, ok := e.(*exhibit.Figure); ok && !info.Unprinted {
		files = append(files, safefile.File{Name: stem + ".svg", Content: []byte(figure.SVG())})
	}
	if info.Data != nil {
		var csv bytes.Buffer
		if err := info.Data.WriteCSV(&csv); err != nil {
			return nil, err
		}
		files = append(files, safefile.File{Name: stem + ".csv", Content: csv.Bytes()})
	}
	return files, nil
}

// File returns the content of one file, such as supplement.pdf or tables/S3.csv.
func (r *Report) File(name string) ([]byte, bool) {
	i := slices.IndexFunc(r.files, func(f safefile.File) bool { return f.Name == name })
	if i < 0 {
		return nil, false
	}
	return r.files[i].Content, true
}

// Write puts the report into a folder. If it fails, an earlier report there is
// left as it was. Files of an earlier report that this one lacks are removed,
// unless they were edited; other files are left alone.
func (r *Report) Write(dir string) error {
	earlier := readManifest(dir)
	if err := safefile.WriteAll(dir, r.files...); err != nil {
		return err
	}
	return r.removeStale(dir, earlier)
}
