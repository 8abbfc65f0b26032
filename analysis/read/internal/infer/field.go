package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/analysis/read/internal/words"
)

// axis is the rows of a table or its columns of numbers, with the labels that tell them apart.
type axis struct {
	positions []int32
	fields    []*field
}

// field is one label of each position on an axis.
type field struct {
	// Column has, as its Written, the headers in the one language that is read.
	shape.Column
	axis  *axis
	index int
	name  string
	// phrase is the words of the name.
	phrase words.Phrase
	role   Role
	ground layout.Ground
	// isGiven says that the user gave the role, and isFiltered that they chose among the values.
	isGiven, isFiltered bool
	// isValue marks a column whose numbers are read.
	isValue bool
	// isDropped marks one that a filter on its header leaves out.
	isDropped bool
	// hasDates marks a field of whole dates.
	hasDates bool

	levels *cells.Levels
	times  []words.TimeLabel
}

func downAxis(table *shape.Table) axis {
	a := axis{positions: table.Rows}
	for i, column := range table.Columns {
		a.fields = append(a.fields, &field{Column: column, index: i, name: joinHeaders(column.Headers)})
		a.fields[i].Written = slices.Clone(column.Written)
	}
	for level := range table.Columns[0].Headers {
		row := make([]string, len(a.fields))
		for i, f := range a.fields {
			row[i] = f.Written[level]
		}
		for i, header := range words.InOneLanguage(row) {
			a.fields[i].Written[level] = strings.Join(strings.Fields(header), " ")
		}
	}
	for _, f := range a.fields {
		f.phrase, f.name = words.Split(words.Label(joinHeaders(f.Written))), cmp.Or(f.name, f.number())
	}
	return a
}

func joinHeaders(headers []string) string {
	return strings.Join(only(headers, func(header string) bool { return header != "" }), " ")
}

// addAcross gives the columns a label each.
func (r *reader) addAcross(name string, label func(*valueColumn) string) *field {
	labels := make([]string, len(r.Columns))
	for _, c := range r.columns {
		labels[c.index] = label(c)
	}
	column := cells.ColumnOf(len(labels), r.across.positions, func(i int32) string { return labels[i] })
	f := &field{Column: shape.Column{Column: column}, axis: &r.across, index: -1, name: name, phrase: words.Split(name)}
	r.across.fields = append(r.across.fields, f)
	return f
}

// derived returns a field of labels that are made from this one's.
func (f *field) derived(name string, label func(position int32) string) *field {
	other := &field{Column: f.Column, axis: f.axis, index: f.index, name: name, phrase: words.Split(name)}
	other.rewrite(label)
	return other
}

// rewrite gives each position another label.
func (f *field) rewrite(label func(position int32) string) {
	f.Column.Column = cells.ColumnOf(len(f.Cells), f.axis.positions, label)
	f.levels, f.times = nil, nil
}

func (f *field) relabel(labels map[string]string) {
	if len(labels) > 0 {
		f.rewrite(func(position int32) string { return cmp.Or(labels[f.textAt(position)], f.textAt(position)) })
	}
}

// describe names the field in a sentence.
func (f *field) describe() string {
	if f.IsSection {
		return "the headings between the rows"
	}
	return f.name
}

func (f *field) isAcross() bool  { return f.index < 0 }
func (f *field) isUnnamed() bool { return len(f.phrase) == 0 || f.name == hint.AllColumns }
func (f *field) isFree() bool    { return f.role == "" && !f.isValue }

// number names a column by its position, as --column may.
func (f *field) number() string { return fmt.Sprint("#", f.index+1) }

func (f *field) set(role Role, ground layout.Ground) { f.role, f.ground, f.times = role, ground, nil }

// values returns the distinct labels.
func (f *field) values() []string {
	if f.levels == nil {
		f.levels = f.Levels(f.axis.positions)
	}
	return f.levels.Texts
}

// filled returns the distinct labels that are not blank.
func (f *field) filled() []string {
	return slices.DeleteFunc(slices.Clone(f.values()), func(label string) bool { return label == "" })
}

func (f *field) levelAt(position int32) int {
	f.values()
	return f.levels.At(position)
}

func (f *field) textAt(position int32) string { return f.Text(f.Cells[position]) }

// lacks reports a cell that is empty, or marked as missing.
func (f *field) lacks(position int32) bool {
	kind := f.Kind(f.Cells[position])
	return kind == cells.Empty || kind == cells.Mark
}

// mostLabels is the number of distinct values beyond which a column is not searched for words.
const mostLabels = 500

// hasFewValues looks at the first positions before it counts all.
func (f *field) hasFewValues() bool {
	head := f.axis.positions[:min(len(f.axis.positions), 4*mostLabels)]
	return len(f.Levels(head).Texts) <= mostLabels && len(f.values()) <= mostLabels
}

// keep confines the axis to the positions whose level of a field passes, and returns the others.
func (a *axis) keep(f *field, passes func(level int) bool) (left []int32) {
	isKept := make([]bool, len(f.values()))
	for level := range isKept {
		isKept[level] = passes(level)
	}
	var kept []int32
	for _, position := range a.positions {
		if isKept[f.levels.At(position)] {
			kept = append(kept, position)
		} else {
			left = append(left, position)
		}
	}
	a.positions = kept
	for _, f := range a.fields {
		f.levels, f.times = nil, nil
	}
	return left
}

func (a *axis) where(holds func(*field) bool) []*field {
	return slices.DeleteFunc(slices.Clone(a.fields), func(f *field) bool { return !holds(f) })
}

// withRole returns the field of either axis that has the role, or nil.
func (r *reader) withRole(role Role) *field {
	for _, f := range slices.Concat(r.down.fields, r.across.fields) {
		if f.role == role {
			return f
		}
	}
	return nil
}

// combinations numbers the distinct sets of labels that some fields give the positions of an axis.
type combinations struct {
	// ids has one for each position, in the axis' order, and examples has a position for each id.
	ids, examples []int32
}

func (a *axis) combine(fields []*field) combinations {
	c := combinations{ids: make([]int32, len(a.positions)), examples: a.positions[:min(1, len(a.positions))]}
	for _, f := range fields {
		c.refine(a.positions, f)
	}
	return c
}

// with returns the combinations with one more field.
func (c combinations) with(f *field) combinations {
	c.ids = slices.Clone(c.ids)
	c.refine(f.axis.positions, f)
	return c
}

func (c *combinations) refine(positions []int32, f *field) {
	width := len(f.values())
	if width == 1 {
		return
	}
	var dense []int32
	var sparse map[int]int32
	if size := len(c.examples) * width; size <= max(4*len(positions), 1<<16) {
		dense = make([]int32, size)
	} else {
		sparse = map[int]int32{}
	}
	c.examples = nil
	for i, position := range positions {
		key := int(c.ids[i])*width + f.levels.At(position)
		var id int32
		if dense != nil {
			id = dense[key]
		} else {
			id = sparse[key]
		}
		if id == 0 {
			c.examples = append(c.examples, position)
			if id = int32(len(c.examples)); dense != nil {
				dense[key] = id
			} else {
				sparse[key] = id
			}
		}
		c.ids[i] = id - 1
	}
}
