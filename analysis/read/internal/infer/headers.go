package infer

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/graunt/analysis/read/internal/words"
)

// valueColumn is a column of numbers, with its headers taken apart.
type valueColumn struct {
	*field
	// times and rests have a part for each row of headers: the time
	// that it names, and the words that name nothing known.
	times, rests []string
	sex, age     string
	means        words.Meaning
	// kind is what it counts, once that is known, and factor its unit.
	kind   Role
	factor float64
}

func (c *valueColumn) rest() string    { return strings.Join(c.rests, "") }
func (c *valueColumn) hasTime() bool   { return strings.Join(c.times, "") != "" }
func (c *valueColumn) hasLabels() bool { return c.hasTime() || c.sex != "" || c.age != "" }

// candidateColumns takes apart the headers of the columns that may hold deaths or people.
func (r *reader) candidateColumns() []*valueColumn {
	var columns []*valueColumn
	levels := len(r.Columns[0].Headers)
	for _, f := range r.down.fields {
		isNamedMeasure := f.phrase.Names(measures, aboutMeasure) && !f.phrase.Has(words.Code) && !f.looksLikeTime()
		if f.role.IsMeasure() || f.role == "" && (f.IsNumeric || isNamedMeasure) && !f.isUnnamed() {
			columns = append(columns,
				&valueColumn{field: f, times: make([]string, levels), rests: make([]string, levels), factor: 1})
		}
	}
	for level := range levels {
		labels := make([]string, len(columns))
		for i, c := range columns {
			labels[i] = c.Written[level]
		}
		times, sexes := words.Times(labels, 0), words.Sexes(labels, "")
		// A lone letter is a sex only beside the other's.
		hasBoth := slices.Contains(sexes, "female") && slices.Contains(sexes, "male")
		var unknown []*valueColumn
		areGroups := (words.Split(r.cornerOf(level)).Meaning()|r.titleMeaning())&words.Quantile != 0
		for i, c := range columns {
			switch label := labels[i]; {
			case label == "" || level > 0 && isRemarkAmong(label, labels):
			case words.IsUnknown(label):
				unknown = append(unknown, c)
			case times[i].Quarter != 0 && times[i].Year == 0 && (areGroups || c.phrase.Has(words.Quantile)):
				c.rests[level] = label
			case times[i].Err == nil && !times[i].IsTotal && !times[i].IsUnknown:
				c.times[level] = label
			case hasBoth && utf8.RuneCountInString(label) == 1 && sexes[i] != "", hasBoth && sexes[i] == words.UnknownSex:
				c.sex = string(sexes[i])
			default:
				c.takeApart(level, label)
			}
		}
		for _, c := range unknown {
			c.followNeighbour(columns, level)
		}
	}
	for _, c := range columns {
		if slices.ContainsFunc(r.down.positions[:min(len(r.down.positions), 3)], func(row int32) bool {
			return c.IsPercent(c.Cells[row])
		}) {
			c.means |= words.Rate | words.NotCount
		}
	}
	dropFootnoteMarks(columns)
	r.dropRepeatedTimes(columns)
	return columns
}

// isRemarkAmong reports a header such as "(census year)" in a row that is otherwise mostly blank.
func isRemarkAmong(header string, row []string) bool {
	const telling = words.Male | words.Female | words.NotCount | words.OtherCount | words.Thousands | words.Millions |
		words.Average | words.Cumulative | measures
	phrase := words.Split(header)
	isMark := strings.HasPrefix(header, "(") || strings.HasPrefix(header, "[") || phrase.Has(words.Provisional) ||
		len(phrase) == 0
	filled := len(only(row, func(other string) bool { return other != "" }))
	return isMark && 2*filled <= len(row) && !phrase.Has(telling) && (!words.ParseAge(header).OK || len(header) < 4)
}

// dropRepeatedTimes takes for mere words a time in a header, as
// in deaths_2019, where the rows have that part of the time.
func (r *reader) dropRepeatedTimes(columns []*valueColumn) {
	var ofRows words.Meaning
	for _, f := range r.down.where(func(f *field) bool { return f.role.IsTime() }) {
		ofRows |= f.provides()
	}
	for _, c := range columns {
		for level, label := range c.times {
			if label == "" || ofRows == 0 || label == c.Written[level] && c.means&measures == 0 {
				continue
			}
			if t := words.Times([]string{label}, 0)[0]; t.Year != 0 && ofRows&words.Year != 0 ||
				t.Month != 0 && ofRows&words.Month != 0 {
				c.times[level], c.rests[level] = "", c.Headers[level]
			}
		}
	}
}

// dropFootnoteMarks takes the digit in "Deaths 3" for a footnote's, unless other columns of deaths have digits too.
func dropFootnoteMarks(columns []*valueColumn) {
	for _, measure := range []words.Meaning{words.Deaths, people} {
		marked := only(columns, func(c *valueColumn) bool {
			return c.means&measure != 0 && words.ParseAge(c.rest()).IsBare
		})
		if len(marked) == 1 && len(marked[0].rest()) == 1 && !slices.Contains(marked[0].Headers, marked[0].rest()) {
			clear(marked[0].rests)
		}
	}
}

// followNeighbour makes a header such as Unknown the unknown value of whatever the headers before it name.
func (c *valueColumn) followNeighbour(columns []*valueColumn, level int) {
	header := c.Written[level]
	before := columns[max(slices.Index(columns, c)-1, 0)]
	switch {
	case before.times[level] != "":
		c.times[level] = header
	case before.age != "" && words.ParseAge(before.Written[level]).OK:
		c.age = header
	case before.sex != "" && before.rests[level] == "":
		c.sex = header
	default:
		c.rests[level] = header
	}
}

// takeApart reads one of the column's headers.
func (c *valueColumn) takeApart(level int, header string) {
	whole := words.Split(words.Label(header))
	if len(whole) == 1 && whole[0].Is(words.Digits) && (!words.ParseAge(header).OK || words.ParseAge(header).IsBare) {
		c.rests[level] = header
		return
	}
	p := partsOf(header, c.means)
	c.times[level], c.means = p.time, c.means|p.means
	c.sex, c.age = cmp.Or(p.sex, c.sex), cmp.Or(p.age, c.age)
	if c.rests[level] = p.rest.String(); len(p.rest) > 0 && p.time == "" && c.sex == "" && p.means&measures == 0 {
		c.rests[level] = header
	}
}
