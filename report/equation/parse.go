package equation

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	maxDepth  = 40
	maxLength = 20_000
)

// Error is a fault in a formula.
type Error struct {
	// Offset is the byte of the source before which it was found.
	Offset int
	Cause  error
}

func (e *Error) Error() string { return e.Cause.Error() }
func (e *Error) Unwrap() error { return e.Cause }

// Parse reads a formula, given without its dollar signs. A fault is an [*Error].
func Parse(source string) (Node, error) {
	p := &parser{rest: source, length: len(source)}
	if len(source) > maxLength {
		p.failf("the formula is over the limit of %d characters", maxLength)
	}
	if strings.Contains(source, `\\`) {
		p.arrays++
	}
	lines := p.cells()
	if p.rest != "" {
		p.fail(errors.New(`a }, \right or \end has nothing to close`))
	}
	switch {
	case p.err != nil:
		return row{}, p.err
	case len(lines) == 1 && len(lines[0]) == 1:
		return lines[0][0], nil
	case slices.ContainsFunc(lines, func(line []row) bool { return len(line) > 1 }):
		return environments["aligned"].with(lines), nil
	}
	return environments["gathered"].with(lines), nil
}

type parser struct {
	rest          string
	length, depth int
	// arrays counts the environments that are open, in which & ends a cell.
	arrays int
	// closer ends a row too: the ] of an optional argument, or the $ of a formula within text.
	closer   string
	alphabet *alphabet
	err      error
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = &Error{p.length - len(p.rest), err}
	}
	p.rest = ""
}

func (p *parser) failf(format string, args ...any) { p.fail(fmt.Errorf(format, args...)) }

func (p *parser) eat(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeftFunc(p.rest, unicode.IsSpace), prefix)
	return found
}

// nextCommand returns the name of the command that comes next, if one does.
func (p *parser) nextCommand() string {
	ahead := *p
	if !ahead.eat(`\`) {
		return ""
	}
	return ahead.commandName()
}

func (p *parser) eatCommand(name string) bool {
	return p.nextCommand() == name && p.eat(`\`+name)
}

func (p *parser) atEnd() bool {
	p.eat("")
	if p.rest == "" || p.rest[0] == '}' || p.rest[0] == '&' && p.arrays > 0 {
		return true
	}
	name := p.nextCommand()
	return name == "right" || name == "end" || name == `\` || p.closer != "" && strings.HasPrefix(p.rest, p.closer)
}

func (p *parser) row() row {
	nodes := row{}
	for !p.atEnd() {
		nodes = append(nodes, p.scripted())
	}
	return nodes
}

// rowUpTo reads a row and its closer.
func (p *parser) rowUpTo(closer, unclosed string) row {
	outer := p.closer
	p.closer = closer
	inner := p.row()
	p.closer = outer
	if !p.eat(closer) {
		p.fail(errors.New(unclosed))
	}
	return inner
}

// cells reads lines that end at \\, with cells that end at &.
func (p *parser) cells() [][]row {
	lines := [][]row{{p.row()}}
	for {
		last := &lines[len(lines)-1]
		switch {
		case p.eat("&"):
			*last = append(*last, p.row())
		case p.eat(`\\`):
			p.rest = lineSpace.ReplaceAllString(p.rest, "")
			lines = append(lines, []row{p.row()})
		case len(lines) > 1 && len(*last) == 1 && len((*last)[0]) == 0:
			return lines[:len(lines)-1]
		default:
			return lines
		}
	}
}

func (p *parser) scripted() Node {
	s := scripts{base: row{}}
	if p.rest[0] != '_' && p.rest[0] != '^' {
		s.base = p.primary()
	}
	for {
		var script *Node
		switch {
		case p.eatCommand("limits"):
			s.base = withLimits(s.base, around)
			continue
		case p.eatCommand("nolimits"):
			s.base = withLimits(s.base, beside)
			continue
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

func withLimits(n Node, where limits) Node {
	if a, ok := n.(atom); ok {
		a.limits = where
		return a
	}
	return operator{n, classOf(n), where}
}

// descend counts a level of nesting, until the function that it returns is called.
func (p *parser) descend() func() {
	if p.depth++; p.depth > maxDepth {
		p.failf("the formula is nested deeper than the limit of %d", maxDepth)
	}
	return func() { p.depth-- }
}

func (p *parser) primary() Node {
	defer p.descend()()
	switch {
	case p.atEnd() || p.rest[0] == '_' || p.rest[0] == '^':
		p.fail(errors.New("an argument is missing"))
	case p.eat("{"):
		return p.rowUpTo("}", "a { is never closed")
	case p.eat(`\`):
		return p.command(p.commandName())
	case p.eat("~"):
		return commands[" "]
	default:
		return p.alphabet.applyTo(character(p.rune()))
	}
	return row{}
}

func (p *parser) rune() rune {
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

func (p *parser) commandName() string {
	rest := strings.TrimLeftFunc(p.rest, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })
	if name := p.rest[:len(p.rest)-len(rest)]; name != "" {
		p.rest = rest
		return name
	}
	if p.rest == "" {
		return ""
	}
	return string(p.rune())
}

// word returns an argument in braces as it is typed.
func (p *parser) word(command string) string {
	opened := p.eat("{")
	word, rest, closed := strings.Cut(p.rest, "}")
	if !opened || !closed {
		p.failf(`\%s takes an argument in braces`, command)
		return ""
	}
	p.rest = rest
	return strings.TrimSpace(word)
}
