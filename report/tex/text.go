package tex

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/report/document"
	"example.org/graunt/report/equation"
)

// writer turns text into LaTeX in which nothing of the author's is a command, other than a formula that was parsed.
type writer struct {
	// notes are the footnotes of the table in hand.
	notes []string
	// foreign are the characters that were left as they are.
	foreign []rune
}

var escapes = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	// After \\ or a rule, these would be taken for an argument.
	'[': `{[}`, '*': `{*}`, '(': `{(}`,
	'-': `-{}`, '`': `\textasciigrave{}`, '\u00a0': "~",
	'\u202f': `\,`, '\u2009': `\,`, '\u2010': "-", '\u2011': `\mbox{-}`,
	'–': "--{}", '—': "---{}", '‘': "`{}", '’': "'{}", '“': "``{}", '”': "''{}", '…': `\ldots{}`, '•': `\textbullet{}`,
	'†': `\dag{}`, '‡': `\ddag{}`, '‰': `\textperthousand{}`,
	'€': `\texteuro{}`, '−': `$-$`, '′': `$'$`, '√': `$\surd$`,
}

func (w *writer) escape(text string) string {
	var b strings.Builder
	runes := []rune(text)
	for i, r := range runes {
		isHarmless := r == '-' && (i+1 == len(runes) || runes[i+1] != '-') || strings.ContainsRune("[*(", r) && i > 0
		command, isSymbol := equation.CommandOf(r)
		switch script := typeface.RiseOf(r); {
		case r < ' ' || r == 0x7f:
			b.WriteByte(' ')
		case escapes[r] != "" && !isHarmless:
			b.WriteString(escapes[r])
		case script > 0:
			b.WriteString(`\textsuperscript{` + w.escape(norm.NFKC.String(string(r))) + "}")
		case script < 0:
			b.WriteString(`\textsubscript{` + w.escape(norm.NFKC.String(string(r))) + "}")
		case isSymbol && r > unicode.MaxLatin1:
			b.WriteString(`$\` + command + "$")
		default:
			const endOfLatin = 0x21b // LaTeX knows the letters of Europe
			if r > endOfLatin && !slices.Contains(w.foreign, r) {
				w.foreign = append(w.foreign, r)
			}
			b.WriteRune(r)
		}
	}
	return b.String()
}

// text writes lineEnd for each break of the line.
func (w *writer) text(text document.Text, lineEnd string) string {
	var b strings.Builder
	for _, span := range text {
		if span.Formula != nil {
			b.WriteString("$" + w.formula(span.Text) + "$")
			continue
		}
		if span.Note != nil && len(span.Note.Blocks) > 0 {
			w.notes = append(w.notes,
				fmt.Sprintf(`\textsuperscript{%d} %s`, span.Note.Number, w.blocks(span.Note.Blocks)))
		}
		for i, line := range strings.Split(span.Text, "\n") {
			if i > 0 {
				b.WriteString(lineEnd)
			}
			b.WriteString(styled(w.escape(line), span))
		}
		if span.URL != "" && !strings.HasSuffix(span.URL, span.Text) {
			w.notes = append(w.notes, w.escape(span.Text+": "+span.URL))
		}
	}
	return b.String()
}

func styled(content string, span document.Span) string {
	wrap := func(when bool, command string) {
		if when && content != "" {
			content = `\` + command + "{" + content + "}"
		}
	}
	wrap(span.Code, "texttt")
	wrap(span.Italic, "textit")
	wrap(span.Bold, "textbf")
	wrap(span.Script == document.Subscript, "textsubscript")
	wrap(span.Script == document.Superscript, "textsuperscript")
	return content
}

// formula escapes the signs that a template's formula may hold bare, and that TeX would take otherwise.
func (w *writer) formula(source string) string {
	var b strings.Builder
	isEscaped, hasCells := false, strings.Contains(source, `\begin`)
	for _, r := range source {
		switch command, isSymbol := equation.CommandOf(r); {
		case !isEscaped && (r == '%' || r == '#' || r == '&' && !hasCells):
			b.WriteString(`\` + string(r))
		case r <= unicode.MaxASCII:
			b.WriteRune(max(r, ' '))
		case isSymbol:
			b.WriteString(`\ensuremath{\` + command + "}")
		default:
			b.WriteString(`\mbox{` + w.escape(string(r)) + "}")
		}
		isEscaped = r == '\\' && !isEscaped
	}
	return strings.NewReplacer(`\bm{`, `\boldsymbol{`, `\mathscr`, `\mathcal`).Replace(b.String())
}

// blocks returns a footnote as running text.
func (w *writer) blocks(blocks []document.Block) string {
	var parts []string
	for _, block := range blocks {
		switch b := block.(type) {
		case document.Paragraph:
			parts = append(parts, w.text(b.Text, " "))
		case document.Code:
			parts = append(parts, `\texttt{`+w.escape(b.Text)+"}")
		case document.Equation:
			parts = append(parts, w.escape(equation.Plain(b.Formula)))
		case document.Quote:
			parts = append(parts, w.blocks(b.Blocks))
		case document.List:
			for _, item := range b.Items {
				parts = append(parts, w.blocks(item.Blocks))
			}
		}
	}
	return strings.Join(parts, " ")
}
