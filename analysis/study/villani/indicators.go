package villani

import (
	"embed"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
)

//go:embed inputs printed
var embedded embed.FS

func embeddedRecords(name string, do func(read.Record)) error {
	content, err := embedded.ReadFile(name)
	if err != nil {
		return err
	}
	return read.Records(read.Input{Name: name, Content: content}, []string{"place"}, do)
}

type indicator struct{ key, label, meaning, source string }

const eurostat, owid, google = "Eurostat", "Our World in Data", "Google mobility reports"

// known are the paper's indicators, in the order of its Table 2.
var known = []indicator{
	{"hdi", "HDI", "Human Development Index, from 0 to 1", "UNDP"},
	{"life_expectancy", "Life expectancy", "At birth, in years", "UNDP"},
	{"poverty", "Poverty or exclusion", "Percentage of people at risk of either", eurostat},
	{"healthy_life_years", "Healthy life years", "At birth", eurostat},
	{"density", "Population density", "People per km² of land", "World Bank"},
	{"urbanisation", "Urbanisation", "Percentage of people in urban areas", "United Nations"},
	{"hospital_beds", "Hospital beds", "Per 100,000 people, before the pandemic", eurostat},
	{"icu_beds", "ICU beds", "Per 100,000 people, before the pandemic", "OECD and others"},
	{"health_expenditure", "Health expenditure", "Percentage of GDP", eurostat},
	{"stringency", "Stringency index", "Mean over the wave, from 0 to 100", "University of Oxford"},
	{"mobility_retail", "Retail mobility", "Mean change in visits from early 2020, in percent", google},
	{"mobility_transit", "Transit mobility", "Mean change in visits from early 2020, in percent", google},
	{"mobility_outdoor", "Outdoor mobility", "Mean change in visits from early 2020, in percent", google},
	{"total_tests", "Total tests", "Per 1,000 people over the wave", owid},
	{"new_tests", "New tests", "Daily mean per 1,000 people", owid},
	{"tourism", "Tourism", "Nights in tourist accommodation, March–April and August–September 2020, " +
		"as scaled by Villani et al.", eurostat},
}

// Indicators holds the traits of each place.
type Indicators struct {
	// Places are those of the study, in order of name.
	Places []analysis.Place
	// Notes say where the values come from, if they are the paper's.
	Notes analysis.Notes

	list    []indicator
	columns map[string]map[analysis.Place]float64
	young   map[analysis.Place]youngDeaths
}

type youngDeaths struct{ young, all float64 }

// Column returns an indicator of each place in a wave, with NaN where it is missing. It is nil if the wave lacks the indicator.
func (in *Indicators) Column(key string, wave Wave) []float64 {
	byPlace, ok := in.columns[key+"_"+string(wave)]
	if !ok {
		if byPlace, ok = in.columns[key]; !ok {
			return nil
		}
	}
	values := make([]float64, len(in.Places))
	for i, place := range in.Places {
		if values[i], ok = byPlace[place]; !ok {
			values[i] = math.NaN()
		}
	}
	return values
}

// changes reports that the indicator has other values in the later waves.
func (in *Indicators) changes(key string) bool { return in.columns[key+"_"+string(Later)] != nil }

func (in *Indicators) add(r read.Record) {
	place := r.Place("place")
	in.Places = append(in.Places, place)
	for _, column := range r.Columns() {
		if strings.EqualFold(column, "place") {
			continue
		}
		if in.columns[column] == nil {
			in.columns[column] = map[analysis.Place]float64{}
		}
		if _, twice := in.columns[column][place]; twice {
			r.Fail("place", errors.New(place.Name()+" is given twice; keep one of the rows"))
		}
		in.columns[column][place] = r.Number(column)
	}
}

// Indicators returns the traits of each place.
func (s *Study) Indicators() (*Indicators, error) { return s.indicators() }

func (s *Study) readIndicators() (*Indicators, error) {
	c := s.config
	in := &Indicators{columns: map[string]map[analysis.Place]float64{}, young: map[analysis.Place]youngDeaths{}}
	var err error
	if len(c.Indicators) == 0 {
		in.Notes.Add("", "The indicators are inputs, as Tables S2 and S3 of Villani et al. print them.")
		err = errors.Join(embeddedRecords("inputs/S2.csv", in.add), embeddedRecords("inputs/S3.csv", in.add))
	}
	for _, name := range c.Indicators {
		err = errors.Join(err, s.data.Records(name, []string{"place"}, in.add))
	}
	if in.Places = analysis.SortedByName(in.Places); len(c.Places) > 0 {
		in.Places = analysis.SortedByName(c.Places)
	}
	addYoung := func(r read.Record) {
		// The paper counts England and Wales in place of the United Kingdom.
		if place := r.Place("place"); slices.Contains(in.Places, place) || place == "GB-EAW" && slices.Contains(in.Places, "GBR") {
			in.young[place] = youngDeaths{r.Number("deaths_young"), r.Number("deaths")}
		}
	}
	if paper := Paper(); c.Young != "" {
		err = errors.Join(err, s.data.Records(c.Young, []string{"place", "deaths_young", "deaths"}, addYoung))
	} else if c.End.Equal(paper.End) && c.YoungBelow == paper.YoungBelow {
		err = errors.Join(err, embeddedRecords("inputs/S4.csv", addYoung))
	}
	list := slices.Clone(known)
	for _, column := range slices.Sorted(maps.Keys(in.columns)) {
		key := strings.TrimSuffix(strings.TrimSuffix(column, "_"+string(First)), "_"+string(Later))
		if !slices.ContainsFunc(list, func(i indicator) bool { return i.key == key }) {
			list = append(list, indicator{key: key, label: key})
		}
	}
	for _, i := range list {
		if in.Column(i.key, First) != nil || in.Column(i.key, Later) != nil {
			if len(c.Indicators) > 0 {
				i.meaning, i.source = i.label, strings.Join(c.Indicators, ", ")
			}
			in.list = append(in.list, i)
		}
	}
	return in, err
}
