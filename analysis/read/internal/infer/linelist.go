package infer

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

// tryLineList takes a table without counts for a list of deaths, if its headers say so, and else refuses it.
func (r *reader) tryLineList(numeric []*valueColumn) error {
	mayCount := only(numeric, func(c *valueColumn) bool {
		return !c.phrase.Has(words.Code | words.Remark | words.Personal)
	})
	around := r.titleMeaning() | words.Split(filepath.Base(r.hints.File)).Meaning()
	isOfDeaths := around&words.Deaths != 0 && len(mayCount) == 0 ||
		slices.ContainsFunc(r.down.fields, func(f *field) bool {
			return f.role.IsTime() && f.phrase.Has(words.Deaths|words.DeathDate)
		})
	age := r.withRole(Age)
	hasExactAges := age != nil && age.IsNumeric && !slices.ContainsFunc(mayCount, func(c *valueColumn) bool {
		return c.means&aboutMeasure != 0
	})
	if isOfDeaths && (r.withRole(Birth) != nil || hasExactAges && !r.isCrossed() || age != nil && len(mayCount) == 0) {
		r.out.IsLineList = true
		return nil
	}
	asList := hint.Column(Deaths, hint.AllRows)
	if len(numeric) == 0 {
		refusal := r.refuse("no column holds counts of deaths or of people")
		if !r.isCrossed() {
			refusal.Remedies = hint.Each(asList)
		}
		return refusal.Advise("If each row is one death, add %s.", asList)
	}
	counts := only(mayCount, func(c *valueColumn) bool { return !isNoCount(c.means) })
	if len(counts) == 0 && len(mayCount) > 0 {
		return r.refuse("the headers call the numbers rates, or counts of something other than deaths").
			Advise("Give a table of deaths. If a column holds them after all, add --column deaths=HEADER.")
	}
	flags := giving(r, Deaths, r.likeliest(counts))
	if len(counts) > 1 {
		flags = slices.Insert(flags, 0, hint.Column(Place, hint.AllColumns))
	}
	if !r.isCrossed() && (r.mayListPeople() || age != nil || len(counts) == 0) {
		flags = slices.Insert(flags, 0, asList)
	}
	return r.refuse("no header says plainly which column holds the deaths or the population", flags...).
		Advise("Name it with --column deaths=HEADER, or with --column population=HEADER.")
}

// isCrossed reports that nearly every set of labels occurs once and no more, as in a table of counts.
func (r *reader) isCrossed() bool {
	fields, crossed := r.down.where((*field).isLabel), 1.0
	for _, f := range fields {
		crossed *= float64(len(f.values()))
	}
	rows := float64(len(r.down.positions))
	return float64(len(r.down.combine(fields).examples)) > 0.98*rows && rows > 0.3*crossed
}

// ageFromBirth gives a line list without ages the completed years between its two dates.
func (r *reader) ageFromBirth() error {
	if !r.out.IsLineList {
		return nil
	}
	r.assume("each row as one death")
	birth, death := r.withRole(Birth), r.withRole(Date)
	if birth == nil || death == nil || r.withRole(Age) != nil {
		return nil
	}
	born, died := birthDates(birth, death), death.timeLabels()
	unreadable := 0
	f := birth.derived("age", func(row int32) string {
		b, d := born[birth.levelAt(row)], died[death.levelAt(row)]
		if b.Err != nil || !b.IsDate() || !d.IsDate() {
			if birth.textAt(row) != "" {
				unreadable++ // no error, as the date must not be shown
			}
			return ""
		}
		age := d.Year - b.Year
		if cmp.Or(d.Month-b.Month, d.Day-b.Day) < 0 {
			age--
		}
		if text := birth.textAt(row); age < 0 && len(text) <= len("31-Dec-99") && len(runsOfFour(text)) == 0 {
			age += 100 // a year of two digits
		}
		if age < 0 || age > 130 {
			return ""
		}
		return strconv.Itoa(age)
	})
	if unreadable > 0 {
		r.out.Notes.Add("", "In %d of the rows, %s and %s are not both whole dates, so the age is unknown.",
			unreadable, birth.name, death.name)
	}
	f.set(Age, layout.Known("from "+birth.name+" and "+death.name))
	r.down.fields = append(r.down.fields, f)
	return nil
}

// birthDates also reads the small serial numbers of a spreadsheet, if the dates of death are such numbers too.
func birthDates(birth, death *field) []words.TimeLabel {
	labels := slices.Clone(birth.values())
	isSerial := func(label string) bool { return len(label) == 5 }
	if birth.IsNumeric && slices.ContainsFunc(birth.filled(), isSerial) && death.IsNumeric {
		for i, label := range labels {
			if serial, err := strconv.Atoi(label); err == nil {
				labels[i] = analysis.Date(1899, time.December, 30+serial).Format(time.DateOnly)
			}
		}
	}
	return words.Times(labels, 0)
}

// runsOfFour returns the years that a date writes in full.
func runsOfFour(date string) words.Phrase {
	return only(words.Split(date), func(w words.Word) bool { return w.Is(words.Digits) && len(w.Text) >= 4 })
}
