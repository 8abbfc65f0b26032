package meaning

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/suggest"
)

const byFlag = "as asked"

// Matches reports whether the user's name is that of a header: apart from case and punctuation, or as a pattern with *.
func Matches(name, header string) bool {
	if matched, _ := path.Match(strings.ToLower(name), strings.ToLower(header)); matched &&
		strings.Contains(name, "*") {
		return true
	}
	if name == header || strings.HasPrefix(name, "#") || strings.HasPrefix(header, "#") {
		return name == header
	}
	code, label, _ := strings.Cut(header, ": ")
	bare, _, _ := strings.Cut(header, " (")
	key := words.Key(name)
	return key != "" && slices.ContainsFunc([]string{header, code, label, bare}, func(form string) bool {
		return words.Key(form) == key
	})
}

// MatchesValue reports whether the user's value is that of a cell, or of its code, its label or its place alone.
func MatchesValue(value, cell string) bool {
	code, _, _ := strings.Cut(cell, ":")
	for _, form := range []string{cell, code, words.Label(cell), placeName(cell)} {
		if strings.EqualFold(value, form) {
			return true
		}
	}
	matched, _ := path.Match(strings.ToLower(value), strings.ToLower(cell))
	return matched && strings.Contains(value, "*")
}

// named returns the fields that the user means by a name, preferring those that have it exactly.
func (a *axis) named(name string) []*field {
	if exact := a.where(func(f *field) bool { return f.name == name }); len(exact) > 0 {
		return exact
	}
	if alike := a.where(func(f *field) bool {
		return words.Key(name) != "" && words.Key(name) == words.Key(f.name) && name[0] != '#' && f.name[0] != '#'
	}); len(alike) > 0 {
		return alike
	}
	if whole := a.where(func(f *field) bool {
		return Matches(name, f.name) ||
			name == fmt.Sprint("#", f.index+1)
	}); len(whole) > 0 {
		return whole
	}
	return a.where(func(f *field) bool {
		return slices.ContainsFunc(f.Headers, func(header string) bool { return Matches(name, header) })
	})
}

func (r *reader) found(header string) {
	if r.hints.Found != nil {
		r.hints.Found(header)
	}
}

// applyHints follows the user's word on the rows. That on the headers of the numbers waits until those are known.
func (r *reader) applyHints() error {
	for _, f := range r.down.fields {
		f.axis = &r.down
	}
	for _, assignment := range r.hints.Columns {
		if assignment.Header == AllRows && assignment.Role == Deaths {
			r.isLineList = true
			r.found(AllRows)
		}
		if r.levelNamed(assignment.Header) >= 0 {
			continue
		}
		for _, f := range r.down.named(assignment.Header) {
			f.set(assignment.Role, byFlag)
			f.isGiven = true
			r.found(assignment.Header)
		}
	}
	for _, name := range r.hints.Strata {
		for _, f := range r.down.where(func(f *field) bool { return f.role == "" && Matches(name, f.name) }) {
			if role := roleNamed(f.phrase); role == "" || role == Place {
				f.set(Stratum, byFlag)
				f.isGiven = true
			}
		}
	}
	for _, header := range r.filteredHeaders() {
		if fields := r.down.named(header); len(fields) > 0 && r.levelNamed(header) < 0 {
			if err := r.filter(fields[0], header); err != nil {
				return err
			}
		}
	}
	for _, p := range r.pins {
		f := r.down.fields[p.field]
		r.down.keep(f, func(label string) bool { return label == p.value })
		f.set(measure, "only the rows of "+p.value+" are read")
	}
	return nil
}

func (r *reader) filteredHeaders() []string {
	var headers []string
	for _, filter := range r.hints.Where {
		if !slices.Contains(headers, filter.Header) {
			headers = append(headers, filter.Header)
		}
	}
	return headers
}

