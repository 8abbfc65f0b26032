package own

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
)

// finding states the overall excess or, where there is none, the largest of the totals.
func (s *Study) finding() string {
	d, _ := s.Design()
	totals, _ := s.Totals()
	lead, _ := s.overall()
	var which string
	if known := knownOf(totals); lead == nil && len(known) > 0 {
		largest := slices.MaxFunc(known, func(a, b excess.Estimate) int {
			return cmp.Compare(a.Excess.Value, b.Excess.Value)
		})
		lead = &largest
		which = fmt.Sprintf("The excess is given by %s, and was highest for %s.", d.ownNames(), valuesOf(lead.Place))
	}
	if lead == nil || !isKnown(*lead) {
		return "The total is suppressed, or the data allow no estimate of it."
	}
	e := *lead
	text := fmt.Sprintf("%s there were %s %s, where %s were expected: an excess of %s", capitalised(s.period().during),
		whole(e.Observed), d.deathsOf(e, which != ""), whole(e.Expected), withInterval(e.Excess, whole, ""))
	if !math.IsNaN(e.PScore) {
		text += ", which is " + one(e.PScore) + "% of the expected"
	}
	if e.Population > 0 {
		text += ", or " + one(e.Per100k().Value) + " per 100,000 people"
	}
	return sentences(which, text+".", conclusionOf(e), s.omissions(e))
}

// conclusionOf draws none where a shock in the training or an unfinished end may have lowered the excess.
func conclusionOf(e excess.Estimate) string {
	mayBeTooLow := slices.ContainsFunc(e.Notes, func(n analysis.Note) bool {
		return n.IsGrave && (n.Kind == analysis.Shock || n.Kind == analysis.Unfinished)
	})
	switch {
	case e.Excess.Covers(0) && mayBeTooLow:
		return "The interval holds zero."
	case e.Excess.Covers(0):
		return "The interval holds zero, so the data do not show a change from what was expected."
	case e.Excess.Value < 0 && !mayBeTooLow:
		return "That is, there were fewer deaths than expected."
	}
	return ""
}

// deathsOf says which deaths an estimate counts.
func (d *Design) deathsOf(e excess.Estimate, isOneOfSeveral bool) string {
	text := "deaths"
	if cause := d.Strata.Hierarchy().OnlyCause; isOneOfSeveral {
		text = "such deaths"
	} else if cause != "" {
		text += " from " + cause
	} else if len(d.By.Own) > 0 && valuesOf(e.Place) != "" {
		text += " (" + valuesOf(e.Place) + ")"
	}
	text += peopleOf(e.Stratum)
	if d.By.Place || e.Place.Base() != analysis.AllPlaces {
		text += " in " + d.whereOf(e.Place)
	}
	return text
}

// omissions says what a total does not count.
func (s *Study) omissions(e excess.Estimate) string {
	d, _ := s.Design()
	var lacks, gaps, short string
	if lacking := lackingIn(e); lacking != "" {
		lacks = "The total leaves out " + lacking + ", for which the data allow no estimate."
	}
	if parts := s.gapsOf(e); len(parts) > 0 {
		where := whereAmong(parts, e.Parts())
		gaps = fmt.Sprintf("Some %ss are missing%s, and count in neither number.", d.Strata.Calendar.PeriodName(), where)
	}
	if e.Shortfall > 0 && lacks == "" {
		short = fmt.Sprintf("The sexes and ages add up to %s fewer deaths than the stated totals.", whole(e.Shortfall))
	}
	return sentences(lacks, gaps, short)
}

// whereAmong says which of all the parts some are: it is empty if they are all, and names whole places.
func whereAmong(some, all []excess.Part) string {
	if len(some) == len(all) {
		return ""
	}
	var names []string
	others := map[analysis.Place]int{}
	for _, p := range all {
		others[p.Place]++
	}
	for _, p := range some {
		others[p.Place]--
		names = append(names, placeInWords(p.Place))
	}
	if slices.ContainsFunc(some, func(p excess.Part) bool { return others[p.Place] > 0 }) {
		return " in some strata"
	}
	names = slices.Compact(names)
	return " for " + fewPlacesOf(names)
}

// caveats has each note on the totals or the data that could change a conclusion, or that changed what was counted.
func (s *Study) caveats() string {
	d, _ := s.Design()
	totals, _ := s.estimate(Question{})
	if overall, _ := s.overall(); overall != nil {
		totals = []excess.Estimate{*overall}
	}
	return s.graveOf(slices.Concat(notesOf(totals), d.Strata.Notes))
}

