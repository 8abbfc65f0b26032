package audit

import "example.org/graunt/internal/lazy"

type pattern lazy.Pattern

func newPattern(expression string) pattern { return pattern(lazy.Regexp(expression)) }

func wordsPattern(alternatives string) pattern { return newPattern(`\b(?:` + alternatives + `)\b`) }

func (p pattern) isIn(text string) bool { return p().MatchString(text) }

func (p pattern) replace(text, with string) string { return p().ReplaceAllString(text, with) }
