// Package render runs a notebook, and turns it into a template and a set of exhibits.
package render

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/notebook/carried"
	"example.org/graunt/internal/notebook/headless"
	"example.org/graunt/internal/notebook/ipynb"
	"example.org/graunt/internal/notebook/record"
	"example.org/graunt/internal/provenance"
	"example.org/graunt/report"
	"example.org/graunt/report/picture"
)

// Options are the choices for one notebook.
type Options struct {
	headless.Options
	ShowsCode bool
}

// Rendered is a notebook as a report takes it.
type Rendered struct {
	Template report.Template
	Set      *exhibit.Set
	Warnings []string
	// origins has, for each line of the template, where in the notebook it came from.
	origins []string
}

// Locate rewrites the template's lines in a message as the notebook's cells.
func (r Rendered) Locate(message string) string {
	position := regexp.MustCompile(regexp.QuoteMeta(r.Template.Name) + `:(\d+)`)
	return position.ReplaceAllStringFunc(message, func(match string) string {
		line, _ := strconv.Atoi(position.FindStringSubmatch(match)[1])
		return r.Template.Name + ": " + r.origins[max(0, min(line, len(r.origins))-1)]
	})
}

type renderer struct {
	Rendered
	Options
	lines  []string
	inputs map[string]string
	// cell names the one in hand.
	cell string
}

// Notebook runs the notebook at path, which it leaves as it is.
func Notebook(ctx context.Context, path string, options Options) (Rendered, error) {
	n, err := headless.Open(path)
	if err != nil {
		return Rendered{}, err
	}
	options.Variables = append(slices.Clip(options.Variables), carried.Variable+"=1")
	if err := headless.Run(ctx, path, n, options.Options); err != nil {
		return Rendered{}, err
	}
	r := &renderer{Options: options, inputs: map[string]string{}}
	r.Set = &exhibit.Set{Values: map[string]string{}}
	if err := r.render(path, n.Cells); err != nil {
		return Rendered{}, fmt.Errorf("%s: %s: %w", path, r.cell, err)
	}
	r.Template = report.Template{Name: path, Source: strings.Join(r.lines, "\n"),
		Folder: filepath.Dir(path), NumbersAll: true}
	content, err := os.ReadFile(path)
	r.inputs[filepath.Base(path)] = fmt.Sprintf("%x", sha256.Sum256(content))
	if r.inputs[provenance.Demonstration] != "" {
		r.Set.Stamp = study.Stamp
		delete(r.inputs, provenance.Demonstration)
	}
	for _, name := range slices.Sorted(maps.Keys(r.inputs)) {
		r.Set.Sources = append(r.Set.Sources, exhibit.Source{Name: name, SHA256: r.inputs[name]})
	}
	return r.Rendered, err
}

// write adds a cell's own text, and add what stands for a whole cell.
func (r *renderer) write(text string) {
	for i, line := range strings.Split(text+"\n", "\n") {
		r.lines = append(r.lines, line)
		r.origins = append(r.origins, fmt.Sprintf("%s, line %d", r.cell, i+1))
	}
}

func (r *renderer) add(text string) {
	for line := range strings.SplitSeq(text+"\n", "\n") {
		r.lines, r.origins = append(r.lines, line), append(r.origins, r.cell)
	}
}

// literal returns the action that inserts a text, which so is never read as markup.
func (r *renderer) literal(text string) string {
	name := fmt.Sprint("text ", len(r.Set.Values))
	r.Set.Values[name] = strings.TrimRight(strings.ToValidUTF8(text, "\ufffd"), "\n")
	return fmt.Sprintf("{{value %q}}", name)
}

func (r *renderer) addCode(text string) {
	if strings.TrimSpace(text) != "" {
		r.add("```\n" + r.literal(text) + "\n```")
	}
}

