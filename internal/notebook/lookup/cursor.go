// Package lookup finds the names that could stand at the cursor in a cell, and their comments.
package lookup

import (
	"go/scanner"
	"go/token"
	"slices"
	"strings"
	"unicode"
)

// Cursor is the name that stands for the one that is being typed.
const Cursor = "graunt_cursor"

func isOfName(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// Word returns the bounds of the name that touches a byte. They are equal if none does.
func Word(source string, at int) (start, end int) {
	return len(strings.TrimRightFunc(source[:at], isOfName)),
		len(source) - len(strings.TrimLeftFunc(source[at:], isOfName))
}

// unclosed returns the offset of each bracket that is open at the end of a source.
func unclosed(source string) []int {
	file := token.NewFileSet().AddFile("", -1, len(source))
	var s scanner.Scanner
	s.Init(file, []byte(source), nil, 0)
	var open []int
	for {
		switch at, t, _ := s.Scan(); t {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			open = append(open, file.Offset(at))
		case token.RPAREN, token.RBRACK, token.RBRACE:
			open = open[:max(len(open)-1, 0)]
		case token.EOF:
			return open
		}
	}
}

// Callee returns the end of the function's name whose call a byte is in, or else that byte.
func Callee(source string, at int) int {
	for _, bracket := range slices.Backward(unclosed(source[:at])) {
		if source[bracket] == '(' {
			return bracket
		}
	}
	return at
}

// Mended returns ways to make a cell of the text around the cursor, the most faithful first. What is being
// typed seldom parses: its brackets are open, an if has no body, or a statement has no %% above it.
func Mended(before, after string) []string {
	head := before + Cursor
	cells := []string{head + after}
	open := unclosed(before)
	for bodyAt := -1; bodyAt <= len(open); bodyAt++ {
		closed := head
		for i := len(open); i >= 0; i-- {
			if i == bodyAt {
				closed += " {}"
			}
			if i > 0 {
				closed += map[byte]string{'(': ")", '[': "]", '{': "}"}[before[open[i-1]]]
			}
		}
		cells = append(cells, closed)
	}
	for _, c := range cells {
		cells = append(cells, "%%\n"+c)
	}
	return cells
}
