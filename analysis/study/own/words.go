package own

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
)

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
	rest, last := items[:len(items)-1], items[len(items)-1]
	hasComma := func(item string) bool {
		outside, _, _ := strings.Cut(item, "(")
		return strings.Contains(outside, ", ")
	}
	if slices.ContainsFunc(items, hasComma) {
		return strings.Join(rest, "; ") + "; and " + last
	}
	return strings.Join(rest, ", ") + " and " + last
}

// fewOf lists the first few items, and then some words for any more.
func fewOf(items []string, most int, rest string) string {
	if len(items) > most {
		items = append(items[:most:most], rest)
	}
	return listed(items)
}

// fewPlacesOf names three, and counts any others.
func fewPlacesOf(names []string) string {
	const most = 3
	return fewOf(names, most, counted(len(names)-most, "other", "others"))
}

func capitalised(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// sentences joins those that are not empty.
func sentences(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(s string) bool { return s == "" }), " ")
}

func withInterval(e analysis.Estimate, format exhibit.Format, unit string) string {
	return fmt.Sprintf("%s%s (95%% interval %s to %s)", format(e.Value), unit, format(e.Lower), format(e.Upper))
}

func inCodes(r analysis.Range) string { return strings.Replace(r.String(), "..", " to ", 1) }

// period is a range in words: as a name, and as it follows a verb.
type period struct {
	name, during string
	// span has what of the range the deaths cover.
	span analysis.Span
}

// inWords gives weeks as their days, which are those of the data's calendar.
func inWords(r analysis.Range, calendar analysis.Calendar) period {
	if r.Calendar == analysis.Annual {
		return period{name: r.String(), during: "in " + r.String()}
	}
	if r.Calendar.IsWeekly() && calendar.IsWeekly() {
		r.Calendar = calendar
	}
	layout, dates := "2 January 2006", r.Dates()
	if r.Calendar == analysis.Monthly {
		layout = "January 2006"
	}
	first, last := dates.First.Format(layout), dates.Last.Format(layout)
	if first == last && r.Calendar == analysis.Daily {
		return period{name: first, during: "on " + first}
	} else if first == last {
		return period{name: first, during: "in " + first}
	}
	if dates.First.Year() == dates.Last.Year() {
		first = first[:strings.LastIndex(first, " ")]
	}
	return period{name: first + " to " + last, during: "from " + first + " to " + last}
}

// countedPeriod is the period as far as the totals count deaths in it.
func (s *Study) countedPeriod() period {
	d, _ := s.Design()
	calendar := d.Strata.Calendar
	asked, _ := d.Plan.During.On(calendar) // the totals were made on it
	span := analysis.Span{First: asked.Last, Last: asked.First}
	totals, _ := s.estimate(Question{})
	for _, e := range totals {
		for _, b := range e.Baselines {
			for i, p := range b.Points {
				if !asked.Contains(p.Time) || math.IsNaN(p.Deaths+b.Expected[i]) {
					continue
				}
				if p.Compare(span.First) < 0 {
					span.First = p.Time
				}
				if p.Compare(span.Last) > 0 {
					span.Last = p.Time
				}
			}
		}
	}
	words := inWords(d.Plan.During, calendar)
	last := asked.Last
	last.Period = min(last.Period, calendar.PeriodsIn(last.Year))
	// Many sources have no week 53.
	endsAlike := span.Last == last || calendar.IsWeekly() && span.Last == analysis.Time{Year: last.Year, Period: 52}
	if span.First != asked.First || !endsAlike {
		words = inWords(analysis.Range{Calendar: calendar, Span: span}, calendar)
	}
	words.span = span
	return words
}

// hasGaps reports an estimate of which some stratum lacks a part of the period.
func (s *Study) hasGaps(e excess.Estimate) bool { return len(s.gapsOf(e)) > 0 }

func (s *Study) gapsOf(e excess.Estimate) []excess.Part {
	d, _ := s.Design()
	span := s.period().span
	periods := slices.DeleteFunc(d.Strata.Calendar.Periods(span.Years()), func(t analysis.Time) bool {
		return !span.Contains(t)
	})
	return slices.DeleteFunc(e.Parts(), func(p excess.Part) bool { return p.Periods >= len(periods) })
}

