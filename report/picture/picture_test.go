package picture_test

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/picture"
)

func svg(body string) []byte {
	return []byte(`<svg xmlns="http://www.w3.org/2000/svg" width="100pt" height="100pt" viewBox="0 0 100 100">` +
		"\n" + body + `</svg>`)
}

func drawn(p *picture.Picture) *vector.Canvas {
	canvas := vector.New(p.Size())
	p.Draw(draw.New(canvas))
	return canvas
}

// Each of these covers the point (70, 30) in red, and leaves (30, 70) white.
var corners = []string{
	`<rect x="60" y="20" width="20" height="20" rx="4" fill="red"/>`,
	`<g transform="rotate(180 50 50)" style="fill:#f00"><circle cx="30" cy="70" r="9"/></g>`,
	`<style>.a path{fill:rgb(100%,0%,0%)} path{fill:blue}</style><g class="b a"><path d="M50 50V10a40 40 0 0140 40z"/></g>`,
	`<defs><polygon id="p" points="0,0 20,0 20,20 0,20"/></defs><use href="#p" x="60" y="20" fill="red"/>`,
	`<clipPath id="c"><rect x="50" width="50" height="50"/></clipPath><path clip-path="url(#c)" d="M0 0h100v100H0z" fill="red"/>`,
	`<path fill="red" fill-rule="evenodd" d="M0 0H100V100H0zM20 60H40V80H20z"/>`,
	`<marker id="m" orient="auto" markerUnits="userSpaceOnUse"><path d="M0-9L30 0 0 9" fill="context-stroke"/></marker>` +
		`<line x1="70" y1="90" x2="70" y2="40" stroke="red" marker-end="url(#m)"/>`,
	`<svg x="50" width="50" height="50" viewBox="0 0 1 1"><rect x="-5" width="10" height="10" fill="red"/></svg>`,
	`<text x="70" y="40" font-size="30" text-anchor="middle" fill="red"> <tspan>█</tspan> </text>`,
}

func TestShapesLieWhereTheyShould(t *testing.T) {
	for _, body := range corners {
		pixels := drawn(testenv.Must(picture.Read(svg(body)))).Raster(&vector.Letters{}, 72)
		if pixels.RGBAAt(70, 30) != (color.RGBA{255, 0, 0, 255}) || pixels.RGBAAt(30, 70).G != 255 {
			t.Errorf("%s gives %v and %v", body, pixels.At(70, 30), pixels.At(30, 70))
		}
	}
}

func TestWhatIsNotPlainIsRefusedWithItsLine(t *testing.T) {
	for body, want := range map[string]string{
		`<rect width="9" height="9" fill="url(#g)"/>`: "line 2: a gradient",
		`<image href="/etc/passwd"/>`:                 "line 2: a reference to another file",
		`<use href="other.svg#a"/>`:                   "another file",
		`<foreignObject/>`:                            "line 2: the element foreignObject is beyond plain SVG",
		`<g id="a"><use href="#a"/></g>`:              "use one another",
		`<path d="M0 0L1e99 5" stroke="red"/>`:        "over the limit",
		`<path d="M0 0L5"/>`:                          "lacks a number",
		`<g>`:                                         "line 2",
		`<script>alert(1)</script>`:                   "draws nothing",
	} {
		if _, err := picture.Read(svg(body)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want %s", body, err, want)
		}
	}
}

func TestAPhotographIsTurnedUpright(t *testing.T) {
	pixels := image.NewGray(image.Rect(0, 0, 64, 32))
	for i := range pixels.Pix {
		pixels.Pix[i] = uint8(255 * (i % 64 / 32)) // black on the left
	}
	var plain bytes.Buffer
	if err := jpeg.Encode(&plain, pixels, nil); err != nil {
		t.Fatal(err)
	}
	const turnRight = "\xff\xd8\xff\xe1\x00\x22Exif\x00\x00MM\x00\x2a\x00\x00\x00\x08" +
		"\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	upright := drawn(testenv.Must(picture.Read(append([]byte(turnRight),
		plain.Bytes()[2:]...)))).Raster(&vector.Letters{}, 96)
	if size := upright.Bounds().Size(); size != image.Pt(32, 64) || upright.RGBAAt(16, 8).R > 20 {
		t.Errorf("it is %v, with %v at the top", size, upright.At(16, 8))
	}
}

func FuzzPicture(f *testing.F) {
	for _, body := range corners {
		f.Add(svg(body))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		p, err := picture.Read(content)
		if err != nil {
			return
		}
		canvas := drawn(p)
		if out := canvas.SVG(""); strings.Contains(out, "<script") || !(canvas.Width > 0 && canvas.Height > 0) {
			t.Errorf("it gives %s", out)
		}
	})
}
