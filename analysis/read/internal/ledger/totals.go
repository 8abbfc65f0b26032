package ledger

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Totals knows which of a finished table's strata hold others, and so leaves each death counted once.
type Totals struct {
	// wholes has the values of each part that hold others.
	wholes    map[[2]string]bool
	hasPlaces bool
	// tops is nil unless the narrowest places fail to add up. It then has those that a sum takes.
	tops map[analysis.Place]bool
	// ages has those with a number for each place, sex and year, and hasPeriods those that divide the year.
	ages       map[Count]analysis.AgeScale
	hasPeriods map[Count]bool
}

// TotalsOf returns those of a table.
func TotalsOf(table *analysis.Table) *Totals {
	t := &Totals{wholes: map[[2]string]bool{}, ages: map[Count]analysis.AgeScale{}, hasPeriods: map[Count]bool{}}
	for _, link := range table.Links() {
		t.wholes[[2]string{link.Part, analysis.FoldLabel(link.Parent)}] = true
	}
	for _, s := range table.Series {
		t.hasPlaces = t.hasPlaces || s.Place.Base() != analysis.AllPlaces
		for _, p := range s.Points {
			own := Count{Stratum: s.Stratum, Year: p.Year}
			if math.IsNaN(p.Deaths) && math.IsNaN(p.Population) || t.hasPeriods[own] {
				continue
			}
			t.hasPeriods[own] = p.Period != analysis.UnknownPeriod
			if key := own.ofSex(s.Sex); !slices.Contains(t.ages[key], s.Age) {
				t.ages[key] = append(t.ages[key], s.Age)
			}
		}
	}
	t.preferTops(table)
	return t
}

// preferTops counts the stated wholes, as a sum does, where their parts overlap or fall short.
func (t *Totals) preferTops(table *analysis.Table) {
	tops := map[analysis.Place]bool{}
	for _, set := range table.Partition(analysis.Parts{}) {
		for _, place := range set.Places() {
			tops[place] = true
		}
	}
	var ofTops, ofParts float64
	hasDeaths := table.HasDeaths()
	for _, s := range table.Sums(false, false) {
		sum := 0.0
		for _, p := range s.Points {
			if p.Deaths > 0 {
				sum += p.Deaths
			} else if !hasDeaths && p.Population > 0 {
				sum += p.Population
			}
		}
		if tops[s.Place] {
			ofTops += sum
		}
		if t.partHeld(s.Place) == "" {
			ofParts += sum
		}
	}
	if math.Abs(ofParts/ofTops-1) > 0.01 {
		t.tops = tops
	}
}

// partHeld names a part in which the place holds others.
func (t *Totals) partHeld(place analysis.Place) string {
	base := place.Base()
	if t.wholes[[2]string{analysis.PlacePart, analysis.FoldLabel(string(base))}] || base == analysis.AllPlaces &&
		t.hasPlaces {
		return "places"
	}
	for _, own := range place.Own() {
		if t.wholes[[2]string{own.Name, analysis.FoldLabel(own.Value)}] {
			return own.Name
		}
	}
	return ""
}

func (c Count) ofSex(sex analysis.Sex) Count {
	return Count{Stratum: analysis.Stratum{Place: c.Place, Sex: sex}, Year: c.Year}
}

// reason is zero for a count that holds no others.
func (t *Totals) reason(c Count) Reason {
	over := func(parts string) Reason { return Reason{Total, "a total over " + parts} }
	if part := t.partHeld(c.Place); t.tops == nil && part != "" {
		return over(part)
	} else if t.tops != nil && !t.tops[c.Place] {
		return Reason{Other, "within a stated total, whose parts overlap or fall short of it"}
	}
	agesOf := func(sex analysis.Sex) int { return len(t.ages[c.ofSex(sex)]) }
	bySex := agesOf(analysis.Female) > 0 && agesOf(analysis.Male) > 0 &&
		agesOf(analysis.Female)+agesOf(analysis.Male) > agesOf(analysis.BothSexes)
	switch isBoth := c.Sex == analysis.BothSexes; {
	case c.IsOfYear && t.hasPeriods[Count{Stratum: c.Stratum, Year: c.Year}]:
		return over("the year")
	case isBoth && bySex:
		return over("the sexes")
	case !isBoth && !bySex && agesOf(analysis.BothSexes) > 0:
		return Reason{Other, "some of the total of both sexes, which has more detail"}
	}
	return ageReason(c.Age, t.ages[c.ofSex(c.Sex)])
}

func ageReason(age analysis.AgeGroup, ages analysis.AgeScale) Reason {
	isTiled := func(group analysis.AgeGroup) bool {
		others := slices.DeleteFunc(slices.Clone(ages), func(g analysis.AgeGroup) bool { return g == group })
		_, isTiled := others.Tile(group)
		return isTiled || group == analysis.AllAges && len(others) > 0
	}
	holdsIt := func(g analysis.AgeGroup) bool { return g != age && g.From <= age.From && age.To <= g.To && !isTiled(g) }
	switch {
	case age == analysis.UnknownAge || age.Width() == 1 && age.From > 0:
		return Reason{}
	case isTiled(age):
		return Reason{Total, "a total over ages"}
	case slices.ContainsFunc(ages, holdsIt):
		return Reason{Other, "another age group has these too"}
	}
	return Reason{}
}
