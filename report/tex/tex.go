// Package tex writes a document's tables for LaTeX, with the rules of booktabs.
package tex

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/report/document"
	"example.org/graunt/report/internal/columns"
)

// File is a fragment, with its name as the main file has it.
type File struct {
	Name    string
	Content []byte
}

const preamble = `\documentclass{article}
\usepackage[%spaper,landscape,margin=20mm]{geometry}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\tabcolsep}{3pt}
\begin{document}
`

// room is the width of the text in a usual article, and on the main file's page.
var room = columns.Room{Upright: 345, Turned: 600}

// Render returns tables/ID.tex for each printed table, and a main file that sets them all under their
// captions. The warning names the characters that pdfLaTeX cannot set.
func Render(doc *document.Document) (main []byte, files []File, warnings []string) {
	w := &writer{}
	var whole strings.Builder
	fmt.Fprintf(&whole, preamble, cmp.Or(doc.Paper, document.A4))
	fmt.Fprintf(&whole, "\\section*{%s}\n\\scriptsize\n", w.escape(doc.Title))
	for _, e := range doc.Exhibits {
		placed := doc.Placed(e)
		table, isTable := placed.Table()
		if !isTable || !placed.IsPrinted() || len(table.Columns) == 0 {
			continue
		}
		name := "tables/" + e.About().ID + ".tex"
		files = append(files, File{name, []byte(w.fragment(placed, table))})
		fmt.Fprintf(&whole, "\n\\textbf{%s}\\par\n%s\\par\\medskip\n\\input{%s}\n\\clearpage\n",
			w.text(placed.Heading().Inert(), " "), w.text(placed.Caption().Inert(), " "), name)
	}
	whole.WriteString("\\end{document}\n")
	if len(w.foreign) > 0 {
		warnings = []string{"pdfLaTeX cannot set " + string(w.foreign) + ", which the TeX tables hold as they are; " +
			"compile them with LuaLaTeX and a font that has them"}
	}
	return []byte(whole.String()), files, warnings
}

// fragment needs booktabs alone, unless a cell has mathematics from amsmath or amssymb.
func (w *writer) fragment(placed document.Placed, table document.Table) string {
	var b strings.Builder
	for _, line := range []document.Text{placed.Heading(), placed.Caption()} {
		if len(line) > 0 {
			fmt.Fprintf(&b, "%% %s\n", w.text(line.Inert(), " "))
		}
	}
	w.notes = nil
	for part := room.Fit(table); part != nil; part = part.Rest {
		w.table(&b, part)
	}
	var notes []string
	if stamp := placed.About().Stamp; stamp != "" {
		notes = append(notes, w.escape(stamp))
	}
	for i, note := range placed.Notes() {
		notes = append(notes, fmt.Sprint(i+1, ". ", w.escape(note)))
	}
	if notes = append(notes, w.notes...); len(notes) > 0 {
		fmt.Fprintf(&b, "{\\scriptsize\\raggedright\\noindent\n%s\\par}\n", strings.Join(notes, "\\par\\noindent\n"))
	}
	return b.String()
}

// pageOfLines is about the most that a page holds.
const pageOfLines = 28

func (w *writer) table(b *strings.Builder, t *columns.Fitted) {
	specification, lines := "", len(t.Rows)
	wraps := make([]bool, len(t.Columns))
	for j, column := range t.Columns {
		longest, hasBlanks := 0, false
		for _, row := range t.Rows {
			text := row.Cells[j].Text.Readable()
			longest, hasBlanks = max(longest, len([]rune(text))), hasBlanks || strings.Contains(text, " ")
			if j == len(t.Columns)-1 && row.Cells[j].Below != "" {
				lines++
			}
		}
		const longestUnwrapped = 40
		if wraps[j] = longest > longestUnwrapped && hasBlanks; wraps[j] {
			specification += fmt.Sprintf("p{%.1fem}", 1.1*t.Widths[j]/t.Size) // TeX's letters are wider
			lines += len(t.Rows)
		} else {
			specification += letterOf(column.Align)
		}
	}
	environment, endOfHead := "tabular", ""
	if lines > pageOfLines {
		b.WriteString("% With the package longtable, this table runs over several pages.\n" +
			`\ifdefined\endfirsthead\def\grauntTable{longtable}\def\grauntHead{\endhead}` + "\n" +
			`\else\def\grauntTable{tabular}\def\grauntHead{}\fi` + "\n")
		environment, endOfHead = `\grauntTable`, `\grauntHead`
	}
	fmt.Fprintf(b, "\\begin{%s}{%s}\n\\toprule\n", environment, specification)
	for _, spans := range t.Spans {
		w.spans(b, t.Table, spans)
	}
	cells := make([]string, len(t.Columns))
	for j, column := range t.Columns {
		cells[j] = w.stack(t.Wrapped(j), "b", column.Align)
	}
	fmt.Fprintf(b, "%s \\\\\n\\midrule%s\n", strings.Join(cells, " & "), endOfHead)
	for _, row := range t.Rows {
		for j, cell := range row.Cells {
			cells[j] = w.cell(cell, row.Strong, wraps[j], t.Columns[j].Align)
		}
		fmt.Fprintf(b, "%s \\\\\n", strings.Join(cells, " & "))
	}
	fmt.Fprintf(b, "\\bottomrule\n\\end{%s}\\par\\smallskip\n", environment)
}

func letterOf(align document.Align) string { return "lcr"[align : align+1] }

func (w *writer) spans(b *strings.Builder, t document.Table, spans []exhibit.Span) {
	var cells []string
	var rules string
	t.EachSpan(spans, func(text string, from, to int) {
		cells = append(cells,
			fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, to-from, w.stack(document.Literal(text), "b", document.Centre)))
		if text != "" {
			rules += fmt.Sprintf(`\cmidrule(lr){%d-%d}`, from+1, to)
		}
	})
	fmt.Fprintf(b, "%s \\\\\n%s\n", strings.Join(cells, " & "), rules)
}

func (w *writer) cell(cell document.Cell, isStrong, wraps bool, align document.Align) string {
	text := slices.Clone(cell.Text)
	for i := range text {
		text[i].Bold = text[i].Bold || isStrong
	}
	if cell.Below != "" {
		text = append(text, document.Span{Text: "\n" + cell.Below})
	}
	if wraps {
		return w.text(text, `\newline{}`)
	}
	return w.stack(text, "t", align)
}

// stack sets a text of several lines as a table within the cell, which hangs from its top line or stands on its last.
func (w *writer) stack(text document.Text, anchor string, align document.Align) string {
	const lineEnd = `\\{}`
	content := w.text(text, lineEnd)
	if !strings.Contains(text.String(), "\n") {
		return content
	}
	return fmt.Sprintf(`\begin{tabular}[%s]{@{}%s@{}}%s\end{tabular}`, anchor, letterOf(align), content)
}
