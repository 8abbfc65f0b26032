package tablefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"example.org/graunt/internal/htmltable"
	"example.org/graunt/internal/raised"
)

const (
	wordPart = "word/document.xml"
	// maxWordPart is the most that the text of a Word file may unpack to.
	maxWordPart = 128 << 20
)

func isWord(content []byte) bool {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	return err == nil && slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == wordPart })
}

// wordReader gathers a document's tables and prose. Tracked changes count as accepted.
type wordReader struct {
	flow
	// styles has each one's element, by its id.
	styles map[string]*html.Node
}

func readWord(content []byte) (Document, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return Document{}, err
	}
	body, errBody := parsePart(archive, wordPart)
	styles, err := parsePart(archive, "word/styles.xml")
	if errors.Is(err, fs.ErrNotExist) {
		styles, err = &html.Node{}, nil
	}
	if err = errors.Join(errBody, err); err != nil {
		return Document{}, fmt.Errorf("this Word file is damaged, or its text is over %d MiB (%w); save it again",
			maxWordPart>>20, err)
	}
	r := &wordReader{styles: map[string]*html.Node{}}
	for n := range styles.Descendants() {
		if htmltable.Is(n, "style") {
			r.styles[htmltable.Attribute(n, "styleId")] = n
		}
	}
	err = r.readBlocks(body)
	return r.Document, err
}

func parsePart(archive *zip.Reader, name string) (*html.Node, error) {
	part, err := archive.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = part.Close() }()
	return parseXML(io.LimitReader(part, maxWordPart))
}

func isUnseen(n *html.Node) bool {
	return htmltable.Is(n, "del", "moveFrom", "Fallback", "instrText", "rPr", "pPr") ||
		htmltable.Is(n, "tr") && child(n, "trPr", "del") != nil
}

// within returns the elements with a name under a node, and does not look inside them.
func within(n *html.Node, names ...string) (found []*html.Node) {
	for next := range n.ChildNodes() {
		switch {
		case isUnseen(next):
		case htmltable.Is(next, names...):
			found = append(found, next)
		default:
			found = append(found, within(next, names...)...)
		}
	}
	return found
}

