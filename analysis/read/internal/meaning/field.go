package meaning

import (
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/cells"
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
	shape.Column
	axis  *axis
	index int
	name  string
	// phrase is the words of the name.
	phrase words.Phrase
	role   Role
	why    string
	// isGiven says that the user gave the role, and isFiltered that they chose among the values.
	isGiven, isFiltered bool
	// isValue marks a column whose numbers are read.
	isValue bool
	// hasDates marks a field of whole dates.
	hasDates bool

	levels *cells.Levels
	times  []words.TimeLabel
}

func downAxis(table *shape.Table) axis {
	a := axis{positions: table.Rows}
	for i, column := range table.Columns {
		name := strings.Join(slices.DeleteFunc(slices.Clone(column.Headers), func(h string) bool { return h == "" }),
			" ")
		f := &field{Column: column, index: i, name: name, phrase: words.Split(words.Label(name))}
		if name == "" {
			f.name = f.number()
		}
		a.fields = append(a.fields, f)
	}
	return a
}

// addAcross gives the columns a label each.
func (r *reader) addAcross(name string, label func(*valueColumn) string) *field {
	column := cells.NewColumn(len(r.Columns))
	for _, c := range r.columns {
		column.Cells[c.index] = column.TextCell(label(c))
	}
	(&cells.Grid{Columns: []*cells.Column{column}}).Settle()
	f := &field{Column: shape.Column{Column: column}, axis: &r.across, index: -1, name: name, phrase: words.Split(name)}
	r.across.fields = append(r.across.fields, f)
	return f
}

func (f *field) isAcross() bool  { return f.index < 0 }
func (f *field) isUnnamed() bool { return len(f.phrase) == 0 || f.name == AllColumns }
func (f *field) isFree() bool    { return f.role == "" && !f.isValue }

// number names a column by its position, as --column may.
func (f *field) number() string { return fmt.Sprint("#", f.index+1) }

func (f *field) set(role Role, why string) { f.role, f.why, f.times = role, why, nil }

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

// keep confines the axis to the positions whose label passes.
func (a *axis) keep(f *field, passes func(label string) bool) {
	isKept := make([]bool, len(f.values()))
	for level, label := range f.values() {
		isKept[level] = passes(label)
	}
	a.setPositions(slices.DeleteFunc(slices.Clone(a.positions), func(p int32) bool { return !isKept[f.levels.At(p)] }))
}

func (a *axis) setPositions(positions []int32) {
	a.positions = positions
	for _, f := range a.fields {
		f.levels, f.times = nil, nil
	}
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
