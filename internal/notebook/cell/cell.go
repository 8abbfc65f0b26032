// Package cell parses notebook cells in GoNB's dialect, remembers their
// declarations, and composes the Go program that each cell runs.
package cell

import (
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"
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
	inMain := false
	for i := 0; i < len(lines); i++ {
		text := strings.TrimPrefix(lines[i], "//gonb:")
		if len(text) < 2 || text[0] != '%' && text[0] != '!' {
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

var word = regexp.MustCompile(`(?:"(?:\\.|[^"\\])*"|[^\s"])+`)

// Arguments splits the text at spaces outside double quotes.
func (d Directive) Arguments() []string {
	arguments := word.FindAllString(d.Text, -1)
	for i, argument := range arguments {
		arguments[i] = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `"`, "").Replace(argument)
	}
	return arguments
}

// IsComplete reports whether a console should run the source, and not wait for
// more lines: no bracket, raw string or comment is open.
func (c Cell) IsComplete() bool {
	_, code := c.Split()
	open := strings.HasSuffix(c.Source, `\`)
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), func(_ token.Position, message string) {
		open = open || strings.HasPrefix(message, "raw string literal not") || strings.HasPrefix(message, "comment not")
	}, 0)
	for depth := 0; ; {
		switch _, t, _ := s.Scan(); t {
		case token.LBRACE, token.LPAREN, token.LBRACK:
			depth++
		case token.RBRACE, token.RPAREN, token.RBRACK:
			depth--
		case token.EOF:
			return !open && depth <= 0
		}
	}
}

// fileName is what //line comments call a cell. It is absolute, so that no folder is put before it.
func fileName(number int) string { return fmt.Sprint("/graunt-cell-", number) }

var position = regexp.MustCompile(`(?:\.\./)*(?:\.\.)?/graunt-cell-(\d+):(\d+)(?::\d+)?`)

// Locate rewrites the positions in a message of the compiler or the runtime as "cell 3, line 5".
func Locate(message string) string { return position.ReplaceAllString(message, "cell $1, line $2") }

func syntaxError(err error) error {
	var list scanner.ErrorList
	if !errors.As(err, &list) || len(list) == 0 {
		return err
	}
	message := Locate(list[0].Error())
	if strings.Contains(message, "expected declaration") {
		message += "; statements go below a line with %%"
	}
	return errors.New(message)
}
