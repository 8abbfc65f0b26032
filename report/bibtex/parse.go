// Package bibtex reads a BibTeX file, and gives its entries in the Vancouver style of the ICMJE and the NLM.
package bibtex

import (
	"cmp"
	"fmt"
	"maps"
	"strings"
	"unicode"

	"example.org/graunt/internal/lazy"
)

// MaxSize is the most bytes that a file may have, before and after its abbreviations are expanded.
const MaxSize = 16 << 20

// Entry is one reference.
type Entry struct {
	// Kind, such as article, and the names of the fields are in lower case.
	Kind, Key string
	// Fields hold TeX, as typed.
	Fields map[string]string
	Line   int
}

// Error is a fault at a line of the file.
type Error struct {
	Line  int
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Cause) }
func (e *Error) Unwrap() error { return e.Cause }

type parser struct {
	rest          string
	line          int
	abbreviations map[string]string
	expanded      int
	err           error
}

// Parse returns the entries by their keys. As in BibTeX, what stands between entries is a comment.
func Parse(source string) (map[string]Entry, error) {
	p := &parser{rest: source, line: 1, abbreviations: map[string]string{}}
	for month := range strings.FieldsSeq("jan feb mar apr may jun jul aug sep oct nov dec") {
		p.abbreviations[month] = month
	}
	if len(source) > MaxSize {
		p.failf("the file is over the limit of %d MiB", MaxSize>>20)
	}
	entries := map[string]Entry{}
	for p.seekEntry() {
		e := p.entry()
		if other, isTaken := entries[e.Key]; isTaken && !maps.Equal(e.Fields, other.Fields) {
			p.line = e.Line
			p.failf("the key %q is also that of the entry on line %d", e.Key, other.Line)
		} else if e.Key != "" {
			entries[e.Key] = e
		}
	}
	for _, e := range entries {
		e.inherit(entries[e.Fields["crossref"]])
	}
	return entries, p.err
}

func (e Entry) inherit(parent Entry) {
	if parent.Fields["crossref"] != "" {
		return // BibTeX follows one step only
	}
	if title := parent.Fields["title"]; e.Fields["booktitle"] == "" && title != "" {
		e.Fields["booktitle"] = title
		e.Fields["booksubtitle"] = cmp.Or(e.Fields["booksubtitle"], parent.Fields["subtitle"])
	}
	for name, value := range parent.Fields {
		if _, isOwn := e.Fields[name]; !isOwn && name != "doi" && name != "subtitle" {
			e.Fields[name] = value
		}
	}
}

func (p *parser) failf(format string, args ...any) {
	if p.err == nil {
		p.err = &Error{p.line, fmt.Errorf(format, args...)}
	}
	p.rest = ""
}

func (p *parser) take(n int) string {
	taken := p.rest[:n]
	p.line += strings.Count(taken, "\n")
	p.rest = p.rest[n:]
	return taken
}

// takeUntil stops before the first character that ends the run, or at the end of the file.
func (p *parser) takeUntil(ends func(rune) bool) string {
	if n := strings.IndexFunc(p.rest, ends); n >= 0 {
		return p.take(n)
	}
	return p.take(len(p.rest))
}

func (p *parser) skipBlanks() {
	for {
		p.takeUntil(func(r rune) bool { return !unicode.IsSpace(r) })
		if !strings.HasPrefix(p.rest, "%") {
			return
		}
		p.takeUntil(func(r rune) bool { return r == '\n' })
	}
}

func (p *parser) eat(prefix string) bool {
	p.skipBlanks()
	if !strings.HasPrefix(p.rest, prefix) {
		return false
	}
	p.take(len(prefix))
	return true
}

func (p *parser) name() string {
	p.skipBlanks()
	return p.takeUntil(func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`{}(),=#"%@`, r) })
}

func (p *parser) seekEntry() bool {
	for p.rest != "" {
		p.takeUntil(func(r rune) bool { return r == '@' || r == '%' })
		if p.eat("@") {
			return true
		}
	}
	return false
}

// entry returns one without a key for what is no reference.
func (p *parser) entry() Entry {
	e := Entry{Line: p.line, Kind: strings.ToLower(p.name()), Fields: map[string]string{}}
	closer := "}"
	if p.eat("(") {
		closer = ")"
	} else if !p.eat("{") {
		return Entry{} // an address in a comment
	}
	switch e.Kind {
	case "comment", "preamble":
		p.braced(closer[0])
		return Entry{}
	case "string":
		p.fields(p.abbreviations, closer)
		return Entry{}
	}
	e.Key = strings.TrimSpace(p.takeUntil(func(r rune) bool { return r == ',' || r == '}' }))
	if e.Key == "" || strings.Contains(e.Key, "=") {
		p.line = e.Line
		p.failf("the entry has no key")
	}
	p.eat(",")
	p.fields(e.Fields, closer)
	return e
}

var restOfName = lazy.Regexp(`^(?:[ \t]+[\w()/.-]+){1,6}[ \t]*=`)

func (p *parser) fields(into map[string]string, closer string) {
	for p.err == nil && !p.eat(closer) {
		name := strings.ToLower(p.name())
		// Scopus and Web of Science export names with spaces, such as funding_text 1.
		name += strings.TrimRight(p.take(len(strings.TrimSuffix(restOfName.FindString(p.rest), "="))), " \t")
		if name == "" || !p.eat("=") {
			p.failf("a field such as title = {…}, or the %s that ends the entry, should come here", closer)
		}
		if value := p.value(); into[name] == "" {
			into[name] = value
		}
		if !p.eat(",") && !strings.HasPrefix(p.rest, closer) {
			p.failf("a comma or %s is missing after the field %s", closer, name)
		}
	}
}

func (p *parser) value() string {
	var value strings.Builder
	for isFirst := true; isFirst || p.eat("#"); isFirst = false {
		var part string
		switch {
		case p.eat("{"):
			part = p.braced('}')
		case p.eat(`"`):
			part = p.braced('"')
		default:
			part = p.abbreviation()
		}
		if p.expanded += len(part); p.expanded > 2*MaxSize {
			p.failf("the abbreviations expand past the limit of %d MiB", MaxSize>>20)
		}
		value.WriteString(part)
	}
	return value.String()
}

// abbreviation gives an unknown one as a command, so that only an entry that is cited fails for it.
func (p *parser) abbreviation() string {
	name := p.name()
	if text, isKnown := p.abbreviations[strings.ToLower(name)]; isKnown {
		return text
	}
	if name == "" {
		p.failf("a value is missing")
	}
	if strings.Trim(name, "0123456789") == "" {
		return name
	}
	return `\` + unknownAbbreviation + "{" + name + "}"
}

const unknownAbbreviation = "unknownabbreviation"

// braced returns the text up to a closer that is outside all inner braces.
func (p *parser) braced(closer byte) string {
	depth := 0
	for i := 0; i < len(p.rest); i++ {
		switch c := p.rest[i]; {
		case c == '\\':
			i++
		case c == closer && depth == 0:
			text := p.take(i)
			p.take(1)
			return text
		case c == '{':
			depth++
		case c == '}':
			depth--
		}
	}
	p.failf("a brace or a quotation mark that opens here is never closed")
	return ""
}
