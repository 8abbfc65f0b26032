// Package carried takes whole exhibits and named values from a cell to the report that runs its notebook.
// Both ends are of one run, so the encoding is never stored and needs no version.
package carried

import (
	"bytes"
	"encoding/base64"
	"encoding/gob"
	"image/png"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/vector"
)

const (
	// Variable is set in a cell's environment if a report wants what it shows.
	Variable = "GRAUNT_REPORT"
	// Key is where in a display's metadata the parcel stands.
	Key = "graunt.carried"
)

// Parcel is one thing that a cell showed: an exhibit, or a named value.
type Parcel struct {
	Kind exhibit.Kind
	Info exhibit.Info
	Grid exhibit.Grid
	// Drawing has its images apart, as PNG by the position of their marks.
	Drawing vector.Drawing
	Images  map[int][]byte

	Name, Value string
	// Inputs has the hash of each file that the cell had read, by name.
	Inputs map[string]string
}

// tallest is the height, in points, that a page has for a figure under its caption.
const tallest = 590

// Of returns the parcel of an exhibit.
func Of(e exhibit.Exhibit) Parcel {
	p := Parcel{Kind: e.Kind(), Info: *e.About(), Images: map[int][]byte{}}
	if table, ok := e.(*exhibit.Table); ok {
		p.Grid = table.Grid
	}
	figure, ok := e.(*exhibit.Figure)
	if !ok {
		return p
	}
	canvas := vector.Record(figure.Within(tallest).Drawing)
	p.Drawing = vector.Drawing{Width: canvas.Width, Height: canvas.Height, Marks: canvas.Marks}
	for i, m := range canvas.Marks {
		if m.Image != nil {
			var file bytes.Buffer
			_ = png.Encode(&file, m.Image) // an empty image fails, and draws nothing
			p.Images[i], canvas.Marks[i].Image = file.Bytes(), nil
		}
	}
	return p
}

// Exhibit returns nil for a named value.
func (p Parcel) Exhibit() exhibit.Exhibit {
	switch p.Kind {
	case exhibit.TableKind:
		return &exhibit.Table{Info: p.Info, Grid: p.Grid}
	case exhibit.FigureKind:
		for i, file := range p.Images {
			if pixels, err := png.Decode(bytes.NewReader(file)); err == nil && i < len(p.Drawing.Marks) {
				p.Drawing.Marks[i].Image = pixels
			}
		}
		return &exhibit.Figure{Info: p.Info, Drawing: &p.Drawing}
	}
	return nil
}

// Encode returns the parcel as one string, the only kind of value that a kernel passes on.
func (p Parcel) Encode() string {
	var b bytes.Buffer
	_ = gob.NewEncoder(&b).Encode(p) // plain values into memory
	return base64.StdEncoding.EncodeToString(b.Bytes())
}

// Decode reads what [Parcel.Encode] wrote.
func Decode(text string) (p Parcel, err error) {
	err = gob.NewDecoder(base64.NewDecoder(base64.StdEncoding, strings.NewReader(text))).Decode(&p)
	return p, err
}
