// Package figure writes a figure as a file of its own, without its caption, in the formats that journals ask for.
package figure

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"

	"github.com/hhrutter/lzw"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/suggest"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/pdf"
)

// Format is a kind of file, and its ending.
type Format string

// The formats. PDF embeds its fonts, and EPS has its text as outlines.
const (
	SVG  Format = "svg"
	PDF  Format = "pdf"
	PNG  Format = "png"
	TIFF Format = "tiff"
	EPS  Format = "eps"
)

// ParseFormat checks the name of a format.
func ParseFormat(name string) (Format, error) {
	format, known := Format(strings.ToLower(strings.TrimSpace(name))), []Format{SVG, PDF, PNG, TIFF, EPS}
	if format == "tif" {
		return TIFF, nil
	}
	if !slices.Contains(known, format) {
		return "", fmt.Errorf("there is no format %q for figures; %s", name, suggest.Hint(format, known))
	}
	return format, nil
}

// The resolutions of PNG and TIFF, in dots an inch.
const (
	UsualDPI          = 300
	leastDPI, mostDPI = 50, 1200
)

// CheckDPI refuses a resolution that is of no use, or that would fill the memory.
func CheckDPI(dpi int) error {
	if dpi < leastDPI || dpi > mostDPI {
		return fmt.Errorf("the resolution is %d dpi, and must be from %d to %d", dpi, leastDPI, mostDPI)
	}
	return nil
}

// Writer has the choices for a document's figures.
type Writer struct {
	Letters *vector.Letters
	DPI     int
}

// File returns the figure in a format. title is for screen readers.
func (w Writer) File(f *exhibit.Figure, format Format, title string) ([]byte, error) {
	if format == PDF {
		return pdf.Figure(f, w.Letters)
	}
	canvas := vector.Record(f)
	switch format {
	case SVG:
		return []byte(canvas.SVGWith(w.Letters, title)), nil
	case EPS:
		return eps(canvas, w.Letters), nil
	default:
	}
	const mostPixels = 200_000_000
	if dots := float64(w.DPI) / 72; canvas.Width*dots*canvas.Height*dots > mostPixels {
		return nil, fmt.Errorf("%s would have over the limit of %d million pixels; lower the resolution",
			exhibit.Reference(f), mostPixels/1_000_000)
	}
	pixels := canvas.Raster(w.Letters, float64(w.DPI))
	if format == TIFF {
		return tiff(pixels, w.DPI)
	}
	return withResolution(pixels, w.DPI)
}

// withResolution returns a PNG file with the chunk pHYs after its header.
func withResolution(pixels image.Image, dpi int) ([]byte, error) {
	var file bytes.Buffer
	if err := png.Encode(&file, pixels); err != nil {
		return nil, err
	}
	const headerEnd, inMetres = 33, 1
	order := binary.BigEndian
	perMetre := order.AppendUint32(nil, uint32(math.Round(float64(dpi)/0.0254)))
	chunk := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{inMetres})
	return slices.Concat(file.Bytes()[:headerEnd], order.AppendUint32(nil, uint32(len(chunk)-4)), chunk,
		order.AppendUint32(nil, crc32.ChecksumIEEE(chunk)), file.Bytes()[headerEnd:]), nil
}

// tiff returns 8-bit RGB without alpha, in LZW. golang.org/x/image/tiff writes none of that, nor a resolution.
func tiff(pixels *image.RGBA, dpi int) ([]byte, error) {
	var strip bytes.Buffer
	packer := lzw.NewWriter(&strip, true)
	row := make([]byte, 0, pixels.Stride)
	for line := range slices.Chunk(pixels.Pix, pixels.Stride) {
		row = row[:0]
		for pixel := range slices.Chunk(line, 4) {
			row = append(row, pixel[:3]...)
		}
		if _, err := packer.Write(row); err != nil {
			return nil, err
		}
	}
	if err := packer.Close(); err != nil {
		return nil, err
	}
	// After the header come the values that fit no entry, then the strip, then the directory.
	const bitsAt, resolutionAt, stripAt = 8, 14, 22
	const short, long, rational = 3, 4, 5
	type entry struct {
		Tag, Type    uint16
		Count, Value uint32
	}
	width, height, length := uint32(pixels.Rect.Dx()), uint32(pixels.Rect.Dy()), uint32(strip.Len())
	directory := []entry{
		{256, long, 1, width},
		{257, long, 1, height},
		{258, short, 3, bitsAt},
		{259, short, 1, 5}, // LZW
		{262, short, 1, 2}, // RGB
		{273, long, 1, stripAt},
		{277, short, 1, 3}, // samples in a pixel
		{278, long, 1, height},
		{279, long, 1, length},
		{282, rational, 1, resolutionAt},
		{283, rational, 1, resolutionAt},
		{296, short, 1, 2}, // inches
	}
	strip.Write(make([]byte, length%2))
	file := bytes.NewBufferString("II*\x00")
	for _, part := range []any{uint32(stripAt + strip.Len()), [3]uint16{8, 8, 8}, [2]uint32{uint32(dpi), 1},
		strip.Bytes(), uint16(len(directory)), directory, uint32(0)} {
		if err := binary.Write(file, binary.LittleEndian, part); err != nil {
			return nil, err
		}
	}
	return file.Bytes(), nil
}
