package infer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/suggest"
)

// named returns the fields that the user means by a name, preferring those that have it exactly.
func (a *axis) named(name string) []*field {
	for _, isMeant := range []func(*field) bool{
		func(f *field) bool { return f.name == name },
		func(f *field) bool {
			return words.Key(name) != "" && words.Key(name) == words.Key(f.name) &&
				name[0] != '#' && f.name[0] != '#' && !strings.Contains(name, "*")
		},
		func(f *field) bool { return hint.Matches(name, f.name) || name == f.number() },
		func(f *field) bool {
			return slices.ContainsFunc(f.Headers, func(header string) bool { return hint.Matches(name, header) })
		},
	} {
		if fields := a.where(isMeant); len(fields) > 0 {
			return fields
		}
	}
	return nil
}

// applyHints follows the user's word on the rows. That on the headers of the numbers waits until those are known.
func (r *reader) applyHints() error {
	if err := r.applyRoles(); err != nil {
		return err
	}
	for _, filters := range r.hints.FiltersByHeader() {
		header := filters[0].Header
		if fields := r.down.named(header); len(fields) > 0 && r.levelNamed(header) < 0 {
			left, err := r.filter(fields[0], filters)
			if err != nil {
				return err
			}
			r.setAside(ledger.Dropped, "left out by its "+fields[0].name, left...)
		}
	}
	if len(r.down.positions) == 0 && len(r.Rows) > 0 {
		return errors.New("the flags leave no row")
	}
	for _, p := range r.pins {
		f := r.down.fields[p.field]
		left := r.down.keep(f, func(level int) bool { return slices.Contains(p.labels, f.values()[level]) })
		r.setAside(ledger.Other, "by its "+f.name+", it counts something else", left...)
		f.set(measure, layout.Assumed("only the rows of "+analysis.FirstFew(p.labels, 2)+" are read"))
	}
	return nil
}

func (r *reader) applyRoles() error {
	for _, assignment := range r.hints.Columns {
		if assignment.Header == hint.AllRows && assignment.Role == Deaths {
			r.out.IsLineList = true
			r.hints.Use(hint.AllRows)
		}
		if r.levelNamed(assignment.Header) >= 0 {
			continue
		}
		for _, f := range r.down.named(assignment.Header) {
			if f.role.IsMeasure() && assignment.Role.IsMeasure() && (f.role == Deaths) != (assignment.Role == Deaths) {
				return fmt.Errorf("the column %s is given as both the deaths and the people; name each once", f.name)
			}
			f.set(assignment.Role, byFlag)
			f.isGiven = true
			r.hints.Use(assignment.Header)
		}
	}
	for _, name := range r.hints.Strata {
		for _, f := range r.down.where(func(f *field) bool { return f.role == "" && hint.Matches(name, f.name) }) {
			if role := roleNamed(f.phrase); role == "" || role == Place {
				f.set(Stratum, byFlag)
				f.isGiven = true
			}
		}
	}
	return nil
}

func (r *reader) setAside(fate ledger.Fate, why string, rows ...int32) {
	reason := ledger.Reason{Fate: fate, Why: why}
	i := slices.IndexFunc(r.out.Asides, func(a layout.Aside) bool { return a.Reason == reason })
	if i >= 0 {
		r.out.Asides[i].Rows = append(r.out.Asides[i].Rows, rows...)
	} else if len(rows) > 0 {
		r.out.Asides = append(r.out.Asides, layout.Aside{Reason: reason, Rows: rows})
	}
}

// filter confines a field's axis by the filters of its header, and returns the positions that it leaves out.
func (r *reader) filter(f *field, filters []hint.Filter) (left []int32, err error) {
	isKept, unmatched := r.hints.Keeps(filters, f.values())
	switch {
	case unmatched == nil:
	case r.isPrivate(f):
		return nil, fmt.Errorf("no row has %q under %s", unmatched.Value, f.name)
	default:
		return nil, fmt.Errorf("no row has %q under %s; %s", unmatched.Value, f.name,
			suggest.Hint(unmatched.Value, f.filled()))
	}
	f.isFiltered = slices.ContainsFunc(filters, func(filter hint.Filter) bool { return !filter.Drops })
	return f.axis.keep(f, func(level int) bool { return isKept[level] }), nil
}

// applyCodes follows the labels that depend on their column. One without a header is for the columns of sexes,
// ages, places or strata in which it has no meaning yet, or if there are none, for those in which it has one.
func (r *reader) applyCodes(a *axis) {
	for _, label := range r.hints.Codes {
		fields := a.where(func(f *field) bool {
			if label.Header != "" {
				return hint.Matches(label.Header, f.name) || label.Header == f.number()
			}
			return f.isLabel() && !f.role.IsTime() && fitOf([]string{label.New}, f.role, f.name) > 0
		})
		fields = only(fields, func(f *field) bool { return slices.Contains(f.values(), label.Old) })
		for _, isMeant := range []func(*field) bool{
			func(f *field) bool { return fitOf([]string{label.Old}, f.role, f.name) == 0 },
			func(f *field) bool { return f.role == Sex || f.role == Age },
		} {
			if some := only(fields, isMeant); len(some) > 0 {
				fields = some
			}
		}
		for _, f := range fields {
			f.relabel(map[string]string{label.Old: label.New})
			r.hints.Use(label.Name())
		}
	}
}

// levelNamed returns the row of headers that has the name, in its
// corner or as columns, columns2 and so on. It is −1 if none has.
func (r *reader) levelNamed(name string) int {
	levels := len(r.Columns[0].Headers)
	if slices.ContainsFunc(r.down.fields, func(f *field) bool { return f.name == name }) {
		return -1
	}
	for level := range levels {
		if name == levelName(level, levels) || r.cornerOf(level) != "" && hint.Matches(name, r.cornerOf(level)) {
			return level
		}
	}
	return -1
}

// levelName counts the rows of headers upwards.
func levelName(level, levels int) string {
	if level == levels-1 {
		return hint.AllColumns
	}
	return fmt.Sprint(hint.AllColumns, levels-level)
}

// cornerOf returns the name of an upper row of headers, which stands above the header of a column of labels.
func (r *reader) cornerOf(level int) string {
	first := r.Columns[0].Headers
	if level == len(first)-1 || first[len(first)-1] == "" && r.Columns[0].IsNumeric {
		return ""
	}
	return first[level]
}
