// Package report turns a template and a set of exhibits into a supplement: a
// PDF, a Word file, a web page, a workbook or TeX tables, each exhibit's numbers as CSV, each figure
// as a file, and a manifest. It knows exhibits, and no epidemiology.
package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/suggest"
	"example.org/graunt/report/document"
	"example.org/graunt/report/docx"
	"example.org/graunt/report/figure"
	"example.org/graunt/report/html"
	"example.org/graunt/report/pdf"
	"example.org/graunt/report/tex"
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
	DOCX Format = "docx"
	// TeX has the tables alone: tables/ID.tex, and a file that sets them all.
	TeX Format = "tex"
)

// ParseFormat checks the name of a format.
func ParseFormat(name string) (Format, error) {
	format, known := Format(strings.ToLower(strings.TrimSpace(name))), []Format{PDF, DOCX, HTML, XLSX, TeX}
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
	// Figures are the formats that each figure is written in, beside SVG.
	Figures []figure.Format
	// DPI is the resolution of PNG and TIFF files, and of the figures in a Word file. It is [figure.UsualDPI] if zero.
	DPI int
	// Origin is any text that tells this report from another that might be written to the same folder.
	// The manifest has its hash.
	Origin string
}

// Report is a finished supplement in memory.
type Report struct {
	// Warnings concern the rendering and the writing. Those on the data are in the exhibits' notes.
	Warnings []string
	files    []safefile.File
	manifest manifest
	ownFiles []string
}

// Build renders everything, and writes nothing yet. The CSV and SVG files are
// those of the exhibits that the template places.
func Build(template Template, set *exhibit.Set, options Options) (*Report, error) {
	doc, err := document.Compose(template, withConfiguration(set))
	if err != nil {
		return nil, err
	}
	options.DPI = cmp.Or(options.DPI, figure.UsualDPI)
	if err := figure.CheckDPI(options.DPI); err != nil {
		return nil, err
	}
	// The PDF waits only for the tables that it attaches, while the figures' files are made beside it.
	maker := fileMaker{doc, options.Figures, figure.Writer{Letters: doc.Letters(), DPI: options.DPI}}
	files, err := maker.filesOf(exhibit.TableKind)
	if err != nil {
		return nil, err
	}
	r := &Report{files: files, Warnings: doc.Warnings}
	if set.Configuration != "" {
		r.files = append(r.files, safefile.File{Name: configurationName, Content: []byte(set.Configuration)})
	}
	var figures []safefile.File
	var errFigures error
	var drawing sync.WaitGroup
	drawing.Go(func() { figures, errFigures = maker.filesOf(exhibit.FigureKind) })
	err = r.renderAll(doc, options)
	drawing.Wait()
	if err = cmp.Or(errFigures, err); err != nil {
		return nil, err
	}
	exhibits, err := exhibitsFile(doc)
	if err != nil {
		return nil, err
	}
	r.files = slices.Concat(figures, r.files, []safefile.File{exhibits})
	for _, own := range doc.Sources {
		r.ownFiles = append(r.ownFiles, own.Name)
	}
	// The PDF's warnings cover its figures, and an SVG file leaves missing characters to its viewer.
	if len(options.Figures) > 0 {
		r.warn(maker.writer.Letters.Warnings(document.FontRemedy))
	}
	sources := slices.Concat(set.Sources, doc.Sources)
	return r, r.addManifest(set, sources, options)
}

func (r *Report) warn(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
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
	var warnings []string
	switch format {
	case PDF:
		file.Content, warnings, err = pdf.Render(doc, pdf.Options{Date: options.Date, Attachments: r.attachments()})
	case HTML:
		file.Content = html.RenderWith(doc, html.Options{Date: options.Date})
	case XLSX:
		file.Content, warnings, err = xlsx.RenderWith(doc, xlsx.Options{Date: options.Date})
	case DOCX:
		file.Content, warnings, err = docx.Render(doc, docx.Options{Date: options.Date, DPI: options.DPI})
	case TeX:
		var fragments []tex.File
		file.Content, fragments, warnings = tex.Render(doc)
		if !options.Date.IsZero() {
			file.Content = append([]byte("% "+options.Date.UTC().Format(time.RFC3339)+"\n"), file.Content...)
		}
		for _, f := range fragments {
			r.files = append(r.files, safefile.File{Name: f.Name, Content: f.Content})
		}
	}
	r.warn(warnings)
	r.files = append(r.files, file)
	return err
}

const configurationName = "configuration.toml"

func (r *Report) attachments() []pdf.Attachment {
	var attachments []pdf.Attachment
	for _, f := range r.files {
		name, isTable := strings.CutPrefix(f.Name, "tables/")
		if isTable && strings.HasSuffix(name, ".csv") || name == configurationName {
			attachments = append(attachments, pdf.Attachment{Name: name, Content: f.Content})
		}
	}
	return attachments
}

// File returns the content of one file, such as supplement.pdf or tables/S3.csv.
func (r *Report) File(name string) ([]byte, bool) {
	i := slices.IndexFunc(r.files, func(f safefile.File) bool { return f.Name == name })
	if i < 0 {
		return nil, false
	}
	return r.files[i].Content, true
}

// OwnFiles returns the names of the pictures, tables, font and references that the template read from its folder.
func (r *Report) OwnFiles() []string { return r.ownFiles }

// File is one that a report writes. Its name has slashes.
type File = safefile.File

// Files returns all that [Report.Write] would write, with a manifest that does not tell where the report came from.
func (r *Report) Files() []File {
	m := r.manifest
	m.Origin = ""
	file, _ := m.file() // it was encoded before
	return append(slices.Clone(r.files[:len(r.files)-1]), file)
}

// Add gives the report one more file, which its manifest lists.
func (r *Report) Add(f File) {
	r.manifest.Outputs = append(r.manifest.Outputs, output{f.Name, hash(f.Content)})
	file, _ := r.manifest.file() // it was encoded before
	r.files = append(r.files[:len(r.files)-1], f, file)
}
