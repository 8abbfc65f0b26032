package nb

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"example.org/graunt/internal/vector"
)

// preview returns a drawing as a PNG file of few colours, which keeps a notebook with many figures small.
func preview(canvas *vector.Canvas) []byte {
	const dpi, colours = 96, 16
	pixels := canvas.Raster(&vector.Letters{}, dpi)
	// Colours are told apart by their first four bits, and the first seen stands for the rest.
	binOf := func(p []uint8) int { return int(p[0]>>4)<<8 | int(p[1]>>4)<<4 | int(p[2]>>4) }
	type bin struct {
		color.RGBA
		count int
	}
	bins := make([]bin, 1<<12)
	for p := range slices.Chunk(pixels.Pix, 4) {
		b := &bins[binOf(p)]
		if b.count++; b.count == 1 {
			b.RGBA = color.RGBA{p[0], p[1], p[2], 255}
		}
	}
	// Each further colour is the one whose pixels are, in sum, furthest from those so far.
	palette := color.Palette{color.RGBA{255, 255, 255, 255}}
	used := slices.DeleteFunc(slices.Clone(bins), func(b bin) bool { return b.count == 0 })
	loss := func(b bin) float64 {
		near := palette.Convert(b.RGBA).(color.RGBA)
		return math.Sqrt(float64(b.count)) * math.Hypot(math.Hypot(float64(b.R)-float64(near.R),
			float64(b.G)-float64(near.G)), float64(b.B)-float64(near.B))
	}
	for len(palette) < colours {
		palette = append(palette,
			slices.MaxFunc(used, func(a, b bin) int { return cmp.Compare(loss(a), loss(b)) }).RGBA)
	}
	indices := make([]uint8, len(bins))
	for i, b := range bins {
		indices[i] = uint8(palette.Index(b.RGBA))
	}
	small := image.NewPaletted(pixels.Rect, palette)
	for i := range small.Pix {
		small.Pix[i] = indices[binOf(pixels.Pix[4*i:])]
	}
	var file bytes.Buffer
	_ = png.Encode(&file, small) // into memory
	return file.Bytes()
}
