package meaning

import (
	"slices"
	"strings"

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
		if f.role.isMeasure() || f.role == "" && (f.IsNumeric || isNamedMeasure) && !f.isUnnamed() {
			columns = append(columns,
				&valueColumn{field: f, times: make([]string, levels), rests: make([]string, levels), factor: 1})
		}
	}
	for level := range levels {
		labels := make([]string, len(columns))
		for i, c := range columns {
			labels[i] = c.Headers[level]
		}
		times, sexes := words.Times(labels, 0), words.Sexes(labels, "")
		// A lone letter is a sex only beside the other's.
		hasBoth := slices.Contains(sexes, "female") && slices.Contains(sexes, "male")
		var unknown []*valueColumn
		for i, c := range columns {
			switch label := labels[i]; {
			case label == "":
			case words.IsUnknown(label):
				unknown = append(unknown, c)
			case times[i].Err == nil && !times[i].IsTotal && !times[i].IsUnknown:
				c.times[level] = label
			case hasBoth && len(label) == 1 && sexes[i] != "":
				c.sex = string(sexes[i])
			default:
				c.takeApart(level, label)
			}
		}
		for _, c := range unknown {
			c.followNeighbour(columns, level)
		}
	}
	dropFootnoteMarks(columns)
	r.dropRepeatedTimes(columns)
	return columns
}

// dropRepeatedTimes takes for mere words a time in a header, as
// in deaths_2019, where the rows have that part of the time.
func (r *reader) dropRepeatedTimes(columns []*valueColumn) {
	var ofRows words.Meaning
	for _, f := range r.down.where(func(f *field) bool { return f.role.isTime() }) {
		ofRows |= f.provides()
	}
	for _, c := range columns {
		for level, label := range c.times {
			if label == "" || ofRows == 0 || label == c.Headers[level] && c.means&measures == 0 {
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
	header := c.Headers[level]
	before := columns[max(slices.Index(columns, c)-1, 0)]
	switch {
	case before.times[level] != "":
		c.times[level] = header
	case before.age != "" && words.ParseAge(before.Headers[level]).OK:
		c.age = header
	case before.sex != "" && before.rests[level] == "":
		c.sex = header
	default:
		c.rests[level] = header
	}
}

// takeApart reads a header such as "Deaths 2015", "males_0-14" or "Todesfälle im Januar".
func (c *valueColumn) takeApart(level int, header string) {
	whole := words.Split(words.Label(header))
	if age := words.ParseAge(header); age.OK && !age.IsBare && !whole.Names(words.Total, 0) {
		c.age = header
		return
	}
	if len(whole) == 1 && whole[0].Is(words.Digits) {
		c.rests[level] = header
		return
	}
	when, phrase := words.TakeTime(whole)
	c.times[level] = when.Code()
	c.means |= meaningOf(phrase)
	switch {
	case phrase.Has(words.Female) && !phrase.Has(words.Male):
		c.sex = "female"
	case phrase.Has(words.Male) && !phrase.Has(words.Female):
		c.sex = "male"
	}
	phrase = phrase.Without(words.Female | words.Male | words.BothSexes | aboutMeasure&^words.Total)
	if age := words.AgeOf(trimFillers(phrase)); age.OK && (!age.IsBare || c.means&words.Age != 0) {
		c.age = trimFillers(phrase).String()
		return
	}
	switch phrase = trimFillers(phrase.Without(words.Total | aboutLabels)); {
	case len(phrase) == 0:
	case c.times[level] == "" && c.sex == "" && meaningOf(whole)&measures == 0:
		c.rests[level] = header
	default:
		c.rests[level] = phrase.String()
	}
}

func trimFillers(phrase words.Phrase) words.Phrase {
	for len(phrase) > 0 && phrase[0].Is(words.Filler) {
		phrase = phrase[1:]
	}
	for len(phrase) > 0 && phrase[len(phrase)-1].Is(words.Filler) {
		phrase = phrase[:len(phrase)-1]
	}
	return phrase
}