func (s *Study) graveOf(notes analysis.Notes) string {
	notes = slices.DeleteFunc(slices.Clone(notes), func(n analysis.Note) bool {
		return !n.IsGrave && n.Kind != analysis.Shock && n.Kind != analysis.Unfinished
	})
	// The first note of a kind stands for those that differ from it only in their times.
	var lines []string
	for len(notes) > 0 {
		first := notes[0]
		var places []string
		othersAre := false
		notes = slices.DeleteFunc(notes, func(n analysis.Note) bool {
			if n.Text == first.Text && n.Place != "" {
				places = append(places, placeInWords(n.Place))
			}
			isAlike := n.Kind == first.Kind && n.Kind != "" && n.Place != "" && n.Place != first.Place
			othersAre = othersAre || isAlike && n.Text != first.Text
			return n.Text == first.Text || isAlike
		})
		line := first.Text
		if first.Place != "" {
			line = capitalised(line) // it was written to follow the place's name
		}
		if places = slices.Compact(places); len(places) > 0 && places[0] != analysis.AllPlaces.Name() {
			line = "For " + fewPlacesOf(places) + ", " + first.Text
		}
		if printed, _ := s.config.forReader([]string{line}); len(printed) > 0 && othersAre {
			lines = append(lines, printed[0], "The same holds of other strata, at times that the tables' notes give.")
		} else {
			lines = append(lines, printed...)
		}
	}
	return sentences(lines...)
}

// spread compares some estimates, none of which holds another.
func spread(estimates []excess.Estimate, opening string, name func(excess.Estimate) string) string {
	estimates = slices.DeleteFunc(slices.Clone(estimates), func(e excess.Estimate) bool {
		return !isKnown(e) || math.IsNaN(e.PScore)
	})
	if len(estimates) < 2 {
		return ""
	}
	byScore := func(a, b excess.Estimate) int { return cmp.Compare(a.PScore, b.PScore) }
	low, high := slices.MinFunc(estimates, byScore), slices.MaxFunc(estimates, byScore)
	above := slices.DeleteFunc(slices.Clone(estimates), func(e excess.Estimate) bool { return !(e.Excess.Lower > 0) })
	return fmt.Sprintf("%s, the excess ran from %s%% of expected deaths (%s) to %s%% (%s), "+
		"and its interval lay above zero in %s of the %s with an estimate.", opening, one(low.PScore), name(low),
		one(high.PScore), name(high), among(len(above), len(estimates)), whole(float64(len(estimates))))
}

// rangeOfPlaces leaves out each place that holds others.
func (s *Study) rangeOfPlaces() string {
	d, _ := s.Design()
	overall, _ := s.overall()
	places, _ := s.Excess(Question{Place: true})
	if !d.By.Place || overall == nil {
		return ""
	}
	places = slices.DeleteFunc(likeOverall(places, *overall), func(e excess.Estimate) bool { return d.isSum(e.Place) })
	return spread(places, "By place", func(e excess.Estimate) string { return e.Place.Base().Name() })
}

// rangeOfOwn leaves out each cause or other value that holds others.
func (s *Study) rangeOfOwn() string {
	d, _ := s.Design()
	totals, _ := s.Totals()
	totals = slices.DeleteFunc(slices.Clone(totals), func(e excess.Estimate) bool {
		return slices.ContainsFunc(d.By.Own, func(name string) bool { return d.isWhole(e.Place, name) })
	})
	return spread(totals, "By "+d.ownNames(), func(e excess.Estimate) string { return valuesOf(e.Place) })
}

// shape says when and at what age the overall excess was highest.
func (s *Study) shape() string {
	d, _ := s.Design()
	overall, _ := s.overall()
	if overall == nil {
		return ""
	}
	unit := cmp.Or(d.Unit, analysis.ByYear)
	times, _ := s.Excess(Question{Unit: unit})
	text := spread(likeOverall(times, *overall), "By "+string(unit), func(e excess.Estimate) string { return e.Period })
	ages, _ := s.Excess(Question{Age: true, Broad: true})
	ages = slices.DeleteFunc(likeOverall(ages, *overall), func(e excess.Estimate) bool { return !isKnown(e) })
	if len(ages) < 2 {
		return text
	}
	most := slices.MaxFunc(ages, func(a, b excess.Estimate) int { return cmp.Compare(a.Excess.Value, b.Excess.Value) })
	return sentences(text, fmt.Sprintf("Of the age groups with an estimate, %s had the highest excess: %s.",
		most.Age.Label(), withInterval(most.Excess, whole, "")))
}

