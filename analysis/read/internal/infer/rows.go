package infer

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/parallel"
)

// side is one axis, sorted into its distinct strata and times.
type side struct {
	strata, times combinations
	labels        []labels
	stamps        []stamp
}

func (r *reader) sideOf(a *axis) side {
	var s side
	timeFields := a.where(func(f *field) bool { return f.role.IsTime() })
	for _, f := range timeFields {
		f.hasDates = f.provides()&words.Date != 0
	}
	parallel.Each(2, func(task int) {
		if task == 0 {
			s.times = a.combine(timeFields)
		} else {
			s.strata = a.combine(a.where(func(f *field) bool { return f.isLabel() && !f.role.IsTime() }))
		}
	})
	labeller := r.newLabeller(a)
	s.labels = slices.Grow(s.labels, len(s.strata.examples))
	for _, position := range s.strata.examples {
		s.labels = append(s.labels, labeller.at(position))
	}
	for _, position := range s.times.examples {
		s.stamps = append(s.stamps, stampAt(timeFields, position))
	}
	if len(a.positions) == 0 {
		s.labels, s.stamps = []labels{{}}, []stamp{{}}
	}
	return s
}

func (s side) plainLabels() []layout.Labels {
	plain := make([]layout.Labels, len(s.labels))
	for i, l := range s.labels {
		plain[i] = l.Labels
	}
	return plain
}

// placeRows gives each row and column its stratum and its time, or sets it aside, or refuses it.
func (r *reader) placeRows() error {
	isPlace := func(f *field) bool { return f.role == Place }
	if slices.ContainsFunc(r.down.fields, isPlace) && slices.ContainsFunc(r.across.fields, isPlace) {
		return r.refuse("both a column and the headers give the place", hint.Column(Stratum, hint.AllColumns))
	}
	rows, across := r.sideOf(&r.down), r.sideOf(&r.across)
	if err := r.findSlots(across); err != nil {
		return err
	}
	for i, above := range across.labels {
		if above.fault != nil {
			return r.refuseLabel(across.strata.examples[i], above.fault)
		}
	}
	stamps := make([]stamp, 0, len(across.stamps)*len(rows.stamps))
	for _, above := range across.stamps {
		for _, beside := range rows.stamps {
			stamps = append(stamps, above.with(beside))
		}
	}
	c, err := r.newClock(stamps)
	if err != nil {
		return err
	}
	r.out.Beside, r.out.Above = rows.plainLabels(), across.plainLabels()
	r.out.Moments = make([][]layout.Moment, len(across.stamps))
	doubts := make([][]doubt, len(rows.stamps))
	for i, s := range stamps {
		above, beside := i/len(rows.stamps), i%len(rows.stamps)
		m := c.momentOf(s)
		r.out.Moments[above] = append(r.out.Moments[above], m.Moment)
		if m.fault != nil {
			doubts[beside] = append(doubts[beside], doubt{m, above})
		}
	}
	r.startsOfGroups()
	r.noteProvisional(rows)
	return cmp.Or(r.sortRows(rows, across, doubts), c.checkLabels())
}

// doubt is a time that cannot be read, with its position among those of the headers.
type doubt struct {
	moment
	above int
}

func (r *reader) findSlots(across side) error {
	if r.out.IsLineList {
		r.out.Slots = []layout.Slot{{}}
		return nil
	}
	positions := map[[2]int32]int{}
	for i, c := range r.columns {
		key := [2]int32{across.strata.ids[i], across.times.ids[i]}
		if _, isKnown := positions[key]; !isKnown {
			positions[key] = len(r.out.Slots)
			r.out.Slots = append(r.out.Slots, layout.Slot{Stratum: int(key[0]), Time: int(key[1])})
		}
		measure := &r.out.Slots[positions[key]].People
		if c.kind == Deaths {
			measure = &r.out.Slots[positions[key]].Deaths
		}
		if measure.Factor != 0 {
			both := []*field{r.down.fields[measure.Column], c.field}
			problem := fmt.Sprintf("the columns %s and %s may both hold the %s", r.flagged(both[0]), r.flagged(both[1]),
				c.kind)
			if len(r.across.fields) > 0 {
				return r.refuse(problem, giving(r, Ignore, both)...)
			}
			return r.refuse(problem,
				giving(r, c.kind, only(r.columns, func(o *valueColumn) bool { return o.kind == c.kind }))...)
		}
		*measure = layout.Measure{Column: c.index, Factor: c.factor, Cells: c.Column.Column}
	}
	return nil
}

