package docx

import (
	"fmt"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/report/document"
)

// field returns one that Word can update, and that shows its content until then.
func field(instruction, content string) string {
	const mark = `<w:r><w:fldChar w:fldCharType="%s"/></w:r>`
	return fmt.Sprintf(mark+`<w:r><w:instrText xml:space="preserve"> %s </w:instrText></w:r>`+mark+"%s"+mark,
		"begin", escape(instruction), "separate", content, "end")
}

// numbered splits a label such as Table S3 or Figure 1B around its number.
var numbered = lazy.Regexp(`^(.*\D)([1-9]\d{0,3})([A-Z]*)$`)

// caption returns an exhibit's heading with its number as a SEQ field, by which Word renumbers it.
// The bookmark holds the label alone, since a reference shows what its bookmark holds.
func (w *writer) caption(placed document.Placed) string {
	anchor, label := exhibit.Reference(placed), placed.Label()
	parts := numbered.FindStringSubmatch(label)
	if parts == nil {
		return w.bookmark(anchor, w.text(placed.Heading(), ""))
	}
	prefix, number := parts[1], parts[2]
	// Table 1 and Table S1 count apart, and only the first series of a kind has the name that Word's menus know.
	kind := strings.Fields(placed.Kind().Label("1"))[0]
	if w.series[kind+prefix] == nil {
		name := kind
		for _, other := range w.series {
			if strings.HasPrefix(other.name, kind) {
				name += "S"
			}
		}
		w.series[kind+prefix] = &series{name: name}
	}
	own := w.series[kind+prefix]
	instruction := "SEQ " + own.name + ` \* ARABIC`
	switch number {
	case fmt.Sprint(own.last + 1):
	case fmt.Sprint(own.last):
		instruction += ` \c`
	default:
		instruction += ` \r ` + number
	}
	_, _ = fmt.Sscan(number, &own.last) // it is digits
	content := run(prefix, "") + field(instruction, run(number, "")) + run(parts[3], "")
	title := placed.Heading()
	title[0].Text = strings.TrimPrefix(title[0].Text, label)
	return w.bookmark(anchor, content) + w.text(title, "")
}

// series is the captions that one SEQ name numbers.
type series struct {
	name string
	last int
}

// reference returns a REF field for a link that reads as its target's label, and else a plain link.
func (w *writer) reference(span document.Span, content string) string {
	for _, e := range w.doc.Exhibits {
		label := w.doc.Placed(e).Label()
		if exhibit.Reference(e) == span.Target && numbered.MatchString(label) &&
			label == strings.ReplaceAll(span.Text, "\u00a0", " ") {
			return field(fmt.Sprintf(`REF _Ref%d \h`, w.bookmarkOf(span.Target)), content)
		}
	}
	return w.linkTo(span.Target, content)
}
