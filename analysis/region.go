package analysis

import (
	_ "embed"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"example.org/graunt/internal/lazy"
)

//go:embed regions.tsv
var regionsTSV string

// countriesOfRegion has, for each folded code or name of a region, the countries that have such a region.
var countriesOfRegion = sync.OnceValue(func() map[string][]Place {
	countries := map[string][]Place{}
	_, rows, _ := strings.Cut(regionsTSV, "\n")
	for row := range strings.Lines(rows) {
		country, regions, _ := strings.Cut(strings.TrimSpace(row), "\t")
		for spelling := range strings.FieldsFuncSeq(regions, func(r rune) bool { return r == '|' || r == ',' }) {
			countries[foldPlace(spelling)] = append(countries[foldPlace(spelling)], Place(country))
		}
	}
	return countries
})

var (
	// nutsCode matches Eurostat's codes of regions, in which each further character is a level.
	nutsCode = lazy.Regexp(`^(AL|AT|BE|BG|CH|CY|CZ|DE|DK|EE|EL|ES|FI|FR|HR|HU|IE|IS|IT|LI|LT|LU|LV|ME|MK|MT|NL|NO|PL|PT|` +
		`RO|RS|SE|SI|SK|TR|UK)(\d[\dA-Z]{0,2}|[A-Z](\d[\dA-Z]?)?)$`)
	isoRegionCode = lazy.Regexp(`^([A-Z]{2})-[\dA-Z]{1,3}$`)
	twoLetters    = lazy.Regexp(`^[A-Za-z]{2}$`)
	manyCountries = lazy.Regexp(`(?i)^(world|global|oecd|eu ?-?\d*(_\d+)?|ea\d+|efta|european union.*|euro area.*|` +
		`((north|south|east|west)(ern)? |central |sub-saharan |latin )?(africa|americas?|asia|europe|oceania)( and .*| \(.*)?|` +
		`.*\b(countries|developed regions|developing states|income)\b.*)$`)
)

// IsCountry reports whether the place is a known country, or a nation of the United Kingdom.
func (p Place) IsCountry() bool {
	return knownPlaces().names[p.Base()] != "" && !p.isHMDSubpopulation()
}

// IsGroupOfCountries reports a name such as World, Europe or High-income countries.
func (p Place) IsGroupOfCountries() bool { return manyCountries.MatchString(string(p.Base())) }

// Wholes returns the places that hold this one, as far as its code or name says:
// DE1 and DEU for DE11, USA for Texas, and Ohio and USA for "Adams, Ohio".
func (p Place) Wholes() []Place {
	label := string(p.Base())
	var wholes []Place
	add := func(label string) {
		var whole Place
		_ = whole.UnmarshalText([]byte(label)) // it takes any text
		wholes = append(wholes, whole, Place(label))
	}
	_, parent, hasParent := strings.Cut(label, ", ")
	switch {
	case p.IsCountry() && !strings.HasPrefix(label, "GB-"):
	case hasParent:
		add(parent)
		wholes = append(wholes, Place(parent).Wholes()...)
	case len(countriesOfRegion()[foldPlace(label)]) > 0:
		for _, country := range countriesOfRegion()[foldPlace(label)] {
			wholes = append(append(wholes, country), country.Wholes()...)
		}
	case nutsCode.MatchString(label):
		for end := len(label) - 1; end >= 2; end-- {
			add(label[:end])
		}
	case isoRegionCode.MatchString(label):
		add(label[:2])
	}
	return wholes
}

// Holds reports whether other is a part of the place, by their codes, names and strata of the user's own.
// A table knows more; see [Table.Links].
func (p Place) Holds(other Place) bool {
	if p == other {
		return false
	}
	for _, own := range p.Own() {
		if !own.IsTotal() && own.Value != other.Value(own.Name) {
			return false
		}
	}
	base := p.Base()
	return base == other.Base() || base == AllPlaces || slices.Contains(other.Wholes(), base)
}

// ParsePlaces reads the distinct labels of one column under one scheme, so that CA
// beside TX, and Georgia beside Alabama, are states. areRegions says that the
// column's name calls them so, which decides where the labels do not.
// A label that is no country stands for itself.
func ParsePlaces(labels []string, areRegions bool) []Place {
	country := schemeOf(labels, areRegions)
	var codes, strangeCodes, names int
	hasLocalCode := false
	for _, label := range labels {
		if utf8.RuneCountInString(label) > 3 {
			names++
		}
		if _, err := ParsePlace(label); twoLetters.MatchString(label) && !Place(label).IsGroupOfCountries() {
			codes++
			if err != nil {
				strangeCodes++
				hasLocalCode = hasLocalCode || len(countriesOfRegion()[foldPlace(label)]) > 0
			}
		}
	}
	// Most pairs of letters that are not countries' codes mean some other scheme, in which the rest agree by chance.
	isOneSlip := strangeCodes == 1 && !hasLocalCode
	codesAreCountries := country != "" || (strangeCodes <= codes/10 || isOneSlip) && 2*strangeCodes < codes
	places := make([]Place, len(labels))
	for i, label := range labels {
		place, err := ParsePlace(label)
		isRegion := slices.Contains(countriesOfRegion()[foldPlace(label)], country) &&
			!strings.HasPrefix(string(place), "GB-")
		// Among names, Åre is a town, and not the code ARE.
		isShortName := 2*names > len(labels) && utf8.RuneCountInString(label) <= 3 && label != strings.ToUpper(label)
		if err != nil || isRegion || isShortName || twoLetters.MatchString(label) && !codesAreCountries {
			place = PlaceLabelled(label)
		}
		places[i] = place
	}
	return places
}

// schemeOf returns the country whose regions the labels mostly are, if there is one.
func schemeOf(labels []string, areRegions bool) Place {
	regions, surely := map[Place]int{}, map[Place]int{}
	var countries []string
	for _, label := range labels {
		_, err := ParsePlace(label)
		if err == nil {
			countries = append(countries, label)
		}
		for _, country := range countriesOfRegion()[foldPlace(label)] {
			regions[country]++
			if err != nil || areRegions {
				surely[country]++
			}
		}
	}
	var best Place
	for _, country := range slices.Sorted(maps.Keys(surely)) {
		if regions[country] > regions[best] {
			best = country
		}
	}
	foreign := 0
	for _, label := range countries {
		if place, _ := ParsePlace(label); place != best &&
			!slices.Contains(countriesOfRegion()[foldPlace(label)], best) {
			foreign++
		}
	}
	if surely[best] <= foreign {
		return ""
	}
	return best
}

// IsKnownRegion reports whether the label is the name of a known country's region, such as Texas or Bayern.
func IsKnownRegion(label string) bool {
	return len(label) > 3 && len(countriesOfRegion()[foldPlace(label)]) > 0
}

// The Human Mortality Database has these beside the nations that they are part of.
func (p Place) isHMDSubpopulation() bool {
	return slices.Contains([]Place{"DEUTE", "DEUTW", "FRACNP", "GBRCENW", "NZL_MA", "NZL_NM"}, p.Base())
}
