package pdf

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/klauspost/compress/zlib"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/vector"
)

// Attachment is a file's name and content.
type Attachment struct {
	Name    string
	Content []byte
}

var (
	trailer       = lazy.Regexp(`/Size (\d+)\n/Root (\d+) 0 R\n/Info (\d+) 0 R\n>>\nstartxref\n(\d+)\n%%EOF\n?$`)
	embeddedFiles = lazy.Regexp(`/EmbeddedFiles << /Names \[[^\]]*\]`)
	xObjects      = lazy.Regexp(`/XObject <<`)
)

// resources is the number of the object in which fpdf lists what the pages use.
const resources = 2

// update adds objects to the end of a PDF, and replaces some.
type update struct {
	bytes.Buffer
	next  int
	table strings.Builder
}

// complete adds images and files as an incremental update. fpdf's own attachments come before the pages, which shifts
// the pages' object numbers and breaks every link and bookmark; and it writes images of one width in any order.
func complete(document []byte, images []image.Image, files []Attachment) ([]byte, error) {
	if len(images)+len(files) == 0 {
		return document, nil
	}
	end := trailer.FindStringSubmatch(string(document[max(len(document)-200, 0):]))
	if end == nil {
		return nil, errors.New("completing the PDF: it has no trailer")
	}
	u := &update{}
	size := len(document)
	for _, f := range files {
		size += len(f.Content) / 2 // packed
	}
	u.Grow(size)
	u.Write(document)
	u.next, _ = strconv.Atoi(end[1])
	root, _ := strconv.Atoi(end[2])
	var imageNames, fileNames string
	for i, pixels := range images {
		imageNames += fmt.Sprintf(" %s %d 0 R", imageName(i), u.addImage(pixels))
	}
	byName := func(a, b Attachment) int { return strings.Compare(a.Name, b.Name) }
	for _, f := range slices.SortedFunc(slices.Values(files), byName) {
		content := u.addPacked(fmt.Sprintf("/Type /EmbeddedFile /Params << /Size %d >>", len(f.Content)), f.Content)
		file := fmt.Sprintf("<< /Type /Filespec /F <%x> /UF <FEFF%s> /EF << /F %d 0 R >> >>",
			f.Name, hexUTF16(f.Name), content)
		fileNames += fmt.Sprintf(" <%x> %d 0 R", f.Name, u.add(file))
	}
	errImages := u.edit(document, resources, xObjects, "/XObject <<"+imageNames)
	errFiles := u.edit(document, root, embeddedFiles, "/EmbeddedFiles << /Names ["+fileNames+" ]")
	_, _ = fmt.Fprintf(u,
		"xref\n0 1\n0000000000 65535 f \n%strailer\n<< /Size %d /Root %d 0 R /Info %s 0 R /Prev %s >>\n"+
			"startxref\n%d\n%%%%EOF\n", u.table.String(), u.next, root, end[3], end[4], u.Len())
	return u.Bytes(), errors.Join(errImages, errFiles)
}

func (u *update) set(number int, body ...string) {
	fmt.Fprintf(&u.table, "%d 1\n%010d 00000 n \n", number, u.Len())
	_, _ = fmt.Fprintf(u, "%d 0 obj\n", number)
	for _, piece := range body {
		u.WriteString(piece)
	}
	u.WriteString("\nendobj\n")
}

// add returns the new object's number.
func (u *update) add(body ...string) int {
	u.set(u.next, body...)
	u.next++
	return u.next - 1
}

func (u *update) edit(document []byte, number int, part lazy.Pattern, replacement string) error {
	start := bytes.LastIndex(document, fmt.Appendf(nil, "\n%d 0 obj", number))
	_, body, _ := bytes.Cut(document[start+1:], []byte("obj\n"))
	if body, _, _ = bytes.Cut(body, []byte("\nendobj")); !part().Match(body) {
		return fmt.Errorf("completing the PDF: its object %d lacks %s", number, part())
	}
	u.set(number, part().ReplaceAllLiteralString(string(body), replacement))
	return nil
}

func (u *update) addStream(entries string, content []byte) int {
	return u.add(fmt.Sprintf("<< %s /Length %d >>\nstream\n", entries, len(content)), string(content), "\nendstream")
}

func (u *update) addPacked(entries string, content []byte) int {
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed) // a table of numbers packs little better for more effort
	_, _ = w.Write(content)                              // into memory
	_ = w.Close()
	return u.addStream(entries+" /Filter /FlateDecode", packed.Bytes())
}

func imageName(i int) string { return "/Picture" + strconv.Itoa(i) }

func (u *update) addImage(source image.Image) int {
	size := source.Bounds().Size()
	entries := fmt.Sprintf("/Type /XObject /Subtype /Image /Width %d /Height %d /BitsPerComponent 8 /ColorSpace ",
		size.X, size.Y)
	if file, ok := source.(vector.Encoded); ok {
		switch source = file.Image; source.(type) {
		case *image.YCbCr:
			return u.addStream(entries+"/DeviceRGB /Filter /DCTDecode", file.Content)
		case *image.Gray:
			if file.Format == "jpeg" {
				return u.addStream(entries+"/DeviceGray /Filter /DCTDecode", file.Content)
			}
		}
	}
	pixels := image.NewNRGBA(image.Rectangle{Max: size})
	draw.Draw(pixels, pixels.Rect, source, source.Bounds().Min, draw.Src)
	colours, alphas := make([]byte, 0, 3*size.X*size.Y), make([]byte, 0, size.X*size.Y)
	for pixel := range slices.Chunk(pixels.Pix, 4) {
		colours, alphas = append(colours, pixel[:3]...), append(alphas, pixel[3])
	}
	var mask string
	if !pixels.Opaque() {
		mask = fmt.Sprintf(" /SMask %d 0 R", u.addPacked(entries+"/DeviceGray", alphas))
	}
	return u.addPacked(entries+"/DeviceRGB"+mask, colours)
}

func hexUTF16(s string) string {
	var b strings.Builder
	for _, unit := range utf16.Encode([]rune(s)) {
		fmt.Fprintf(&b, "%04X", unit)
	}
	return b.String()
}
