package own

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
)

func flag(holds bool) string {
	if holds {
		return "yes"
	}
	return ""
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "one " + one
	}
	return whole(float64(n)) + " " + many
}

func among(some, all int) string {
	switch some {
	case 0:
		return "none"
	case all:
		return "all"
	}
	return strconv.Itoa(some)
}

func listed(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}

// addValues gives the template's text its numbers, and its conditions on how the methods were run.
func (s *Study) addValues(set *exhibit.Set) error {
	d, _ := s.Design()
	totals, _ := s.Totals()
	all, err := s.each(breakdowns("")...)
	uses := func(interval excess.Interval) bool {
		return slices.ContainsFunc(all, func(e excess.Estimate) bool { return isKnown(e) && e.Interval == interval })
	}
	method, _ := d.Plan.Model.Method()
	isRegression, calendar := !method.HasOwnInterval, d.Strata.Calendar
	var excluded []string
	for _, r := range d.Plan.Exclude {
		excluded = append(excluded, inWords(r))
	}
	years := d.Plan.During.Span.Last.Year - d.lastTrained()
	maps.Copy(set.Values, map[string]string{
		"place":       d.placeName(),
		"period":      inWords(d.Plan.During),
		"train":       inWords(d.Plan.TrainOn),
		"choice":      d.Choice,
		"excluded":    listed(excluded),
		"unit":        calendar.PeriodName(),
		"data":        s.describe(d),
		"finding":     d.finding(totals),
		"range":       s.rangeOfPlaces(d),
		"robustness":  s.robustness(),
		"standard":    s.standardName(),
		"esp":         flag(s.config.Standard == "" || strings.EqualFold(s.config.Standard, "esp2013")),
		"population":  flag(d.Strata.HasPopulation()),
		"strata":      flag(len(d.Strata.Series) > 1),
		"annual":      flag(calendar == analysis.Annual),
		"weekly":      flag(calendar.IsWeekly()),
		"weekdays":    flag(d.Plan.Weekdays),
		"short":       flag(d.Plan.TrainOn.Dates().Days() < 2*366+300),
		"far-ahead":   flag(years > 2 && method.HasStraightTrend),
		"regression":  flag(isRegression),
		"long-run":    flag(isRegression && (uses(excess.Calibrated) || uses(excess.Student) || uses(excess.LongRun))),
		"calibrated":  flag(isRegression && uses(excess.Calibrated)),
		"student":     flag(uses(excess.Student)),
		"poisson":     flag(uses(excess.Poisson)),
		"dispersed":   flag(uses(excess.Overdispersed)),
		"delta":       flag(uses(excess.Delta)),
		"season-unit": map[bool]string{true: "month", false: "week"}[calendar == analysis.Monthly],
	})
	for _, m := range excess.Methods() {
		set.Values[string(m.Name)] = flag(m.Name == method.Name)
	}
	first := totals[slices.IndexFunc(totals, isKnown)]
	for name, value := range map[string]string{
		"observed": whole(first.Observed), "expected": whole(first.Expected), "excess": whole(first.Excess.Value),
		"lower": whole(first.Excess.Lower), "upper": whole(first.Excess.Upper), "p-score": one(first.PScore),
	} {
		if set.Values[name] = value; len(totals) > 1 {
			set.Values[name] = "" // no one total stands for several strata of the user's own
		}
	}
	return err
}

