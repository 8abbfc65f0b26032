package view

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Difference is one in life expectancy, with its parts.
type Difference struct {
	// Stratum is what the two sides share, and From and To say how they differ.
	analysis.Stratum
	From, To     string
	Expectancies [2]float64
	Parts        []Contribution

	positions map[analysis.Stratum]int
}

// Contribution is that of an age, a cause or both.
type Contribution struct {
	analysis.Stratum
	Years, Variance float64
}

// Add adds to the part of a stratum.
func (d *Difference) Add(s analysis.Stratum, years, variance float64) {
	if d.positions == nil {
		d.positions = map[analysis.Stratum]int{}
	}
	if _, isKnown := d.positions[s]; !isKnown {
		d.positions[s], d.Parts = len(d.Parts), append(d.Parts, Contribution{Stratum: s})
	}
	d.Parts[d.positions[s]].Years += years
	d.Parts[d.positions[s]].Variance += variance
}

// Total returns the difference with its interval.
func (d Difference) Total() analysis.Estimate {
	var years, variance float64
	for _, p := range d.Parts {
		years, variance = years+p.Years, variance+p.Variance
	}
	return analysis.NormalEstimate(years, math.Sqrt(variance))
}

// Decomposition has a row for each part of each difference.
func Decomposition(differences ...Difference) *exhibit.Table {
	type row struct {
		analysis.Stratum
		Years analysis.Estimate `tidy:"contribution,lower,upper"`
	}
	var list []row
	var notes []string
	for _, d := range differences {
		for _, p := range d.Parts {
			list = append(list, row{p.Stratum, analysis.NormalEstimate(p.Years, math.Sqrt(p.Variance))})
		}
		const few = 6
		if total := d.Total(); len(differences) <= few {
			notes = append(notes,
				fmt.Sprintf("For %s, life expectancy is %s with %s and %s with %s: a difference of %s years %s.",
					stratumTitle(d.Stratum), two(d.Expectancies[0]), d.From, two(d.Expectancies[1]), d.To, two(total.Value),
					two.Interval(total.Lower, total.Upper)))
		}
	}
	rows := tidy.Of(list)
	years := table.Cell{Column: "contribution", Heading: "Years", Format: three}
	t := declared.Table("decomposition", table.Layout{
		Title:   "Contributions to the difference in life expectancy",
		Caption: "The intervals allow for chance alone, and are too narrow where there are under 20 deaths.",
		Before:  strata(rows, "sex", "age"),
		Cells:   []table.Cell{years, years.Limits(intervalHeading)},
	}, rows.Export(ownAfter(rows, "place sex age"), "contribution lower upper"))
	t.Notes = notes
	return t
}

// causeOf returns the value that a part has and its difference lacks, if there is one.
func (d Difference) causeOf(p Contribution) string {
	for _, own := range p.Place.Own() {
		if !slices.Contains(d.Place.Own(), own) {
			return own.Value
		}
	}
	return ""
}

// largestCauses returns those that get a colour, from the largest.
func largestCauses(differences []Difference) []string {
	const mostColours = 5
	sizes := map[string]float64{}
	for _, d := range differences {
		for _, p := range d.Parts {
			sizes[d.causeOf(p)] += math.Abs(p.Years)
		}
	}
	causes := slices.Sorted(maps.Keys(sizes))
	slices.SortStableFunc(causes, func(a, b string) int { return cmp.Compare(sizes[b], sizes[a]) })
	if len(causes) > mostColours+1 {
		return append(causes[:mostColours], "The others")
	}
	return causes
}

// DecompositionPlot draws the contributions by age, stacked by cause: gains above the line, and losses below it.
func DecompositionPlot(differences ...Difference) (*exhibit.Figure, error) {
	type row struct {
		analysis.Stratum
		Layer string
		// End is that of the layer's piece of its stack. A bar from zero to it is drawn under the layers before it.
		Years, End float64
	}
	var list []row
	causes := largestCauses(differences)
	for _, d := range differences {
		var ages analysis.AgeScale
		layers := map[analysis.AgeGroup][]float64{}
		for _, p := range d.Parts {
			if layers[p.Age] == nil {
				ages, layers[p.Age] = append(ages, p.Age), make([]float64, len(causes))
			}
			layers[p.Age][(slices.Index(causes, d.causeOf(p))+len(causes))%len(causes)] += p.Years
		}
		for _, age := range ages {
			ends := map[bool]float64{}
			for i, years := range layers[age] {
				ends[years > 0] += years
				list = append(list, row{analysis.Stratum{Place: d.Place, Sex: d.Sex, Age: age}, causes[i], years,
					ends[years > 0]})
			}
		}
	}
	rows := tidy.Of(list).Export("place sex age layer", "years")
	c, err := panelled(chart.Of(rows), rows, "sex")
	if err != nil {
		return nil, err
	}
	for i, cause := range slices.Backward(causes) {
		style := chart.Series(i)
		if i == len(causes)-1 && i > 4 {
			style = chart.Neutral()
		}
		c = c.Bars(chart.Mark{Where: func(r tidy.Row) bool { return r.Code("layer") == cause }, Style: style, Key: cause})
	}
	return declared.Figure("decomposition", c.
		Title("Contributions to the difference in life expectancy").
		Caption(fmt.Sprintf("From %s to %s. The bars add up to the difference.", differences[0].From, differences[0].To)).
		X("age").Y("end", "Years").ZeroLine()), nil
}
