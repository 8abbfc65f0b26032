package bibtex

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.org/graunt/internal/lazy"
)

// Piece is a part of a reference in one style.
type Piece struct {
	Text         string
	Italic, Bold bool
	// IsMath says that the text is TeX's mathematics.
	IsMath bool
	URL    string
}

var (
	command = lazy.Regexp(`^\\(?:([A-Za-z]+)\s*|(?s:(.)))`)
	// The accents, as combining characters.
	accents = map[string]string{
		"`": "\u0300", "'": "\u0301", "^": "\u0302", "~": "\u0303", "=": "\u0304", "u": "\u0306", ".": "\u0307",
		`"`: "\u0308", "r": "\u030a", "H": "\u030b", "v": "\u030c", "d": "\u0323", "c": "\u0327", "k": "\u0328",
		"h": "\u0309", "horn": "\u031b", "b": "\u0331",
	}
	characters = func() map[string]string {
		known := map[string]string{" ": " ", `\`: " ", ",": " ", "-": "", "/": "", "relax": "", "protect": ""}
		words := strings.Fields(`& & % % $ $ # # _ _ { { } } aa å AA Å ae æ AE Æ oe œ OE Œ o ø O Ø l ł L Ł ss ß i ı j ȷ
			dh ð DH Ð th þ TH Þ dj đ DJ Đ textendash – textemdash — textquoteright ’ textquoteleft ‘ textquotesingle '
			textquotedblleft “ textquotedblright ” textless < textgreater > textbar | textunderscore _ ldots … dots …
			textregistered ® texttrademark ™ textdegree ° copyright © textasciitilde ~ textbackslash \ S § pounds £
			textperiodcentered · textpm ± texttimes × LaTeX LaTeX TeX TeX`)
		for i := 0; i < len(words); i += 2 {
			known[words[i]] = words[i+1]
		}
		return known
	}()
	ligatures = strings.NewReplacer("---", "—", "--", "–", "``", "“", "''", "”", "~", "\u00a0")
)

const maxNesting = 40

// decoder turns TeX's text into pieces.
type decoder struct {
	rest   string
	pieces []Piece
	err    error
}

func decode(source string) ([]Piece, error) {
	d := &decoder{rest: strings.Join(strings.Fields(source), " ")}
	for d.rest != "" {
		d.group(Piece{}, 0)
	}
	for i := range d.pieces {
		d.pieces[i].Text = norm.NFC.String(d.pieces[i].Text)
	}
	return d.pieces, d.err
}

func (d *decoder) fail(err error) { d.rest, d.err = "", cmp.Or(d.err, err) }

func (d *decoder) write(style Piece, text string) {
	if n := len(d.pieces) - 1; n >= 0 && !style.IsMath {
		last := d.pieces[n]
		if style.Text = last.Text; style == last {
			d.pieces[n].Text += text
			return
		}
	}
	style.Text = text
	d.pieces = append(d.pieces, style)
}

// group reads up to and with a closing brace.
func (d *decoder) group(style Piece, depth int) {
	if depth > maxNesting {
		d.fail(fmt.Errorf("the braces nest over the limit of %d", maxNesting))
	}
	for d.rest != "" {
		if end := strings.IndexAny(d.rest+"}", `{}$\`); end > 0 {
			d.write(style, ligatures.Replace(d.rest[:end]))
			d.rest = d.rest[end:]
			continue
		}
		if d.rest[0] == '\\' {
			style = d.command(style, depth)
			continue
		}
		sign := d.rest[0]
		d.rest = d.rest[1:]
		formula, after, isClosed := strings.Cut(d.rest, "$")
		switch {
		case sign == '}':
			return
		case sign == '{':
			d.group(style, depth+1)
		case isClosed:
			d.write(Piece{IsMath: true}, formula)
			d.rest = after
		default:
			d.write(style, "$")
		}
	}
}

// argument returns the next character, or the text in the next braces.
func (d *decoder) argument() string {
	d.rest = strings.TrimLeft(d.rest, " ")
	_, size := utf8.DecodeRuneInString(d.rest)
	if match := command.FindStringSubmatch(d.rest); match != nil {
		size = len(match[0])
		if _, isAccent := accents[match[1]+match[2]]; isAccent && len(d.rest) > size && d.rest[size] != '\\' {
			d.rest = d.rest[size:]
			return match[0] + "{" + d.argument() + "}"
		}
	}
	text := d.rest[:size]
	if d.rest = d.rest[size:]; text == "{" {
		inner := &parser{rest: d.rest}
		text = inner.braced('}')
		d.rest = inner.rest
	}
	return text
}

// command returns the style of what follows it.
func (d *decoder) command(style Piece, depth int) Piece {
	match := command.FindStringSubmatch(d.rest)
	if match == nil {
		d.fail(errors.New("it ends with a backslash"))
		return style
	}
	name := match[1] + match[2]
	d.rest = d.rest[len(match[0]):]
	if text, ok := characters[name]; ok {
		d.write(style, text)
		return style
	}
	if mark, ok := accents[name]; ok {
		// The letter may have accents of its own.
		inner := &decoder{rest: d.argument()}
		inner.group(Piece{}, depth+1)
		if inner.err != nil {
			d.fail(inner.err)
		}
		letter := strings.NewReplacer("ı", "i", "ȷ", "j").Replace(strings.TrimSpace(joined(inner.pieces)))
		if letter == "" {
			letter, mark = name, ""
		}
		d.write(style, letter+mark)
		return style
	}
	inner := style
	switch name {
	case "it", "em", "itshape":
		style.Italic = true
	case "bf", "bfseries":
		style.Bold = true
	case "rm", "sc", "tt", "textrm", "textsc", "texttt", "textup", "text", "mbox":
	case "emph", "textit", "mkbibemph", "textbf":
		inner.Italic, inner.Bold = style.Italic || name != "textbf", style.Bold || name == "textbf"
		d.rest = d.argument() + "}" + d.rest
		d.group(inner, depth+1)
	case "textsuperscript":
		d.write(Piece{IsMath: true}, `^{\text{`+d.argument()+`}}`)
	case "textsubscript":
		d.write(Piece{IsMath: true}, `_{\text{`+d.argument()+`}}`)
	case "ensuremath":
		d.write(Piece{IsMath: true}, d.argument())
	case "url":
		inner.URL = address(d.argument())
		d.write(inner, inner.URL)
	case unknownAbbreviation:
		d.fail(fmt.Errorf("no @string defines %s; put the text in braces", d.argument()))
	default:
		d.fail(fmt.Errorf(`\%s is not a known command; type the character itself`, name))
	}
	return style
}

// address undoes the escapes that managers of references put into a URL or a DOI.
func address(typed string) string {
	plain := namedSign.ReplaceAllStringFunc(strings.TrimSpace(typed), func(name string) string {
		return characters[strings.TrimSpace(name[1:])]
	})
	return strings.NewReplacer(`\url`, "", `\`, "", "{", "", "}", "").Replace(plain)
}

var namedSign = lazy.Regexp(`\\text(underscore|less|greater|asciitilde|bar|endash) ?`)
