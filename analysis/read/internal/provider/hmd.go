package provider

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/words"
)

// hmdMeasure is what a text file of the Human Mortality Database counts.
type hmdMeasure string

const (
	hmdDeaths     hmdMeasure = "deaths"
	hmdExposures  hmdMeasure = "exposures"
	hmdRates      hmdMeasure = "death rates"
	hmdPopulation hmdMeasure = "population on 1 January"
)

// hmdOpenAge is always the last and open, though some copies lose its plus sign.
const hmdOpenAge = 110

func isHMD(h header) bool {
	return h.has("year", "age") && (h.has("female", "male", "total") || h.has("mx", "qx", "ex"))
}

func readHMD(s *sheet) (Content, error) {
	h := s.header
	if !h.has("female") {
		return Content{},
			s.errorAt(0, errors.New("this is a finished life table; give the HMD's files of deaths and exposures"))
	}
	place, measure, err := identifyHMD(s)
	if err != nil {
		return Content{}, s.errorAt(0, err)
	}
	yearAt, ageAt := h.column("year"), h.column("age")
	sexes := map[analysis.Sex]int{analysis.Female: h.column("female"), analysis.Male: h.column("male"), analysis.BothSexes: h.column("total")}
	yearEnds := map[hmdCell]float64{}
	table, sc, err := collect(s, analysis.Annual, func(sc *scanner, add emit) {
		year, isOfOldTerritory := hmdYear(sc, yearAt)
		if isOfOldTerritory {
			add = func(stratum analysis.Stratum, p analysis.Point) {
				yearEnds[hmdCell{stratum, year - 1}] = p.Population
			}
		}
		stratum := analysis.Stratum{Place: place, Age: sc.age(ageAt)}
		if stratum.Age.From == hmdOpenAge {
			stratum.Age.To = analysis.OpenEnd
		}
		for _, stratum.Sex = range []analysis.Sex{analysis.Female, analysis.Male, analysis.BothSexes} {
			p := analysis.MissingPoint(analysis.Time{Year: year, Period: 1})
			if value := sc.count(sexes[stratum.Sex]); measure == hmdDeaths || measure == hmdRates {
				p.Deaths = value
			} else {
				p.Population = value
			}
			add(stratum, p)
		}
	})
	if err != nil {
		return Content{}, err
	}
	if err := checkHMDIsWhole(table); err != nil {
		return Content{}, s.errorAt(min(sc.position(), s.grid.Rows), err)
	}
	if measure == hmdPopulation {
		table = meanOfJanuaries(table, yearEnds)
		table.Notes.Add(place, "a year's population is the mean of those on its 1 January and the next.")
	}
	return Content{Table: table, HoldsRates: measure == hmdRates}, nil
}

type hmdCell struct {
	analysis.Stratum
	year int
}

// hmdYear reads a year. Where a territory changed, a population is given for 1959-,
// with which 1958 ends on the old territory, and for 1959+, which 1959 goes on from.
func hmdYear(sc *scanner, column int) (year int, isOfOldTerritory bool) {
	if sc.sheet.grid.Kind(sc.row, column) == cells.Number {
		return sc.year(column), false
	}
	text := sc.text(column)
	year, err := strconv.Atoi(strings.TrimRight(text, "+-"))
	if len(text) == len("1950-1954") && text[4] == '-' {
		sc.check(column, fmt.Errorf("%s is a period of several years, as in files of five-year periods; "+
			"give the 1x1 or 5x1 file", text))
	} else if err != nil || year < words.FirstYear || year > words.LastYear {
		sc.check(column, fmt.Errorf("%s is not a year", cells.Quote(text)))
	}
	return year, strings.HasSuffix(text, "-")
}

// hmdCivilians are the populations that leave out a nation's soldiers.
var hmdCivilians = map[analysis.Place]analysis.Place{"FRA": "FRACNP", "GB-EAW": "GBRCENW"}