func (r *renderer) render(path string, cells []*ipynb.Cell) error {
	r.cell = "the first cell"
	raise, err := r.start(path, cells)
	if err != nil {
		return err
	}
	prose := 0
	for _, c := range cells {
		has := func(tag string) bool {
			return slices.Contains(c.Tags, tag) || slices.Contains(c.Tags, strings.ReplaceAll(tag, "-", "_"))
		}
		if c.Type == "markdown" {
			prose++
			if r.cell = fmt.Sprint("Markdown cell ", prose); !has("remove-cell") && !has("remove-input") {
				r.write(raise(c.Source))
			}
		}
		if !c.IsCode() {
			continue
		}
		r.cell = fmt.Sprint("cell ", c.Count)
		if r.ShowsCode && !has("remove-cell") && !has("remove-input") {
			r.addCode(c.Source)
		}
		if c.Count == 0 {
			continue // it was not run, and what it holds is of an earlier time
		}
		for _, out := range c.Outputs {
			if err := r.output(out, c.Count, !has("remove-cell") && !has("remove-output")); err != nil {
				return err
			}
		}
	}
	return nil
}

func textOf(raw json.RawMessage) string {
	var text ipynb.Lines
	_ = json.Unmarshal(raw, &text) // anything else is no text
	return string(text)
}

// output takes the values of one that is not printed too.
func (r *renderer) output(out ipynb.Output, cell int, isPrinted bool) error {
	if raw, ok := out.Metadata[carried.Key]; ok {
		parcel, err := carried.Decode(textOf(raw))
		if err != nil {
			return errOtherLibrary
		}
		maps.Copy(r.inputs, parcel.Inputs)
		if e := parcel.Exhibit(); e == nil {
			return r.name(parcel.Name, parcel.Value)
		} else if isPrinted {
			r.place(e, cell)
		}
		return nil
	}
	_, isRecorded := out.Metadata[record.Key]
	switch {
	case isRecorded:
		return errOtherLibrary
	case !isPrinted:
	case out.Type == "stream" && out.Name == "stderr":
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("%s wrote to standard error: %.300s", r.cell, strings.TrimSpace(string(out.Text))))
	case out.Type == "stream":
		r.addCode(string(out.Text))
	case out.Type == "error":
		r.addCode(strings.Join(out.Trace, "\n"))
	default:
		return r.display(out, cell)
	}
	return nil
}

var errOtherLibrary = errors.New("it imports another version of Graunt; " +
	"remove the cell that sets up go.work, and it imports this one")

func (r *renderer) name(name, value string) error {
	if earlier, isTaken := r.Set.Values[name]; isTaken && earlier != value {
		return fmt.Errorf("the value %q is %s here and was %s before; give each a name of its own",
			name, value, earlier)
	}
	r.Set.Values[name] = value
	return nil
}

// display takes what another package than nb sent.
func (r *renderer) display(out ipynb.Output, cell int) error {
	content := []byte(textOf(out.Data["image/svg+xml"]))
	for _, kind := range []string{"image/jpeg", "image/png"} {
		if pixels, err := base64.StdEncoding.DecodeString(textOf(out.Data[kind])); err == nil && len(pixels) > 0 {
			content = pixels
		}
	}
	switch text := textOf(out.Data["text/plain"]); {
	case len(content) > 0:
		drawing, err := picture.Read(content)
		if err != nil {
			return err
		}
		r.place(&exhibit.Figure{Drawing: drawing}, cell)
	case strings.Contains(strings.TrimSpace(text), "\n"):
		r.addCode(text)
	case text != "":
		r.add(r.literal(text))
	default:
		r.Warnings = append(r.Warnings, r.cell+" shows something that is neither text nor a picture, which is left out")
	}
	return nil
}

// place gives an exhibit an id that no other of its kind has.
func (r *renderer) place(e exhibit.Exhibit, cell int) {
	info := e.About()
	stem := cmp.Or(info.ID, fmt.Sprint("cell-", cell))
	isSame := func(other exhibit.Exhibit) bool {
		return strings.EqualFold(exhibit.Reference(other), exhibit.Reference(e))
	}
	info.ID = stem
	for n := 2; slices.ContainsFunc(r.Set.Exhibits, isSame); n++ {
		if info.ID = fmt.Sprint(stem, "-", n); exhibit.Label(e) != "" {
			info.ID = "again-" + info.ID // as a word, a second Table S3 takes the next free number
		}
	}
	r.Set.Exhibits = append(r.Set.Exhibits, e)
	r.add(fmt.Sprintf("{{exhibit %q}}", exhibit.Reference(e)))
}