// sortRows keeps the rows whose labels can be read, and those that are totals although some cannot.
func (r *reader) sortRows(rows, across side, doubts [][]doubt) error {
	out := &r.out
	out.Rows, out.StratumOf, out.TimeOf = r.down.positions, rows.strata.ids, rows.times.ids
	isDoubtful := func(l labels) bool { return l.blank != nil || l.fault != nil }
	if !slices.ContainsFunc(rows.labels, isDoubtful) && !slices.ContainsFunc(doubts, func(d []doubt) bool {
		return d != nil
	}) {
		return nil
	}
	out.Rows, out.StratumOf, out.TimeOf = nil, nil, nil
	for i, row := range r.down.positions {
		stratum, time := rows.strata.ids[i], rows.times.ids[i]
		isRead := true
		if beside := rows.labels[stratum]; doubts[time] != nil || isDoubtful(beside) &&
			!out.Moments[0][time].Stated.IsSpan {
			var err error
			if isRead, err = r.judge(i, beside, across, doubts[time]); err != nil {
				return err
			}
		}
		if isRead {
			out.Rows = append(out.Rows, row)
			out.StratumOf, out.TimeOf = append(out.StratumOf, stratum), append(out.TimeOf, time)
		}
	}
	return nil
}

// judge says whether the i-th row is read, in spite of its labels.
func (r *reader) judge(i int, beside labels, across side, doubts []doubt) (isRead bool, err error) {
	row, fault := r.down.positions[i], cmp.Or(beside.fault, beside.blank)
	for _, d := range slices.Backward(doubts) {
		if !d.isImpossible || r.hasDeathsAt(i, d) {
			fault = d.fault
		}
		if fault == d.fault && fault.field != nil && fault.field.isAcross() && !d.isImpossible {
			return false, r.refuseLabel(across.times.examples[d.above], fault)
		}
	}
	isImpossible := slices.ContainsFunc(doubts, func(d doubt) bool { return d.isImpossible && d.fault == fault })
	switch isTotal := fault != nil && !isImpossible && r.isTotalRow(row); {
	case fault == nil:
		return true, nil
	case r.out.IsLineList && fault.field != nil && fault.field.role.IsTime() && fault.field.lacks(row):
		r.out.Undated++
		r.setAside(ledger.Other, "the row has no date", row)
		return false, nil
	case isTotal && beside.fault != nil:
		r.setAside(ledger.Total, "a row of totals", row)
		return false, nil
	case isTotal:
		return true, nil
	}
	if label := r.labelOfNoCount(row); label != "" {
		r.out.Notes.Add("", "The rows of %q hold no counts, and are passed over.", label)
		r.setAside(ledger.Other, "its label says that it is no count", row)
		return false, nil
	}
	return false, r.refuseLabel(row, fault)
}

// hasDeathsAt reports some in a period that no calendar has. A running total only repeats the day before.
func (r *reader) hasDeathsAt(i int, d doubt) bool {
	row := r.down.positions[i]
	return r.out.IsLineList || slices.ContainsFunc(r.out.Slots, func(s layout.Slot) bool {
		c := r.Columns[s.Deaths.Column]
		repeats := i > 0 && d.Stated.Day != 0 && c.Cells[row] == c.Cells[r.down.positions[i-1]]
		return s.Time == d.above && s.Deaths.Factor != 0 && c.Value(c.Cells[row]) > 0 && !repeats
	})
}

