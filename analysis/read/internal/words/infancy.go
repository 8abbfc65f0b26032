package words

import (
	"cmp"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// nearly is how far, in years, 28 days may lie from a month and 52 weeks from a year.
const nearly = 6.5 / 365

func yearsIn(unit Word) float64 {
	switch {
	case unit.Is(Hour):
		return 1 / (24 * 365.25)
	case unit.Is(Day):
		return 1 / 365.25
	case unit.Is(Week):
		return 7 / 365.25
	case unit.Is(Month):
		return 1.0 / 12
	}
	return 1
}

// partOfYear reads an age in hours, days, weeks or months, such as "<7 days" or "28 days-11 months".
func partOfYear(phrase Phrase) AgeLabel {
	var numbers, units []float64
	var said Meaning
	for _, w := range phrase {
		switch {
		case w.Is(Digits):
			numbers = append(numbers, float64(w.Number))
		case w.Is(Hour | Day | Week | Month | AgeUnit):
			for len(units) < len(numbers) {
				units = append(units, yearsIn(w))
			}
		case w.Is(markers | Age | Filler):
			said |= w.Means
		default:
			return AgeLabel{}
		}
	}
	last := len(numbers) - 1
	if last < 0 || last > 1 || len(units) <= last || said&(OrMore|Above) != 0 && said&(Under|ToUnder) == 0 {
		return AgeLabel{}
	}
	a := AgeLabel{from: numbers[0] * units[0], to: (numbers[last] + 1) * units[last]}
	if said&(Under|ToUnder) != 0 {
		a.to -= units[last]
	} else if units[last] == 1 {
		a.form = inclusive
	}
	if last == 0 && said&(Under|ToUnder|OrLess) != 0 {
		a.from = 0
	}
	const oldestInMonths = 6
	a.setGroup()
	a.OK = a.from < a.to && a.from < oldestInMonths && a.to < oldest
	return a
}

func (a *AgeLabel) setGroup() {
	a.Group.From = int(a.from + nearly)
	a.Group.To = max(int(math.Ceil(a.to-nearly)), a.Group.From+1)
	const aDay = 1.0 / 366
	startsLater := a.from-float64(a.Group.From) > aDay/24
	a.IsPart = startsLater || float64(a.Group.To)-a.to > nearly
}

// joinParts gives the labels that share a year of age one group. starts has the first years of the other labels.
func joinParts(ages []AgeLabel, starts map[int]bool) {
	var parts []*AgeLabel
	for i := range ages {
		if a := &ages[i]; a.OK && a.IsPart {
			if a.form == inclusive && starts[a.Group.To-1] { // "28 days to 1 year" before 1-4
				a.to--
				a.setGroup()
			}
			parts = append(parts, a)
		}
	}
	slices.SortStableFunc(parts, func(a, b *AgeLabel) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(b.to, a.to))
	})
	var run []*AgeLabel
	var group analysis.AgeGroup
	reached := 0.0
	for _, a := range parts {
		isHeld := slices.ContainsFunc(ages, func(whole AgeLabel) bool {
			return whole.OK && !whole.IsPart && !whole.Group.IsOpen() && whole.Group != analysis.UnknownAge &&
				whole.Group.From <= a.Group.From && a.Group.To <= whole.Group.To
		})
		switch {
		case isHeld || a.to <= reached:
			a.IsWithin = true
			continue
		case a.from < reached-nearly/2:
			a.OK = false // it overlaps the one before in part
			continue
		case len(run) == 0 || a.Group.From >= group.To:
			run, group = nil, a.Group
		}
		run, group.To, reached = append(run, a), a.Group.To, a.to
		for _, member := range run {
			member.Group = group
		}
	}
}
