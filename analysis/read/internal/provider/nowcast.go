package provider

import (
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
)

// NowcastFormat is that of the CSV file of graunt nowcast.
const NowcastFormat = "a nowcast"

var nowcastColumns = strings.Fields("place year week release reported deaths lower upper sex age")

func isNowcast(h header) bool { return h.has(nowcastColumns...) }

// readNowcast takes the corrected deaths with their limits. Any further column is a stratum of the user's own.
func readNowcast(s *sheet) (Content, error) {
	h := s.header
	var stated analysis.Hierarchy
	table, _, err := collect(s, analysis.ISOWeeks, func(sc *scanner, add emit) {
		stratum := analysis.Stratum{Place: sc.place(h.column("place")), Sex: sc.sex(h.column("sex")),
			Age: sc.age(h.column("age"))}
		for column, name := range h.written {
			if !slices.Contains(nowcastColumns, h.folded[column]) {
				stratum.Place = stratum.Place.With(name, strings.Clone(sc.text(column)))
			}
		}
		at := analysis.Time{Year: sc.year(h.column("year")), Period: sc.integer(h.column("week"), 1, 53)}
		add(stratum, analysis.Point{Time: at, Deaths: sc.count(h.column("deaths")), Population: math.NaN()})
		if lower, upper := sc.float(h.column("lower")), sc.float(h.column("upper")); upper > lower {
			stated.Inexact = append(stated.Inexact, analysis.Inexact{Stratum: stratum, Time: at, Lower: lower,
				Upper: upper})
		}
	})
	if err != nil {
		return Content{}, err
	}
	return Content{Table: table.Declare(stated)}, nil
}