// training names each range of it.
func (d *Design) training() string {
	return d.ranges(append([]analysis.Range{d.Plan.TrainOn}, d.Plan.AlsoTrain...))
}

func (d *Design) ranges(ranges []analysis.Range) string {
	names := make([]string, len(ranges))
	for i, r := range ranges {
		names[i] = inWords(r, d.Strata.Calendar).name
	}
	return listed(names)
}

// whereOf names the place of a total.
func (d *Design) whereOf(place analysis.Place) string {
	if place.Base() == analysis.AllPlaces {
		return "all places together"
	}
	return placeInWords(place.Base())
}

// takesArticle matches the start of each name that a sentence puts "the" before.
var takesArticle = lazy.Regexp(`^(United |European Union|Isle of |[^,(]*\b(Republic|Islands)\b|` +
	`(Netherlands|Philippines|Bahamas|Gambia|Maldives|Seychelles|Comoros)\b)`)

// placeInWords names a place within a sentence.
func placeInWords(place analysis.Place) string {
	if values := valuesOf(place); place.Base() == analysis.AllPlaces && values != "" {
		return values
	}
	name := place.Name()
	if takesArticle.MatchString(name) && !strings.Contains(name, " and the ") {
		return "the " + name
	}
	return name
}

// stratumInWords names one within a sentence, as "females aged 85+ in Norway".
func stratumInWords(s analysis.Stratum) string {
	people := strings.TrimPrefix(peopleOf(s), " among ")
	switch {
	case people == "":
		return placeInWords(s.Place)
	case s.Place == analysis.AllPlaces:
		return people
	case s.Place.Base() == analysis.AllPlaces:
		return people + " (" + valuesOf(s.Place) + ")"
	}
	return people + " in " + placeInWords(s.Place)
}

// nameless is the pattern of a stratum that the file gives no name: its columns, or one under a number or no header.
const nameless = `(?:columns?\d*|\d+)`

var isNameless = lazy.Regexp(`^` + nameless + `$`)

// nounOf returns what to call a stratum of the user's own.
func nounOf(name string) string {
	if isNameless.MatchString(name) {
		return "category"
	}
	return strings.ReplaceAll(name, "_", " ")
}

func ownNouns(places []analysis.Place) (nouns []string) {
	for _, name := range analysis.OwnNames(places...) {
		nouns = append(nouns, nounOf(name))
	}
	return nouns
}

func (d *Design) ownNames() string { return listed(ownNouns(d.Strata.Places())) }

// valuesOf names a place's values of the user's own strata.
func valuesOf(place analysis.Place) string {
	var values []string
	for _, own := range place.Own() {
		if own.IsTotal() {
			continue
		}
		if _, err := strconv.ParseFloat(own.Value, 64); err == nil {
			own.Value = nounOf(own.Name) + " " + own.Value
		}
		values = append(values, own.Value)
	}
	return strings.Join(values, ", ")
}

// peopleOf says whose deaths a total has, if not everyone's.
func peopleOf(s analysis.Stratum) string {
	people := map[analysis.Sex]string{analysis.Female: "females", analysis.Male: "males"}[s.Sex]
	if s.Age != analysis.AllAges && people == "" {
		people = "people"
	}
	if s.Age != analysis.AllAges {
		people += " aged " + s.Age.Label()
	}
	if people == "" {
		return ""
	}
	return " among " + people
}

// placesOf names a table's places: the one that holds all others, or a few, or else their number.
// It is empty if the files name none.
func placesOf(table *analysis.Table) string {
	var places, tops []analysis.Place
	for _, place := range table.Places() {
		places = append(places, place.Base())
	}
	places = slices.DeleteFunc(analysis.SortedByName(places), func(p analysis.Place) bool {
		return p == analysis.AllPlaces
	})
	parentOf := table.Parents()
	for _, place := range places {
		if !slices.Contains(places, analysis.Place(parentOf(analysis.PlacePart, string(place)))) {
			tops = append(tops, place)
		}
	}
	if len(tops) > fewPlaces {
		return counted(len(tops), "place", "places")
	}
	names := make([]string, len(tops))
	for i, place := range tops {
		names[i] = placeInWords(place)
	}
	return listed(names)
}
