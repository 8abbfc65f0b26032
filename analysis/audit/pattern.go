package audit

import (
	"regexp"
	"sync"
)

// pattern is a regular expression that is compiled at its first use, so that other commands start no later for it.
type pattern func() *regexp.Regexp

func newPattern(expression string) pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

func wordsPattern(alternatives string) pattern { return newPattern(`\b(?:` + alternatives + `)\b`) }

func (p pattern) isIn(text string) bool { return p().MatchString(text) }

func (p pattern) replace(text, with string) string { return p().ReplaceAllString(text, with) }
