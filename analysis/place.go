package analysis

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Place is an ISO 3166 alpha-3 code, or GB-EAW, GB-SCT or GB-NIR for the
// nations of the United Kingdom. XAA to XAF, which ISO leaves to its users, are
// the fictional countries of the demonstration data. Any other value, such as
// a region's name, is a valid place that stands for itself. See also [Own].
type Place string

// AllPlaces is the total over places, and the place of data that name none.
const AllPlaces Place = "total"

//go:embed places.tsv
var placesTSV string

type gazetteer struct {
	names, hmdCodes map[Place]string
	bySpelling      map[string]Place
}

var knownPlaces = sync.OnceValue(func() gazetteer {
	g := gazetteer{map[Place]string{}, map[Place]string{}, map[string]Place{}}
	_, rows, _ := strings.Cut(placesTSV, "\n")
	for row := range strings.Lines(rows) {
		fields := strings.Split(strings.TrimRight(row, "\r\n"), "\t")
		place := Place(fields[0])
		g.names[place], g.hmdCodes[place] = fields[1], fields[2]
		for _, spelling := range append(fields[:3:3], strings.Split(fields[3], "|")...) {
			if spelling != "" {
				g.bySpelling[foldPlace(spelling)] = place
			}
		}
	}
	return g
})

// foldPlace removes what providers disagree on: case, accents, punctuation,
// a leading article and the ampersand.
func foldPlace(s string) string {
	s = strings.TrimPrefix(strings.ToLower(strings.TrimSpace(s)), "the ")
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, norm.NFKD.String(strings.ReplaceAll(s, "&", "and")))
}

// ParsePlace recognises a country by its code or English name as ISO 3166,
// the Human Mortality Database, its STMF series or Eurostat spell it.
func ParsePlace(s string) (Place, error) {
	if place, ok := knownPlaces().bySpelling[foldPlace(s)]; ok {
		return place, nil
	}
	return "", fmt.Errorf("%q is not the code or name of a known country", s)
}

// Name returns the place's short English name, or the place itself if it is
// not a known country.
func (p Place) Name() string {
	if own := p.Own(); own != nil {
		values := make([]string, len(own))
		for i, o := range own {
			values[i] = o.Name + ": " + o.Value
		}
		return p.Base().Name() + " (" + strings.Join(values, ", ") + ")"
	}
	if p == AllPlaces {
		return "All places"
	}
	if name := knownPlaces().names[p]; name != "" {
		return name
	}
	return string(p)
}

// SortedByName returns the places in the order of their names, each once.
func SortedByName(places []Place) []Place {
	return slices.Compact(slices.SortedFunc(slices.Values(places), func(a, b Place) int {
		return cmp.Or(strings.Compare(strings.ToLower(a.Name()), strings.ToLower(b.Name())), cmp.Compare(a, b))
	}))
}

// HMDCode returns the code that names the place's files in the Human Mortality
// Database, such as DEUTNP for DEU.
func (p Place) HMDCode() string {
	if code := knownPlaces().hmdCodes[p]; code != "" {
		return code
	}
	return string(p)
}
