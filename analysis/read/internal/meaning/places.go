package meaning

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
)

// placeName drops what an office writes around a place: "Canada, place of occurrence", "AUS: Australia", "00 Sweden".
func placeName(label string) string {
	label = norm.NFC.String(words.Label(label))
	if i := strings.LastIndex(label, ", "); i > 0 && words.Split(label[i:]).Names(words.Residence, 0) {
		label = label[:i]
	}
	if code, name, ok := strings.Cut(label, " "); ok && strings.Trim(code, "0123456789") == "" {
		if _, err := analysis.ParsePlace(name); err == nil && len(name) > 3 || words.IsTotal(name) {
			return name
		}
	}
	return label
}

// places reads the field's labels under one scheme. A blank stays empty.
func (f *field) places() []analysis.Place {
	labels := make([]string, len(f.values()))
	for i, label := range f.values() {
		labels[i] = strings.Clone(placeName(label))
	}
	places := analysis.ParsePlaces(labels, f.phrase.Has(words.Region))
	for i, label := range labels {
		if !places[i].IsCountry() && words.IsTotal(label) {
			places[i] = analysis.AllPlaces
		}
	}
	return places
}

func (f *field) countries() (n int) {
	for _, place := range f.places() {
		if place.IsCountry() {
			n++
		}
	}
	return n
}

// choosePlace takes the finest of the columns of places, and keeps a larger one to tell its namesakes apart.
func (r *reader) choosePlace() {
	fields := r.down.where(func(f *field) bool { return f.role == Place })
	if len(fields) < 2 {
		return
	}
	slices.SortStableFunc(fields, func(a, b *field) int { return slices.Compare(b.placeMerits(), a.placeMerits()) })
	finest := fields[0]
	for _, f := range fields[1:] {
		f.set(Ignore, "the places are those of "+finest.name)
	}
	own := r.down.combine(fields[:1])
	for _, f := range fields[1:] {
		// A column that splits the finest one's places is needed, unless the user has chosen.
		if len(own.with(f).examples) > len(own.examples) &&
			!f.phrase.Has(words.Code) && (f.isGiven || !finest.isGiven) ||
			slices.Contains(finest.values(), "") && f.countries() > 0 {
			if len(f.filled()) < len(finest.filled()) || f.countries() > finest.countries() {
				f.set(parent, "it holds the places of "+finest.name)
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
