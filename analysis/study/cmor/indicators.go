package cmor

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/suggest"
)

// indicator is one trait of a country.
type indicator struct {
	key, label string
	family     int
	// adjusted says that the paper keeps it in its family's model.
	adjusted bool
	// low and high are the range that the paper's Table S3 states.
	low, high float64
	source    string
}

var families = []string{"Population", "Government and economy", "Health care"}

var indicators = []indicator{
	{"density", "People per km²", 0, true, 3.34, 411.22, "UN Population Division"},
	{"median_age", "Median age", 0, false, 27.96, 46.83, "UN Population Division"},
	{"aged_65", "Aged 65 or over (%)", 0, true, 7.84, 23.68, "UN Population Division"},
	{"life_expectancy", "Life expectancy", 0, false, 71.19, 83.21, "UN Population Division and surveys"},
	{"hypertension", "Hypertension (%)", 0, true, 20.70, 49.20, "Health Nutrition and Population Statistics"},
	{"diabetes", "Diabetes (%)", 0, true, 3.60, 10.70, "Health Nutrition and Population Statistics"},
	{"obesity", "Obesity (%)", 0, true, 19.70, 36.20, "WHO Global Health Observatory"},
	{"pm25", "PM2.5 (µg/m³)", 0, true, 6.18, 24.79, "World Development Indicators"},
	{"gdp", "GDP per head ($)", 1, false, 11176.9, 65662.17, "World Bank"},
	{"hdi", "Human Development Index", 1, true, 0.75, 0.96, "UNDP"},
	{"ihdi", "HDI adjusted for inequality", 1, false, 0.58, 0.91, "UNDP"},
	{"gini", "Gini index", 1, true, 24.40, 48.90, "UNDP"},
	{"effectiveness", "Government effectiveness", 1, false, -0.46, 2.00, "Worldwide Governance Indicators"},
	{"revenue", "Government revenue (% of GDP)", 1, true, 14.94, 59.25, "OECD and IMF"},
	{"beds", "Hospital beds per 1,000", 2, true, 1.59, 7.46, "OECD and World Bank"},
	{"doctors", "Doctors per 10,000", 2, true, 16.46, 75.03, "WHO National Health Workforce Accounts"},
	{"nurses", "Nurses per 10,000", 2, true, 19.89, 186.22, "WHO National Health Workforce Accounts"},
	{"coverage", "Universal health coverage", 2, false, 55.95, 99.90, "IHME"},
	{"completeness", "Deaths registered (%)", 2, true, 64.40, 100, "Global Burden of Disease 2019"},
	{"haq", "Healthcare Access and Quality", 2, true, 52.97, 90.40, "Global Burden of Disease 2019"},
}

// paperIndicators is the paper's Table S12 as printed, which was its own input.
//
//go:embed inputs/S12.csv
var paperIndicators []byte

const demoIndicators = "demonstration/indicators"

// Indicators holds the countries' traits.
type Indicators struct {
	values map[analysis.Place]map[string]float64
	// Notes say where they come from, and what was corrected.
	Notes analysis.Notes
}

// Of returns one indicator of a place, by its column in Table S12. It is NaN if missing.
func (in *Indicators) Of(place analysis.Place, key string) float64 {
	if value, ok := in.values[place][key]; ok {
		return value
	}
	return math.NaN()
}

func (in *Indicators) set(place analysis.Place, key string, value float64) {
	if in.values[place] == nil {
		in.values[place] = map[string]float64{}
	}
	in.values[place][key] = value
}

func (s *Study) readIndicators() (*Indicators, error) {
	in := &Indicators{values: map[analysis.Place]map[string]float64{}}
	input := read.Input{Name: "Table S12", Content: paperIndicators}
	var err error
	switch s.config.Indicators {
	case "":
		in.Notes.Add("", "The indicators are those that Pallari et al. print in their Table S12, as their own inputs.")
	case demoIndicators:
		return simulatedIndicators(in), nil
	default:
		if input, err = s.data.Load(s.config.Indicators); err != nil {
			return nil, err
		}
	}
	var keys []string
	for _, indicator := range indicators {
		keys = append(keys, indicator.key)
	}
	err = read.Records(input, []string{"place"}, func(r read.Record) {
		if in.values[r.Place("place")] != nil {
			r.Fail("place", errors.New("this place is given twice"))
		}
		for _, key := range keys {
			in.set(r.Place("place"), key, r.Number(key))
		}
	})
	for _, c := range s.config.Corrections {
		if s.config.Indicators != "" && c.mendsTableS12() {
			continue
		}
		if !slices.Contains(keys, c.Indicator) {
			return nil, fmt.Errorf("there is no indicator %q to correct; %s", c.Indicator, suggest.Hint(c.Indicator, keys))
		}
		if in.set(c.Place, c.Indicator, c.Value); s.config.Country(c.Place) != nil {
			in.Notes.Add(c.Place, "%s is taken as %s, since %s.", c.Indicator, cmp.Or(exhibit.Value{Number: c.Value, IsNumber: true}.String(), "missing"), c.Reason)
		}
	}
	return in, err
}

// mendsTableS12 reports a correction of the printed table, which a table of the user's own does not need.
func (c Correction) mendsTableS12() bool {
	return slices.ContainsFunc(Paper().Corrections, func(own Correction) bool {
		return own.Place == c.Place && own.Indicator == c.Indicator && strings.HasPrefix(c.Reason, "the printed ")
	})
}

func simulatedIndicators(in *Indicators) *Indicators {
	for _, place := range demo.Places() {
		for k, indicator := range indicators {
			if indicator.key == "completeness" {
				indicator.low = 95
			}
			in.set(place, indicator.key, math.Round(1000*demo.Uniform(place, k, indicator.low, indicator.high))/1000)
		}
	}
	return in
}