// labelOfNoCount returns a label that calls its row an average, a rate or the like.
func (r *reader) labelOfNoCount(row int32) string {
	for _, f := range r.down.where((*field).isLabel) {
		label := f.textAt(row)
		if f.role != Stratum && f.role != Place && !r.out.IsLineList && isNoCount(words.Split(label).Meaning()) {
			return label
		}
	}
	return ""
}

// isTotalRow reports a row that some cell calls a total, and whose blank labels are therefore totals too.
func (r *reader) isTotalRow(row int32) bool {
	return slices.ContainsFunc(r.down.fields, func(f *field) bool {
		mayMark := f.index == 0 || f.isFree() || f.role.IsTime() || f.role == Place
		return mayMark && f.Kind(f.Cells[row]) == cells.Text && words.IsTotal(f.textAt(row))
	})
}

// refuseLabel names the position of a label that cannot be read. In a list of people, it does not show it.
func (r *reader) refuseLabel(position int32, fault *labelFault) error {
	f, cause := fault.field, fault.cause
	switch {
	case f == nil:
		return r.Grid.FaultAt(int(position), cause)
	case f.isAcross():
		refusal := hint.Refuse(fmt.Errorf("among the headers: %w", cause), fault.remedies...)
		if int(position) < len(r.Columns) && fault.remedies == nil {
			refusal.Remedies = hint.Each(hint.Column(Ignore, r.flagged(r.down.fields[position])))
		}
		return r.Grid.FaultAt(r.Header, refusal)
	}
	label, remedies := f.textAt(position), fault.remedies
	isSecret := r.mayListPeople() && f.Kind(f.Cells[position]) == cells.Text && len(label) > 3
	if isSecret {
		cause = fmt.Errorf("the value is not a %s, and is not shown, as it may be personal; correct it, or leave it "+
			"empty", f.role)
	} else if remedies == nil {
		remedies = r.labelRemedies(f, label)
	}
	refusal := hint.Refuse(fmt.Errorf("column %s: %w", f.name, cause), remedies...)
	if !isSecret && fault.remedies == nil && f.Kind(f.Cells[position]) == cells.Text {
		refusal.Advice = "To say what the label means, add " + hint.Pair("label", label, "MEANING").String() + "."
	}
	return r.Grid.FaultAt(int(position), refusal)
}

// startsOfGroups reads ages that are all single years from 0 into old age, such as 0, 1, 5, …, 85, as such.
func (r *reader) startsOfGroups() {
	var ages analysis.AgeScale
	isKnown := map[analysis.AgeGroup]bool{{}: true, analysis.AllAges: true, analysis.UnknownAge: true}
	for _, l := range slices.Concat(r.out.Beside, r.out.Above) {
		if !isKnown[l.Age] {
			ages, isKnown[l.Age] = append(ages, l.Age), true
		}
	}
	slices.SortFunc(ages, analysis.AgeGroup.Compare)
	if r.out.AgesStartGroups = !r.out.IsLineList && words.AreStartsOfGroups(ages); r.out.AgesStartGroups {
		r.note("The ages in %s are bare numbers, so each is taken as the start of a group, and the last as open.",
			filepath.Base(r.hints.File))
	}
}

// noteProvisional passes on what the label of the last period says of it.
func (r *reader) noteProvisional(rows side) {
	moments, last := r.out.Moments[0], -1
	for i, m := range moments {
		if m.Extent == layout.Period && (last < 0 || m.Compare(moments[last].Time) > 0) {
			last = i
		}
	}
	if last < 0 || len(r.out.Moments) > 1 || len(rows.times.examples) <= last {
		return
	}
	for _, f := range r.down.where(func(f *field) bool { return f.role.IsTime() || f.role == Ignore && !f.isGiven }) {
		label := f.textAt(rows.times.examples[last])
		if phrase := words.Split(label); phrase.Has(words.Provisional) &&
			!strings.Contains(strings.ToLower(label), "final") {
			r.out.Notes.Merge(analysis.Notes{{Kind: analysis.Unfinished, Years: analysis.Year(moments[last].Year),
				Text: fmt.Sprintf("The file marks its last period as provisional (%s), so deaths may be missing from it, "+
					"and an excess over it too low.", label)}})
			return
		}
	}
}
