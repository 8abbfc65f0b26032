// Package picture reads an author's PNG, JPEG or SVG file as the drawing of a figure.
package picture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // for image.Decode
	"image/png"

	"example.org/graunt/internal/vector"
)

// The limits on a file.
const (
	MaxSize   = 32 << 20
	maxPixels = 50_000_000
)

// widest and tallest are the most room that a page has, in points. A larger picture is scaled down.
const widest, tallest = 480, 640

// Picture implements [example.org/graunt/analysis/exhibit.Drawing].
type Picture = vector.Drawing

// Read knows the format by the content.
func Read(content []byte) (*Picture, error) {
	var p *Picture
	var err error
	switch {
	case len(content) > MaxSize:
		err = fmt.Errorf("the file is over the limit of %d MiB", MaxSize>>20)
	case bytes.HasPrefix(content, []byte("\x89PNG")) || bytes.HasPrefix(content, []byte("\xff\xd8")):
		p, err = readPixels(content)
	case bytes.Contains(bytes.ReplaceAll(content[:min(len(content), 1<<14)], []byte{0}, nil), []byte("<svg")):
		p, err = readSVG(content)
	default:
		err = errors.New("it is not a PNG, JPEG or SVG picture; save it as one of those")
	}
	if err != nil {
		return nil, err
	}
	scale := min(1, widest/p.Width, tallest/p.Height)
	return &Picture{Width: scale * p.Width, Height: scale * p.Height, Marks: vector.Moved(p.Marks, scale, 0, 0)}, nil
}

func readPixels(content []byte) (*Picture, error) {
	pixels, err := decodePixels(content)
	if err != nil {
		return nil, err
	}
	const pointsInPixel = 0.75
	size := pixels.Bounds().Size()
	scale := pointsInPixel
	if dpi := resolution(content); dpi > 96 {
		scale = 72 / dpi
	}
	corner := vector.Point{X: scale * float64(size.X), Y: scale * float64(size.Y)}
	return &Picture{Width: corner.X, Height: corner.Y, Marks: []vector.Mark{{Image: pixels, Corner: corner}}}, nil
}

func decodePixels(content []byte) (vector.Encoded, error) {
	header, format, err := image.DecodeConfig(bytes.NewReader(content))
	if err == nil && header.Width*header.Height > maxPixels {
		return vector.Encoded{}, fmt.Errorf("the picture has over the limit of %d million pixels; save it smaller",
			maxPixels/1_000_000)
	}
	var pixels image.Image
	if err == nil {
		pixels, _, err = image.Decode(bytes.NewReader(content))
	}
	if err == nil && pixels.Bounds().Empty() {
		err = errors.New("it has no pixels")
	}
	if err != nil {
		return vector.Encoded{}, fmt.Errorf("the picture is damaged or cut short (%w); save it again", err)
	}
	_, isInk := pixels.(*image.CMYK)
	turn := orientation(content)
	if (format == "png" || format == "jpeg") && !isInk && turn <= 1 {
		return vector.Encoded{Image: pixels, Content: content, Format: format}, nil
	}
	// Not every viewer turns a photograph, or knows printers' inks.
	upright := turned(pixels, turn)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, upright)
	return vector.Encoded{Image: upright, Content: encoded.Bytes(), Format: "png"}, err
}

// resolution returns the dots an inch that a file states, or 0.
func resolution(content []byte) float64 {
	head := content[:min(len(content), 1<<12)]
	if _, chunk, ok := bytes.Cut(head, []byte("pHYs")); ok && len(chunk) > 8 && chunk[8] == 1 {
		return min(float64(binary.BigEndian.Uint32(chunk))*0.0254, 2400)
	}
	if _, segment, ok := bytes.Cut(head, []byte("JFIF\x00")); ok && len(segment) > 4 && segment[2] == 1 {
		return min(float64(binary.BigEndian.Uint16(segment[3:])), 2400)
	}
	return 0
}

// orientation returns that of a photograph's Exif data, from 1 to 8, or 0.
func orientation(content []byte) int {
	_, exif, _ := bytes.Cut(content[:min(len(content), 1<<16)], []byte("Exif\x00\x00"))
	if content[0] != 0xff || len(exif) < 8 {
		return 0
	}
	var order binary.ByteOrder = binary.BigEndian
	if exif[0] == 'I' {
		order = binary.LittleEndian
	}
	const entrySize, orientationTag = 12, 0x112
	directory := exif[min(int(order.Uint32(exif[4:])), len(exif)-2):]
	entries := directory[2:]
	for range min(int(order.Uint16(directory)), len(entries)/entrySize) {
		if value := order.Uint16(entries[8:]); order.Uint16(entries) == orientationTag && value <= 8 {
			return int(value)
		}
		entries = entries[entrySize:]
	}
	return 0
}

func turned(pixels image.Image, orientation int) image.Image {
	size := pixels.Bounds().Size()
	swaps := orientation >= 5
	mirrorsX := orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8
	mirrorsY := orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7
	upright := image.NewNRGBA(image.Rectangle{Max: size})
	if swaps {
		upright = image.NewNRGBA(image.Rect(0, 0, size.Y, size.X))
	}
	for y := range size.Y {
		for x := range size.X {
			toX, toY := x, y
			if mirrorsX {
				toX = size.X - 1 - x
			}
			if mirrorsY {
				toY = size.Y - 1 - y
			}
			if swaps {
				toX, toY = toY, toX
			}
			upright.Set(toX, toY, pixels.At(x, y))
		}
	}
	return upright
}