func (d *Design) bases() []analysis.Place {
	var places []analysis.Place
	for _, place := range d.Strata.Places() {
		places = append(places, place.Base())
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// placeName is empty if the files name none.
func (d *Design) placeName() string {
	places := d.bases()
	switch {
	case len(places) > 1:
		return counted(len(places), "place", "places")
	case places[0] == analysis.AllPlaces:
		return ""
	}
	return places[0].Name()
}

func (s *Study) describe(d *Design) string {
	unit := d.Strata.Calendar.PeriodName()
	if d.Strata.Calendar == analysis.MMWRWeeks {
		unit = "MMWR " + unit
	}
	text := "The data are deaths by " + unit + " in " + d.Strata.Years().String()
	if name := d.placeName(); name != "" {
		text += " (" + name + ")"
	}
	var parts []string
	if d.varies(func(s analysis.Stratum) string { return string(s.Sex) }) {
		parts = append(parts, "sex")
	} else if sex := d.Strata.Series[0].Sex; sex != analysis.BothSexes {
		text += ", of the " + string(sex) + " sex only"
	}
	if ages := d.Strata.Ages(); len(ages) > 1 {
		parts = append(parts,
			fmt.Sprintf("age (%d groups, from %s to %s)", len(ages), ages[0].Label(), ages[len(ages)-1].Label()))
	} else if len(ages) == 1 {
		text += ", at the ages " + ages[0].Label() + " only"
	}
	for _, name := range analysis.OwnNames(d.Strata.Places()...) {
		parts = append(parts, strings.ReplaceAll(name, "_", " "))
	}
	if len(parts) > 0 {
		text += ". They are divided by " + listed(parts)
	}
	var filters []string
	for _, f := range s.config.Where {
		filters = append(filters, f.Header+" is “"+f.Value+"”")
	}
	if len(filters) > 0 {
		text += ". Rows were kept where " + strings.Join(filters, "; ")
	}
	return text + "."
}

// finding states the total. It is empty if there are several.
func (d *Design) finding(totals []excess.Estimate) string {
	if len(totals) > 1 {
		return ""
	}
	e := totals[0]
	who := ""
	if d.varies(func(s analysis.Stratum) string { return string(s.Place.Base()) }) {
		who = " in all places together"
		if place := e.Place.Base(); place != analysis.AllPlaces {
			who = " in " + place.Name()
		}
	}
	text := fmt.Sprintf("In %s there were %s deaths%s, where %s were expected: "+
		"an excess of %s (95%% interval %s to %s)",
		inWords(d.Plan.During), whole(e.Observed), who, whole(e.Expected), whole(e.Excess.Value),
		whole(e.Excess.Lower), whole(e.Excess.Upper))
	if e.Expected > 0 {
		text += ", or " + one(e.PScore) + "%"
	}
	switch {
	case e.Excess.Covers(0):
		text += ". The interval holds zero, so the difference is within the variation of ordinary years."
	case e.Excess.Value < 0:
		text += ". That is, there were fewer deaths than expected."
	default:
		text += "."
	}
	if len(e.Lacks) > 0 {
		text += " The total lacks " + counted(len(e.Lacks), "stratum", "strata") +
			" for which no baseline could be fitted."
	}
	if len(e.Absent) > 0 {
		text += " Some sexes or ages have no rows, and are not in it."
	}
	span, _ := d.Plan.During.On(d.Strata.Calendar) // the total was made on it
	periods := slices.DeleteFunc(d.Strata.Calendar.Periods(span.Years()), func(t analysis.Time) bool {
		return !span.Contains(t)
	})
	if slices.ContainsFunc(e.Parts(), func(p excess.Part) bool { return p.Periods < len(periods) }) {
		text += " Some " + d.Strata.Calendar.PeriodName() + "s are missing, and count in neither number."
	}
	return text
}

func (s *Study) rangeOfPlaces(d *Design) string {
	places, _ := s.Excess(Question{Place: true})
	places = slices.DeleteFunc(slices.Clone(places), func(e excess.Estimate) bool { return !(e.Expected > 0) })
	if !d.By.Place || len(places) < 2 {
		return ""
	}
	byScore := func(a, b excess.Estimate) int { return cmp.Compare(a.PScore, b.PScore) }
	low, high := slices.MinFunc(places, byScore), slices.MaxFunc(places, byScore)
	above := slices.DeleteFunc(slices.Clone(places), func(e excess.Estimate) bool { return !(e.Excess.Lower > 0) })
	return fmt.Sprintf("The P-score runs from %s%% (%s) to %s%% (%s), and the interval lies above zero in %s of them.",
		one(low.PScore), low.Place.Name(), one(high.PScore), high.Place.Name(), among(len(above), len(places)))
}

func (s *Study) robustness() string {
	together, _, _ := s.Specifications()
	if len(together) < 2 || together[0].Place != together[len(together)-1].Place {
		return ""
	}
	var values []float64
	holding := 0
	for _, choice := range together {
		if values = append(values, choice.Excess.Value); choice.Excess.Covers(0) {
			holding++
		}
	}
	low, high := slices.Min(values), slices.Max(values)
	sign := "so its sign depends on the choice"
	if low > 0 || high < 0 {
		sign = "and keeps its sign"
	}
	return fmt.Sprintf("Under %d choices of baseline the excess runs from %s to %s, %s; "+
		"the interval holds zero under %s of them.",
		len(values), whole(low), whole(high), sign, among(holding, len(values)))
}
