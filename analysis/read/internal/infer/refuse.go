package infer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/words"
)

// mayListPeople reports a table with a column of names or of a person's dates.
func (r *reader) mayListPeople() bool {
	return r.out.IsLineList || slices.ContainsFunc(r.down.fields, func(f *field) bool {
		isName := f.phrase.Has(words.Personal) && !f.IsNumeric && f.role != Place &&
			!f.phrase.Has(words.Place|words.Region|words.Indicator|words.Cause)
		return isName || f.phrase.Has(words.Birth) || isDeathDate(f.phrase)
	})
}

// isPrivate reports a column whose values may be about one person, and are never shown.
func (r *reader) isPrivate(f *field) bool {
	if f.isAcross() || slices.Contains([]Role{Sex, Place, Year, Week, Month}, f.role) {
		return false
	}
	if r.mayListPeople() {
		return true
	}
	if f.IsNumeric {
		return false
	}
	// Whatever its header, a column of words that seldom repeat may be of names.
	labels := f.values()
	mayBeNames := len(labels) > 20 || !slices.ContainsFunc(labels, func(label string) bool {
		return !strings.Contains(label, " ")
	})
	return 2*len(labels) > len(r.down.positions) && len(labels) > 1 && mayBeNames && !f.looksLikeTime()
}

// refuse returns an error that lists the block's columns. Each of the flags may settle it.
func (r *reader) refuse(problem string, flags ...hint.Flag) *hint.Refusal {
	const mostColumns, mostValues = 30, 4
	refusal := hint.Refuse(errors.New(problem), flags...)
	refusal.HasTime = r.hasTime()
	for _, f := range r.down.fields[:min(len(r.Columns), mostColumns)] {
		values := "(not shown, as they may be personal)"
		if !r.isPrivate(f) {
			labels := f.filled()
			for i, label := range labels[:min(len(labels), mostValues+1)] {
				labels[i] = shorten(label)
			}
			values = analysis.FirstFew(labels, mostValues)
		}
		refusal.Columns = append(refusal.Columns, shorten(f.name)+": "+values)
	}
	if more := len(r.Columns) - mostColumns; more > 0 {
		refusal.Columns = append(refusal.Columns, fmt.Sprintf("and %d more", more))
	}
	return refusal
}

func shorten(label string) string {
	if runes := []rune(label); len(runes) > 60 {
		return string(runes[:60]) + "…"
	}
	return label
}

// flagged returns the name by which a flag reaches the field and no other.
func (r *reader) flagged(f *field) string {
	isShared := slices.ContainsFunc(r.down.fields, func(other *field) bool {
		return other.index != f.index && other.name == f.name
	})
	if !f.isAcross() && (isShared || strings.ContainsAny(f.name, "=*") || len(f.name) > 60) {
		return f.number()
	}
	return f.name
}

// giving returns a flag for each field that gives it the role.
func giving[F interface{ self() *field }](r *reader, role Role, fields []F) (flags []hint.Flag) {
	for _, f := range fields {
		flags = append(flags, hint.Column(role, r.flagged(f.self())))
	}
	return flags
}

func (f *field) self() *field { return f }

// choosing returns a flag for each label that keeps only its rows.
func (r *reader) choosing(f *field, labels []string) (flags []hint.Flag) {
	for _, label := range labels {
		if !r.isPrivate(f) || f.role == measure || f.phrase.Has(words.Indicator) {
			flags = append(flags, hint.Pair("where", r.flagged(f), label))
		}
	}
	return flags
}

// refuseKind asks whether the numbers are deaths or people.
func (r *reader) refuseKind(problem string) error {
	flags := []hint.Flag{hint.Column(Deaths, r.blockName())}
	isWithinMonth := func(f *field) bool {
		return f.role.IsTime() && (f.provides()&words.Week != 0 || f.provides()&words.Day != 0 && len(f.values()) > 365)
	}
	if !slices.ContainsFunc(slices.Concat(r.down.fields, r.across.fields), isWithinMonth) { // as no census is
		flags = append(flags, hint.Column(Population, r.blockName()))
	}
	if r.hasOtherNumbers {
		flags = append(flags, giving(r, Deaths, r.likeliest(r.candidates)[:1])...)
	}
	return r.refuse(problem, flags...).
		Advise("Say which with --column deaths=HEADER, or with --column population=HEADER.")
}

// likeliest puts first the columns that mention deaths, and then the largest, which may hold the others.
func (r *reader) likeliest(columns []*valueColumn) []*valueColumn {
	sums := map[*valueColumn]float64{}
	for _, c := range columns {
		for _, row := range r.down.positions {
			if x := c.Value(c.Cells[row]); x > 0 && !c.phrase.Has(words.Code|people) {
				sums[c] += x
			}
		}
	}
	return slices.SortedStableFunc(slices.Values(columns), func(a, b *valueColumn) int {
		return cmp.Or(cmp.Compare(b.means&words.Deaths, a.means&words.Deaths), cmp.Compare(sums[b], sums[a]))
	})
}

func (r *reader) blockName() string {
	if len(r.columns) == 1 {
		return r.flagged(r.columns[0].field)
	}
	return hint.AllColumns
}
