package infer

import (
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/words"
)

// readCodes finds which of the labels that are no sex or age stand for the total, and which for unknown.
// The first have the counts of all the others. The second are short codes with few.
func (r *reader) readCodes() error {
	for _, f := range r.down.where(func(f *field) bool { return f.role == Sex || f.role == Age }) {
		codes, parts, isWhole := f.codesAndParts()
		if len(codes) == 0 {
			continue
		}
		r.out.NeedsEveryRow = true
		sums, ofParts := r.sumsByLevel(f), 0.0
		for _, level := range parts {
			ofParts += sums[level]
		}
		read := map[string]string{}
		for _, level := range codes {
			label, share := f.values()[level], sums[level]/ofParts
			switch isCode := isShortCode(label); {
			case share > 0.995 && share < 1.05 && len(parts) > 1 && (isWhole || isCode) && !r.out.IsLineList:
				read[label] = "total"
				r.note("Under %s, %q has the counts of all the others, and is read as their total.", f.name, label)
			case isCode && share < 0.2:
				read[label] = "unknown"
				r.note("Under %s, the code %q is read as unknown; --label says otherwise.", f.name, label)
			}
		}
		f.relabel(read)
	}
	return nil
}

func isShortCode(label string) bool {
	n, err := strconv.Atoi(label)
	return err == nil && n < 10000 || len(label) <= 2 && label != ""
}

// codesAndParts returns the levels that may be codes, those that have each death once, and whether these are all.
func (f *field) codesAndParts() (codes, parts []int, isWhole bool) {
	labels := f.values()
	if f.role == Sex {
		for level, sex := range words.Sexes(labels, f.name) {
			if sex == "" && labels[level] != "" {
				codes = append(codes, level)
			} else if sex == analysis.Female || sex == analysis.Male {
				parts = append(parts, level)
			}
		}
		return codes, parts, len(parts) > 1
	}
	ages := words.Ages(f.ageLabels(labels))
	var scale analysis.AgeScale
	for level, age := range ages {
		switch {
		case labels[level] == "" || age.Group == analysis.AllAges || age.Group == analysis.UnknownAge || age.IsWithin:
		case !age.OK || labels[level][0] == '-' && isShortCode(labels[level]) || isNines(age, ages):
			codes = append(codes, level)
		default:
			parts, scale = append(parts, level), append(scale, age.Group)
		}
	}
	tiles, isWhole := scale.Tile(analysis.AllAges)
	if isWhole {
		parts = only(parts, func(level int) bool {
			return slices.ContainsFunc(tiles, func(i int) bool { return scale[i] == ages[level].Group })
		})
	}
	return codes, parts, isWhole
}

// isNines reports an age of 99 in a column whose other ages do not come near it, or hold it.
func isNines(age words.AgeLabel, all []words.AgeLabel) bool {
	const nines, near = 99, 96
	return age.IsBare && age.Group.From == nines && len(all) > 4 &&
		!slices.ContainsFunc(all, func(other words.AgeLabel) bool {
			return other.IsBare && other.OK && other.Group.From != nines && other.Group.From >= near
		}) && !slices.ContainsFunc(all, func(other words.AgeLabel) bool {
		return other.IsBare && other.Group.From%5 > 1 && other != age
	})
}

// sumsByLevel adds up, for each of a field's labels, the deaths or else the people.
func (r *reader) sumsByLevel(f *field) []float64 {
	sums := make([]float64, len(f.values()))
	columns := only(r.columns, func(c *valueColumn) bool { return c.kind == Deaths })
	if len(columns) == 0 {
		columns = r.columns
	}
	for _, row := range r.down.positions {
		if r.out.IsLineList {
			sums[f.levelAt(row)]++
		}
		for _, c := range columns {
			if x := c.Value(c.Cells[row]); !math.IsNaN(x) {
				sums[f.levelAt(row)] += x
			}
		}
	}
	return sums
}

// labelRemedies are the flags that may settle a label that cannot be read. Unknown suits one with few deaths.
func (r *reader) labelRemedies(f *field, label string) []hint.Flag {
	flags := []hint.Flag{hint.Pair("drop", r.flagged(f), label)}
	if f.isAcross() || label == "" || f.role == Place {
		return flags
	}
	sums, all := r.sumsByLevel(f), 0.0
	for _, sum := range sums {
		all += sum
	}
	old := label
	if isShortCode(label) {
		old = r.flagged(f) + ":" + label
	}
	if share := sums[slices.Index(f.values(), label)] / all; share < 0.05 && !f.role.IsTime() {
		return append([]hint.Flag{hint.Pair("label", old, "unknown")}, flags...)
	}
	return flags
}