// identifyHMD finds the place and the measure in the title, or else in the
// file's path: NOR.Deaths_1x1.txt or NOR/STATS/Deaths_1x1.txt.
func identifyHMD(s *sheet) (analysis.Place, hmdMeasure, error) {
	var titlePlace analysis.Place
	var titleMeasure hmdMeasure
	for _, title := range s.titles {
		if strings.Contains(strings.ToLower(title), "(cohort") {
			return "", "", errors.New("this HMD file is by birth cohort; give the one by period")
		}
		name, rest, _ := strings.Cut(strings.Trim(title, `"`), ",")
		if place, err := analysis.ParsePlace(name); err == nil {
			titlePlace = place
			if strings.Contains(strings.ToLower(rest), "civilian") {
				titlePlace = cmp.Or(hmdCivilians[place], place)
			}
		}
		if measure := hmdMeasureIn(rest); measure != "" {
			titleMeasure = measure
		}
	}
	base := filepath.Base(s.file)
	code, _, _ := strings.Cut(base, ".")
	namePlace, _ := analysis.ParsePlace(code)
	nameMeasure := hmdMeasureIn(base)
	if titlePlace != "" && namePlace != "" && titlePlace != namePlace || titleMeasure != "" && nameMeasure != "" && titleMeasure != nameMeasure {
		return "", "", fmt.Errorf("the file's name and its title disagree: the title is %s", cells.Quote(s.titles[0]))
	}
	place, measure := cmp.Or(titlePlace, namePlace, HMDFolderPlace(s.file)), cmp.Or(titleMeasure, nameMeasure)
	if place == "" || measure == "" {
		// A table of anyone's may have these columns. Only the HMD's are set in blanks.
		if !s.grid.IsInBlanks() {
			return "", "", ErrOther
		}
		return "", "", errors.New("neither a title nor the name of this HMD file says what it holds; name it like NOR.Deaths_1x1.txt")
	}
	return place, measure, nil
}

// HMDFolderPlace returns the place whose code names the folder of an HMD file, if one does.
func HMDFolderPlace(path string) analysis.Place {
	folder := filepath.Dir(path)
	if strings.EqualFold(filepath.Base(folder), "STATS") {
		folder = filepath.Dir(folder)
	}
	if place, err := analysis.ParsePlace(filepath.Base(folder)); err == nil && place.HMDCode() == filepath.Base(folder) {
		return place
	}
	return ""
}

func hmdMeasureIn(text string) hmdMeasure {
	switch text = strings.ToLower(text); {
	case strings.Contains(text, "death rates") || strings.Contains(text, "mx_"):
		return hmdRates
	case strings.Contains(text, "deaths"):
		return hmdDeaths
	case strings.Contains(text, "exposure"):
		return hmdExposures
	case strings.Contains(text, "population"):
		return hmdPopulation
	}
	return ""
}

// checkHMDIsWhole relies on every year of an HMD file having every age.
func checkHMDIsWhole(table *analysis.Table) error {
	if len(table.Series) == 0 {
		return nil
	}
	if _, whole := table.Ages().Tile(analysis.AllAges); !whole {
		return errors.New("the ages do not run from 0 to an open group: the file seems cut short")
	}
	longest := slices.MaxFunc(table.Series, func(a, b analysis.Series) int { return len(a.Points) - len(b.Points) })
	for _, s := range table.Series {
		for i, p := range longest.Points {
			if i >= len(s.Points) || s.Points[i].Time != p.Time {
				return fmt.Errorf("%d lacks the age %s: the file seems cut short; download it again", p.Year, s.Age)
			}
		}
	}
	return nil
}

func meanOfJanuaries(table *analysis.Table, yearEnds map[hmdCell]float64) *analysis.Table {
	return table.Map(func(s analysis.Series) analysis.Series {
		means := slices.Clone(s.Points[:len(s.Points)-1])
		for i, p := range means {
			end, ok := yearEnds[hmdCell{s.Stratum, p.Year}]
			if !ok {
				end = s.At(analysis.Time{Year: p.Year + 1, Period: 1}).Population
			}
			means[i].Population = (p.Population + end) / 2
		}
		s.Points = means
		return s
	})
}
