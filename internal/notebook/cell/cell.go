// Package cell parses notebook cells in GoNB's dialect, remembers their
// declarations, and composes the Go program that each cell runs.
package cell

import (
	"errors"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"example.org/graunt/internal/lazy"
)

// Cell is a source, and the number by which errors name it.
type Cell struct {
	Number int
	Source string
}

// Directive is a line that starts with % or !.
type Directive struct {
	Line int
	// Name is %env, !, !* and so on. Text is what follows it.
	Name, Text string
}

// Split returns a cell's directives, and its Go code with every line in its
// place. What follows %% has become func main.
func (c Cell) Split() (directives []Directive, code string) {
	lines := strings.Split(strings.ReplaceAll(c.Source, "\r\n", "\n"), "\n")
	inMain, closer := false, ""
	for i := 0; i < len(lines); i++ {
		text := strings.TrimPrefix(lines[i], "//gonb:")
		if closer == "" && packageClause.MatchString(text) {
			lines[i] = "" // every cell is in package main, whatever it says
			continue
		}
		if closer != "" || len(text) < 2 || text[0] != '%' && text[0] != '!' {
			closer = stillOpen(lines[i], closer)
			continue
		}
		first := i
		for lines[i] = ""; strings.HasSuffix(text, `\`) && i+1 < len(lines); lines[i] = "" {
			i++
			text = strings.TrimSuffix(text, `\`) + " " + lines[i]
		}
		d := newDirective(first+1, text)
		if directives = append(directives, d); d.Name == "%%" && !inMain {
			lines[first], inMain = "func main() { "+flagPackage+".Parse()", true
		}
	}
	if code = strings.Join(lines, "\n"); inMain {
		code += "\n}"
	}
	return directives, code
}

var packageClause = lazy.Regexp(`^package\s+\w+\s*(//.*)?$`)

var opener = lazy.Regexp("`|/\\*|//.*|" + `"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'`)

// stillOpen returns what closes the raw string or comment that a line ends in, given what the line starts in.
func stillOpen(line, closer string) string {
	for {
		var isClosed bool
		if _, line, isClosed = strings.Cut(line, closer); !isClosed {
			return closer
		}
		at := opener.FindStringIndex(line)
		if at == nil {
			return ""
		}
		closer = map[string]string{"`": "`", "/*": "*/"}[line[at[0]:at[1]]]
		line = line[at[1]:]
	}
}

// flagPackage is the name under which %% imports flag, clear of the user's names.
const flagPackage = "graunt_flag"

func newDirective(line int, text string) Directive {
	for _, shell := range []string{"!*", "!"} {
		if command, ok := strings.CutPrefix(text, shell); ok {
			return Directive{line, shell, command}
		}
	}
	name := strings.Fields(text)[0]
	rest := strings.TrimSpace(text[len(name):])
	if name == "%main" {
		name = "%%"
	}
	return Directive{line, name, rest}
}

var word = lazy.Regexp(`(?:"(?:\\.|[^"\\])*"|[^\s"])+`)

// Arguments splits the text at spaces outside double quotes.
func (d Directive) Arguments() []string {
	arguments := word.FindAllString(d.Text, -1)
	for i, argument := range arguments {
		arguments[i] = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `"`, "").Replace(argument)
	}
	return arguments
}

// IsComplete reports whether a console should run the source, and not wait for
// more lines: no bracket, raw string or comment is open, and the last line does not end in an operator.
func (c Cell) IsComplete() bool {
	directives, code := c.Split()
	depth := 0
	if slices.ContainsFunc(directives, func(d Directive) bool { return d.Name == "%%" }) {
		code, depth = strings.TrimSuffix(code, "}"), -1 // func main stays open
	}
	open := strings.HasSuffix(c.Source, `\`)
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), func(_ token.Position, message string) {
		open = open || strings.HasPrefix(message, "raw string literal not") || strings.HasPrefix(message, "comment not")
	}, 0)
	// The scanner ends a line with a semicolon wherever a statement can end.
	for last := token.SEMICOLON; ; {
		_, t, _ := s.Scan()
		switch t {
		case token.LBRACE, token.LPAREN, token.LBRACK:
			depth++
		case token.RBRACE, token.RPAREN, token.RBRACK:
			depth--
		case token.EOF:
			return !open && (depth < 0 || depth == 0 && (last == token.SEMICOLON || last == token.ILLEGAL))
		}
		last = t
	}
}

func syntaxError(err error) error {
	var list scanner.ErrorList
	if !errors.As(err, &list) || len(list) == 0 {
		return err
	}
	message := list[0].Error()
	if strings.Contains(message, "expected declaration") {
		message += "; statements go below a line with %%"
	}
	return errors.New(message)
}
