package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
)

// riskAt returns a cell's events over its people, with the rounding of a percentage where that is all there is.
func (s *sheet) riskAt(c *column, i int) (events, people float64) {
	if e := c.entries[i]; exists(e.whole) {
		return e.part.Value, e.whole.Value
	} else if e.ofWhole > 0 {
		return s.countAt(c, i), e.ofWhole
	}
	if count := s.countAt(c, i); count > 0 && count <= c.size() && !s.says(c, i, averageWords) {
		return count, c.size()
	}
	return 0, 0
}

// contrast compares two groups, each with its events and its people.
type contrast struct {
	name string
	of   func(a, m, b, n float64) float64
}

var (
	riskRatio      = contrast{"ratio", func(a, m, b, n float64) float64 { return a / m / (b / n) }}
	oddsRatio      = contrast{"odds ratio", func(a, m, b, n float64) float64 { return a / (m - a) / (b / (n - b)) }}
	riskDifference = contrast{"difference", func(a, m, b, n float64) float64 { return a/m - b/n }}
	inPoints       = contrast{"difference in percent", func(a, m, b, n float64) float64 { return 100 * (a/m - b/n) }}
)

// contrastReadings has each crude contrast of two columns of counts, and of a row with its reference row.
func (s *sheet) contrastReadings(c *column, contrasts ...contrast) (readings []reading) {
	try := func(k contrast, i int, a, m, b, n float64) verify.Outcome {
		v := c.value(i)
		if !exists(v) || a*m*b*n == 0 || s.says(c, i, adjustedWords) {
			return verify.Outcome{}
		}
		// A crude estimate from a model or a corrected formula is a little off the plain one.
		exact, o := k.of(a, m, b, n), verify.Outcome{Cells: []verify.Cell{v}}
		if slack := v.High - v.Low + 0.03*math.Abs(exact); math.Abs(v.Value-exact) > slack {
			o.Fault = fmt.Sprintf("%.0f of %.0f against %.0f of %.0f gives the %s %s", a, m, b, n, k.name,
				exhibit.Fixed(2)(exact))
		}
		return o
	}
	groups := s.near(c, func(other *column) bool {
		return slices.Index(s.columns, other) < slices.Index(s.columns, c) && other.role != Ratio
	})
	references := referencesIn(c)
	for _, k := range contrasts {
		add := func(try func(int) verify.Outcome) {
			readings = append(readings, reading{trust: guessed, rule: "it is the crude " + k.name + " of its counts",
				try: try})
		}
		for _, first := range groups {
			add(func(i int) verify.Outcome {
				if references[i] < 0 {
					return verify.Outcome{}
				}
				a, m := s.riskAt(first, i)
				b, n := s.riskAt(first, references[i])
				return try(k, i, a, m, b, n)
			})
			for _, second := range groups {
				add(func(i int) verify.Outcome {
					a, m := s.riskAt(first, i)
					b, n := s.riskAt(second, i)
					if first == second || references[i] >= 0 {
						return verify.Outcome{}
					}
					o := try(k, i, a, m, b, n)
					if o.Cells != nil {
						o.Cells = append(o.Cells, *first.entries[i].numbers()[0], *second.entries[i].numbers()[0])
					}
					return o
				})
			}
		}
	}
	return readings
}

var referenceText = lazy.Regexp(`^(?:1(?:\.0+)? ?)?\(?(?:ref\w*\.?|-)?\)?$`)

// referencesIn returns for each row the reference row above it in its run of estimates, or −1.
func referencesIn(c *column) []int {
	references, last := make([]int, len(c.entries)), -1
	// A bare 1 is a reference only among estimates that have intervals.
	mayBeOne := hasInterval(c)
	for i, e := range c.entries {
		references[i] = last
		if text := bare(e.text); text == "" {
			last = -1
		} else if text != "-" && referenceText.MatchString(text) &&
			(strings.Contains(text, "ref") || mayBeOne && !exists(c.lower(i))) {
			references[i], last = -1, i
		}
	}
	return references
}
