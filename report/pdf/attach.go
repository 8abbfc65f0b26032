package pdf

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
)

// Attachment is a file's name and content.
type Attachment struct {
	Name    string
	Content []byte
}

var (
	trailer       = regexp.MustCompile(`/Size (\d+)\n/Root (\d+) 0 R\n/Info (\d+) 0 R\n>>\nstartxref\n(\d+)\n%%EOF\n?$`)
	embeddedFiles = regexp.MustCompile(`/EmbeddedFiles << /Names \[[^\]]*\]`)
)

// attach adds the files as an incremental update. fpdf's own attachments come
// before the pages, which shifts the pages' object numbers and breaks every link and bookmark.
func attach(document []byte, files []Attachment) ([]byte, error) {
	if len(files) == 0 {
		return document, nil
	}
	end := trailer.FindStringSubmatch(string(document[max(len(document)-200, 0):]))
	if end == nil {
		return nil, errors.New("attaching files: the PDF has no trailer")
	}
	_, catalog, _ := strings.Cut(string(document[bytes.LastIndex(document, []byte("\n"+end[2]+" 0 obj"))+1:]), "obj\n")
	if catalog, _, _ = strings.Cut(catalog, "\nendobj"); !embeddedFiles.MatchString(catalog) {
		return nil, errors.New("attaching files: the PDF's catalog has no list of them")
	}
	first, _ := strconv.Atoi(end[1])
	out, next := bytes.NewBuffer(document), first
	var offsets, names strings.Builder
	object := func(format string, args ...any) {
		fmt.Fprintf(&offsets, "%010d 00000 n \n", out.Len())
		fmt.Fprintf(out, "%d 0 obj\n%s\nendobj\n", next, fmt.Sprintf(format, args...))
		next++
	}
	for _, f := range slices.SortedFunc(slices.Values(files), func(a, b Attachment) int { return strings.Compare(a.Name, b.Name) }) {
		var packed bytes.Buffer
		w := zlib.NewWriter(&packed)
		if _, err := w.Write(f.Content); errors.Join(err, w.Close()) != nil {
			return nil, fmt.Errorf("attaching %s: %w", f.Name, err)
		}
		object("<< /Type /EmbeddedFile /Filter /FlateDecode /Length %d /Params << /Size %d >> >>\nstream\n%s\nendstream", packed.Len(), len(f.Content), packed.Bytes())
		fmt.Fprintf(&names, " <%x> %d 0 R", f.Name, next)
		object("<< /Type /Filespec /F <%x> /UF <FEFF%s> /EF << /F %d 0 R >> >>", f.Name, hexUTF16(f.Name), next-1)
	}
	catalogAt := out.Len()
	fmt.Fprintf(out, "%s 0 obj\n%s\nendobj\n", end[2], embeddedFiles.ReplaceAllLiteralString(catalog, "/EmbeddedFiles << /Names ["+names.String()+" ]"))
	fmt.Fprintf(out, "xref\n0 1\n0000000000 65535 f \n%s 1\n%010d 00000 n \n%d %d\n%strailer\n<< /Size %d /Root %s 0 R /Info %s 0 R /Prev %s >>\nstartxref\n%d\n%%%%EOF\n",
		end[2], catalogAt, first, next-first, offsets.String(), next, end[2], end[3], end[4], out.Len())
	return out.Bytes(), nil
}

func hexUTF16(s string) string {
	var b strings.Builder
	for _, unit := range utf16.Encode([]rune(s)) {
		fmt.Fprintf(&b, "%04X", unit)
	}
	return b.String()
}
