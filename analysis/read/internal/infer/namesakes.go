package infer

import (
	"fmt"
	"strconv"

	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

// tellNamesakesApart adds its code to each place, or value of a stratum, whose name another has too.
func (r *reader) tellNamesakesApart() error {
	codes := r.down.where(func(f *field) bool {
		isCode := f.phrase.Has(words.Code|words.Place|words.Region) || f.isUnnamed()
		return isCode && (f.isFree() || f.role == Ignore && !f.isGiven) && !f.IsSection
	})
	if len(codes) == 0 || r.out.IsLineList {
		return nil
	}
	key := r.down.combine(r.down.where((*field).isLabel))
	for _, named := range r.down.where(func(f *field) bool { return f.role == Place || f.role == Stratum }) {
		for _, code := range codes {
			if len(key.examples) < len(key.ids) && r.qualify(named, code, key) {
				return nil
			}
		}
	}
	return nil
}

// qualify reports whether each code has one name, and tells apart the few names whose rows clash.
func (r *reader) qualify(named, code *field, key combinations) bool {
	clashes := map[string]bool{}
	for i, row := range r.down.positions {
		if first := key.examples[key.ids[i]]; code.levelAt(first) != code.levelAt(row) {
			clashes[named.textAt(row)] = true
		}
	}
	pairs := len(r.down.combine([]*field{named, code}).examples)
	if len(clashes) == 0 || 2*len(clashes) > len(named.values()) || pairs > len(code.values()) || code.numbersRows() {
		return false
	}
	r.assume(fmt.Sprintf("the code under %s added to each name that two have (names: %d)", code.name, len(clashes)))
	code.set(Ignore, layout.Assumed("it tells apart the namesakes under "+named.name))
	named.rewrite(func(row int32) string {
		if name := named.textAt(row); clashes[name] {
			return name + " (" + code.textAt(row) + ")"
		}
		return named.textAt(row)
	})
	return true
}

// numbersRows reports a column that counts up by one in its first rows.
func (f *field) numbersRows() bool {
	rows := f.axis.positions[:min(len(f.axis.positions), 200)]
	first, err := strconv.Atoi(f.textAt(rows[0]))
	for i, row := range rows {
		if f.textAt(row) != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil && len(rows) > 2
}
