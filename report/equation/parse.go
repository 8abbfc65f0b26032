package equation

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"example.org/graunt/internal/suggest"
)

const maxDepth = 40

// Parse reads a formula, given without its dollar signs.
func Parse(source string) (Node, error) {
	p := &parser{rest: source}
	node := p.row()
	if p.rest != "" {
		p.fail(errors.New(`a } or \right has nothing to close`))
	}
	return node, p.err
}

type parser struct {
	rest  string
	depth int
	err   error
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.rest = ""
}

func (p *parser) eat(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeftFunc(p.rest, unicode.IsSpace), prefix)
	return found
}

func (p *parser) atEnd() bool {
	p.eat("")
	return p.rest == "" || p.rest[0] == '}' || strings.HasPrefix(p.rest, `\right`)
}

func (p *parser) row() row {
	nodes := row{}
	for !p.atEnd() {
		nodes = append(nodes, p.scripted())
	}
	return nodes
}

func (p *parser) scripted() Node {
	s := scripts{base: row{}}
	if p.rest[0] != '_' && p.rest[0] != '^' {
		s.base = p.primary()
	}
	for {
		var script *Node
		switch {
		case p.eat("_"):
			script = &s.sub
		case p.eat("^"):
			script = &s.sup
		case s.sub == nil && s.sup == nil:
			return s.base
		default:
			return s
		}
		if *script != nil {
			p.fail(errors.New("a double subscript or superscript needs braces"))
		}
		*script = p.primary()
	}
}

func (p *parser) primary() Node {
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.depth > maxDepth:
		p.fail(fmt.Errorf("the formula is nested deeper than the limit of %d", maxDepth))
	case p.atEnd() || p.rest[0] == '_' || p.rest[0] == '^':
		p.fail(errors.New("an argument is missing"))
	case p.eat("{"):
		group := p.row()
		if !p.eat("}") {
			p.fail(errors.New("a { is never closed"))
		}
		return group
	case p.eat(`\`):
		return p.command(p.commandName())
	default:
		return character(p.rune())
	}
	return row{}
}

func (p *parser) rune() rune {
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

func character(r rune) atom {
	a := atom{text: string(r), italic: unicode.IsLetter(r)}
	switch r {
	case '-', '−':
		a.text, a.class = "−", binary
	case '+', '*', '×', '·', '±':
		a.class = binary
	case '=', '<', '>', '≤', '≥', '≈', '≠', ':':
		a.class = relation
	case '(', '[':
		a.class = opening
	case ')', ']':
		a.class = closing
	case ',', ';':
		a.class = punctuation
	case '\'':
		a.text = "′"
	}
	return a
}

func (p *parser) commandName() string {
	rest := strings.TrimLeftFunc(p.rest, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })
	if name := p.rest[:len(p.rest)-len(rest)]; name != "" {
		p.rest = rest
		return name
	}
	return string(p.rune())
}

var textCommands = map[string]atom{
	"text": {}, "mathrm": {}, "mathit": {italic: true}, "mathbf": {bold: true}, "operatorname": {class: function},
}

func (p *parser) command(name string) Node {
	if node, ok := commands[name]; ok {
		return node
	}
	if kind, ok := accents[name]; ok {
		return accented{p.primary(), kind}
	}
	if a, ok := textCommands[name]; ok {
		opened := p.eat("{")
		var closed bool
		if a.text, p.rest, closed = strings.Cut(p.rest, "}"); !opened || !closed || strings.ContainsAny(a.text, `\{`) {
			p.fail(fmt.Errorf(`\%s takes plain text in braces`, name))
		}
		return a
	}
	switch name {
	case "frac":
		return fraction{p.primary(), p.primary()}
	case "sqrt":
		return root{p.primary()}
	case "left":
		f := fenced{left: p.delimiter(), inner: p.row()}
		if !p.eat(`\right`) {
			p.fail(errors.New(`a \left has no \right`))
		}
		f.right = p.delimiter()
		return f
	}
	known := slices.Concat(slices.Collect(maps.Keys(commands)), slices.Collect(maps.Keys(accents)),
		slices.Collect(maps.Keys(textCommands)), []string{"frac", "sqrt", "left"})
	p.fail(fmt.Errorf(`\%s is not a known command; %s`, name, suggest.Hint(name, known)))
	return row{}
}

func (p *parser) delimiter() string {
	for _, d := range []string{"(", ")", "[", "]", `\{`, `\}`, "|", "."} {
		if p.eat(d) {
			return strings.Trim(d, `\.`)
		}
	}
	p.fail(errors.New(`\left and \right take one of ( ) [ ] \{ \} | or a full stop`))
	return ""
}