func (r *reader) filter(f *field, header string) error {
	r.found(header)
	wanted := map[string]bool{}
	for _, filter := range r.hints.Where {
		if filter.Header != header {
			continue
		}
		matching := slices.DeleteFunc(slices.Clone(f.values()), func(label string) bool {
			return !MatchesValue(filter.Value, label)
		})
		if len(matching) == 0 && r.isPrivate(f) {
			return fmt.Errorf("no row has %q under %s", filter.Value, f.name)
		}
		if len(matching) == 0 {
			return fmt.Errorf("no row has %q under %s; %s",
				filter.Value, f.name, suggest.Hint(filter.Value, f.filled()))
		}
		for _, label := range matching {
			wanted[label] = true
		}
	}
	f.axis.keep(f, func(label string) bool { return wanted[label] })
	f.isFiltered = true
	return nil
}

// levelNamed returns the row of headers that has the name, in its
// corner or as columns, columns2 and so on. It is −1 if none has.
func (r *reader) levelNamed(name string) int {
	levels := len(r.Columns[0].Headers)
	if slices.ContainsFunc(r.down.fields, func(f *field) bool { return f.name == name }) {
		return -1
	}
	for level := range levels {
		if name == levelName(level, levels) || r.cornerOf(level) != "" && Matches(name, r.cornerOf(level)) {
			return level
		}
	}
	return -1
}

// levelName counts the rows of headers upwards.
func levelName(level, levels int) string {
	if level == levels-1 {
		return AllColumns
	}
	return fmt.Sprint(AllColumns, levels-level)
}

// cornerOf returns the name of an upper row of headers, which stands above the header of a column of labels.
func (r *reader) cornerOf(level int) string {
	first := r.Columns[0].Headers
	if level == len(first)-1 || first[len(first)-1] == "" && r.Columns[0].IsNumeric {
		return ""
	}
	return first[level]
}

// isPrivate reports a column whose values may be about one person, and are never shown.
func (r *reader) isPrivate(f *field) bool {
	if f.isAcross() || slices.Contains([]Role{Sex, Place, Year, Week, Month}, f.role) {
		return false
	}
	mayListPeople := slices.ContainsFunc(r.down.fields, func(other *field) bool {
		isName := other.phrase.Has(words.Personal) &&
			!other.phrase.Has(words.Place|words.Region|words.Indicator|words.Cause) && !other.IsNumeric
		return isName || other.phrase.Has(words.Birth) || isDeathDate(other.phrase)
	})
	if r.isLineList || mayListPeople {
		return true
	}
	// Whatever its header, a column of words that seldom repeat may be of names.
	labels := f.values()
	mayBeNames := len(labels) > 20 || !slices.ContainsFunc(labels, func(label string) bool {
		return !strings.Contains(label, " ")
	})
	return !f.IsNumeric && 2*len(labels) > len(r.down.positions) && len(labels) > 1 && mayBeNames && !f.looksLikeTime()
}

// Undecided is a refusal that lists the table's columns, and the flags that would settle it.
type Undecided struct {
	Problem, Remedy string
	Columns         []string
	// HasTime says that the table has times, and so may well be the one wanted.
	HasTime bool
}

func (u *Undecided) Error() string {
	return u.Problem + "\nIts columns, with some of their values:\n  " +
		strings.Join(u.Columns, "\n  ") + "\n" + u.Remedy
}

func (r *reader) refuse(problem, remedy string) error {
	const mostColumns, mostValues = 30, 4
	u := &Undecided{Problem: problem, Remedy: remedy, HasTime: r.hasTime()}
	for _, f := range r.down.fields[:min(len(r.down.fields), mostColumns)] {
		values := "(not shown, as they may be personal)"
		if !r.isPrivate(f) {
			labels := f.filled()
			for i, label := range labels[:min(len(labels), mostValues+1)] {
				labels[i] = shorten(label)
			}
			values = analysis.FirstFew(labels, mostValues)
		}
		u.Columns = append(u.Columns, shorten(f.name)+": "+values)
	}
	if more := len(r.down.fields) - mostColumns; more > 0 {
		u.Columns = append(u.Columns, fmt.Sprintf("and %d more", more))
	}
	return u
}

func shorten(label string) string {
	if runes := []rune(label); len(runes) > 60 {
		return string(runes[:60]) + "…"
	}
	return label
}

// Flag writes a flag with its value as a shell needs it.
func Flag(name, value string) string {
	if strings.ContainsAny(value, " \t\"'()<>&|;*?#$!`\\") {
		value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
	}
	return "--" + name + " " + value
}