func (s *Study) robustness() string {
	choices := s.choicesOfOverall()
	if len(choices) < 2 {
		return ""
	}
	var values []float64
	holding := 0
	for _, choice := range choices {
		if values = append(values, choice.Excess.Value); choice.Excess.Covers(0) {
			holding++
		}
	}
	overall, _ := s.overall()
	low, high, own := slices.Min(values), slices.Max(values), overall.Excess.Value
	sign := "so its sign depends on the choice"
	if min(low, own) > 0 || max(high, own) < 0 {
		sign = "and keeps its sign"
	}
	text := fmt.Sprintf("Under %d choices of baseline the excess runs from %s to %s, %s; "+
		"the interval holds zero under %s of them.", len(values), whole(low), whole(high), sign,
		among(holding, len(values)))
	if math.Round(own) < math.Round(low) || math.Round(own) > math.Round(high) {
		text += " The main estimate lies outside that range, since its model or its training is not among them."
	}
	return text
}

// describe says what a table of deaths holds.
func (s *Study) describe(table *analysis.Table) string {
	unit := table.Calendar.PeriodName()
	if table.Calendar == analysis.MMWRWeeks {
		unit = "MMWR " + unit
	}
	text := "The data are deaths by " + unit + " in " + table.Years().String()
	var parts []string
	bases, sexes := map[analysis.Place]bool{}, map[analysis.Sex]bool{}
	for _, series := range table.Series {
		bases[series.Place.Base()], sexes[series.Sex] = true, true
	}
	if name := placesOf(table); name != "" {
		text += ", in " + name
	}
	if len(bases) > 1 {
		parts = append(parts, "place")
	}
	if len(sexes) > 1 {
		parts = append(parts, "sex")
	} else if sex := table.Series[0].Sex; sex != analysis.BothSexes {
		text += ", of the " + string(sex) + " sex only"
	}
	if ages := table.Ages(); len(ages) > 1 {
		parts = append(parts,
			fmt.Sprintf("age (%d groups, from %s to %s)", len(ages), ages[0].Label(), ages[len(ages)-1].Label()))
	} else if len(ages) == 1 {
		text += ", at the ages " + ages[0].Label() + " only"
	}
	if parts = append(parts, ownNouns(table.Places())...); len(parts) > 0 {
		text += ". They are divided by " + listed(parts)
	}
	var filters []string
	for _, f := range s.config.Where {
		filters = append(filters, f.Header+" is “"+f.Value+"”")
	}
	for _, f := range s.config.Drop {
		filters = append(filters, f.Header+" is not “"+f.Value+"”")
	}
	if len(filters) > 0 {
		text += ". Rows were kept where " + strings.Join(filters, "; ")
	}
	return text + "."
}

// onPopulation says which strata have one.
func (d *Design) onPopulation() string {
	without := slices.DeleteFunc(slices.Clone(d.Strata.Series), func(s analysis.Series) bool {
		return s.In(d.Plan.Years()).MedianPopulation() > 0
	})
	const effect = "a change in its size shows only as a trend in the deaths."
	switch len(without) {
	case 0:
		return "They come with their population, so a change in its size is allowed for."
	case len(d.Strata.Series):
		return "They have no population, so " + effect
	}
	var names []string
	for _, s := range without {
		names = append(names, stratumInWords(s.Stratum))
	}
	which := fewOf(names, 2, "others")
	return fmt.Sprintf("Of %s strata, %s no population (%s), and there %s The others come with theirs.",
		whole(float64(len(d.Strata.Series))), counted(len(without), "has", "have"), which, effect)
}

// onMissing says what becomes of a period that has no number.
func (d *Design) onMissing() string {
	unit := d.Strata.Calendar.PeriodName()
	if d.Strata.Hierarchy().OmitsZeros {
		return "The files list only the deaths that happened, so a " + unit + " without a row is taken to have had none."
	}
	return "A missing number is never taken as zero: a " + unit +
		" that a stratum lacks counts in neither its observed nor its expected deaths."
}
