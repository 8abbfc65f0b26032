package infer

import (
	"cmp"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

// places reads the field's labels under one scheme. A blank stays empty.
func (f *field) places() []analysis.Place {
	labels := make([]string, len(f.values()))
	for i, label := range f.values() {
		labels[i] = strings.Clone(words.PlaceName(label))
	}
	places := analysis.ParsePlaces(labels, f.phrase.Has(words.Region))
	// "Region" and "state" often head countries, but "district" and "county" never do.
	isLocal := f.phrase.Has(words.Region) && !f.phrase.Has(words.Place|words.ISO) &&
		!strings.Contains(words.Key(f.name), "regi") && !strings.Contains(words.Key(f.name), "sta") &&
		!strings.Contains(words.Key(f.name), "jurisdiction")
	for i, label := range labels {
		if isLocal && len(label) <= 3 && places[i].IsCountry() {
			places[i] = analysis.PlaceLabelled(label)
		}
		if !places[i].IsCountry() && words.IsTotal(label) {
			places[i] = analysis.AllPlaces
		}
	}
	return places
}

// noteCodesOfCountries says that short codes are read as countries', where the header does not call them places.
func (r *reader) noteCodesOfCountries(f *field, places []analysis.Place) {
	var names []string
	for i, place := range places {
		if label := f.values()[i]; len(label) == 2 && place.IsCountry() {
			names = append(names, label+" as "+place.Name())
		}
	}
	if len(names) > 0 && !f.phrase.Has(words.Place|words.Region|words.ISO) {
		r.note("The codes under %s are read as those of countries, such as %s; if they are not, give the column the "+
			"role stratum.",
			f.describe(), names[0])
	}
}

// namesLevels reports a column whose values are kinds of place, such as Country and Region, and not places.
func (f *field) namesLevels() bool {
	return f.hasFewValues() && len(only(f.filled(), func(label string) bool {
		return len(label) > 3 && words.Split(label).Names(words.Place|words.Region, 0)
	})) > 1
}

func (f *field) countries() (n int) {
	for _, place := range f.places() {
		if place.IsCountry() {
			n++
		}
	}
	return n
}

var kindOfPlace = layout.Known("its values are kinds of place")

// choosePlace takes the finest of the columns of places, and keeps a larger one to tell its namesakes apart.
func (r *reader) choosePlace() {
	for _, f := range r.down.where(func(f *field) bool { return f.role == Place && !f.isGiven && f.namesLevels() }) {
		f.set(Ignore, kindOfPlace)
	}
	fields := r.down.where(func(f *field) bool { return f.role == Place })
	if len(fields) < 2 {
		return
	}
	slices.SortStableFunc(fields, func(a, b *field) int { return slices.Compare(b.placeMerits(), a.placeMerits()) })
	finest := fields[0]
	for _, f := range fields[1:] {
		f.set(Ignore, layout.Assumed("the places are those of "+finest.name))
	}
	own := r.down.combine(fields[:1])
	for _, f := range fields[1:] {
		// A column that splits the finest one's places is needed, unless the user has chosen.
		if len(own.with(f).examples) > len(own.examples) &&
			!f.phrase.Has(words.Code) && (f.isGiven || !finest.isGiven) ||
			slices.Contains(finest.values(), "") && f.countries() > 0 {
			if len(f.filled()) < len(finest.filled()) || f.countries() > finest.countries() {
				f.set(parent, layout.Assumed("it holds the places of "+finest.name))
				return
			}
		}
	}
}

// placeMerits ranks columns of places: one that was asked for, a label
// before its code, more places, and a region before its country.
func (f *field) placeMerits() []int {
	as := func(holds bool) int {
		if holds {
			return 1
		}
		return 0
	}
	countries, labels := f.countries(), f.filled()
	areCountries := 2*countries > len(labels)
	isCode := (f.phrase.Has(words.Code|words.ISO) || f.IsNumeric) && !areCountries
	isGroup := len(labels) > 0 && analysis.Place(labels[0]).IsGroupOfCountries()
	isRegion := !areCountries && !isGroup && (f.phrase.Has(words.Region) || words.Key(f.name) == "place")
	return []int{as(f.isGiven), as(!isCode), len(labels), as(isRegion), countries}
}

// placer gives each row its place, from the finest column and from the larger place beside it.
type placer struct {
	finest, larger     *field
	ofFinest, ofLarger []analysis.Place
}

func (r *reader) newPlacer() *placer {
	p := &placer{finest: r.withRole(Place), larger: r.withRole(parent)}
	if p.finest == nil {
		return nil
	}
	p.ofFinest = p.finest.places()
	r.noteCodesOfCountries(p.finest, p.ofFinest)
	if p.larger != nil {
		p.ofLarger = p.larger.places()
	}
	return p
}

func (p *placer) at(position int32) analysis.Place {
	place := p.ofFinest[p.finest.levelAt(position)]
	if p.larger == nil {
		return place
	}
	larger := p.ofLarger[p.larger.levelAt(position)]
	switch {
	case place == "" || place == analysis.AllPlaces || place == larger:
		return cmp.Or(larger, place)
	case larger == "" || larger == analysis.AllPlaces:
		return place
	}
	return analysis.PlaceLabelled(p.finest.textAt(position) + ", " + larger.Name())
}