func (r *wordReader) readBlocks(container *html.Node) error {
	for _, block := range within(container, "p", "tbl") {
		var err error
		switch {
		case block.Data == "tbl":
			err = r.readTable(block)
		case len(within(block, "tbl")) > 0:
			err = r.readBlocks(block) // a text box
		default:
			r.addParagraph(r.textOf(block))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func valueOf(n *html.Node) string {
	if n == nil {
		return ""
	}
	return htmltable.Attribute(n, "val")
}

func countOf(n *html.Node) int {
	const widestSpan = 64
	count, _ := strconv.Atoi(valueOf(n))
	return max(0, min(count, widestSpan))
}

// readTable gives a table inside a cell its own place, after the one that holds it. Authors use a table as a frame.
func (r *wordReader) readTable(table *html.Node) error {
	var rows [][]Cell
	var frames []*html.Node
	headers, cells := 0, 0
	for i, tr := range within(table, "tr") {
		row := make([]Cell, countOf(child(tr, "trPr", "gridBefore")))
		for _, tc := range within(tr, "tc") {
			cell := Cell{}
			if len(within(tc, "tbl")) > 0 {
				frames = append(frames, tc)
			} else {
				cell = r.cellOf(tc)
			}
			row = append(row, cell)
			for range countOf(child(tc, "tcPr", "gridSpan")) - 1 {
				row = append(row, Cell{JoinsLeft: true})
			}
		}
		if cells += len(row); cells > MaxCells {
			return errTooLarge
		}
		if child(tr, "trPr", "tblHeader") != nil && headers == i {
			headers++
		}
		rows = append(rows, row)
	}
	isFrame := len(frames) > 0 && !slices.ContainsFunc(rows, func(row []Cell) bool {
		return len(slices.DeleteFunc(slices.Clone(row), func(c Cell) bool { return c.Text == "" })) > 1
	})
	if len(rows) == 1 && len(within(table, "oMath")) > 0 {
		return nil // an equation with its number
	}
	if isFrame {
		for _, tc := range within(table, "tc") {
			if err := r.readBlocks(tc); err != nil {
				return err
			}
		}
		return nil
	}
	err := r.addTable(Table{Rows: rows, HeaderRows: headers})
	for i := 0; i < len(frames) && err == nil; i++ {
		err = r.readBlocks(frames[i])
	}
	return err
}

func (r *wordReader) cellOf(tc *html.Node) Cell {
	var texts []string
	paragraphs := within(tc, "p")
	for _, p := range paragraphs {
		texts = append(texts, r.textOf(p))
	}
	cell := cellOfText(strings.Join(texts, " "))
	if merge := child(tc, "tcPr", "vMerge"); merge != nil {
		cell.JoinsAbove = valueOf(merge) != "restart"
	}
	if len(paragraphs) > 0 && cell.Text != "" {
		if indent := child(paragraphs[0], "pPr", "ind"); indent != nil {
			const twipsInSpace = 50
			twips, _ := strconv.Atoi(htmltable.Attribute(indent, "left") + htmltable.Attribute(indent, "start"))
			cell.Indent += max(0, twips/twipsInSpace)
		}
	}
	return cell
}

// property returns a run's own, or else that of its style or its paragraph's.
func (r *wordReader) property(run, paragraph *html.Node, name string) *html.Node {
	if own := child(run, "rPr", name); own != nil {
		return own
	}
	for _, id := range []*html.Node{child(run, "rPr", "rStyle"), child(paragraph, "pPr", "pStyle")} {
		const deepest = 20
		for depth := 0; id != nil && depth < deepest; depth++ {
			style := r.styles[valueOf(id)]
			if inherited := child(style, "rPr", name); inherited != nil {
				return inherited
			}
			id = child(style, "basedOn")
		}
	}
	return nil
}

// textOf returns what a paragraph shows: nothing that is hidden or struck out.
func (r *wordReader) textOf(paragraph *html.Node) string {
	var text strings.Builder
	for _, run := range within(paragraph, "r") {
		isOn := func(name string) bool {
			property := r.property(run, paragraph, name)
			return property != nil && !slices.Contains([]string{"0", "false", "off"}, valueOf(property))
		}
		if slices.ContainsFunc([]string{"vanish", "strike", "dstrike"}, isOn) {
			continue
		}
		var font string
		if fonts := r.property(run, paragraph, "rFonts"); fonts != nil {
			font = htmltable.Attribute(fonts, "ascii")
		}
		own := textOfRun(run, font)
		if valueOf(r.property(run, paragraph, "vertAlign")) == "superscript" {
			own = raised.Text(own)
		}
		text.WriteString(own)
	}
	return text.String()
}

func textOfRun(run *html.Node, font string) string {
	var text strings.Builder
	for n := range run.ChildNodes() {
		switch n.Data {
		case "t":
			for piece := range n.ChildNodes() {
				text.WriteString(strings.Map(func(c rune) rune { return inFont(font, c) }, piece.Data))
			}
		case "sym":
			code, _ := strconv.ParseUint(htmltable.Attribute(n, "char"), 16, 16)
			text.WriteRune(inFont(htmltable.Attribute(n, "font"), rune(code)))
		case "noBreakHyphen":
			text.WriteString("-")
		case "br", "tab", "cr":
			text.WriteString(" ")
		}
	}
	return text.String()
}

// symbols has the characters of the font Symbol that differ from ASCII's, and that tables use.
var symbols = map[rune]rune{
	0x2d: '−', 0xb1: '±', 0xa3: '≤', 0xb3: '≥', 0xb4: '×', 0xd7: '·', 0xb7: '·', 0xbb: '≈', 0xa5: '∞', 0xb0: '°', 0xbe: '—',
	0x44: 'Δ', 0x61: 'α', 0x62: 'β', 0x63: 'χ', 0x64: 'δ', 0x67: 'γ', 0x6b: 'κ', 0x6d: 'μ', 0x72: 'ρ', 0x73: 'σ',
}

// inFont returns the character that a font of symbols shows for a code. One that is not known becomes the
// replacement character, so that no number beside it is taken as whole.
func inFont(font string, code rune) rune {
	const privateStart = 0xf000
	isPrivate := code&^0xff == privateStart
	if !isPrivate && (font != "Symbol" || code > 0xff) {
		return code
	}
	code &= 0xff
	switch symbol, isKnown := symbols[code]; {
	case font != "Symbol" && font != "":
	case isKnown:
		return symbol
	case strings.ContainsRune(" !#%&()*+,./0123456789:;<=>?[]", code):
		return code
	}
	return '\ufffd'
}
