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

const proseNumber = `(-?\d{1,3}(?:[, ]\d{3})+(?:\.\d+)?|-?\d+(?:\.\d+)?)`

// quoted is an estimate and its interval in a sentence. A few words, such as a unit, may stand between them.
var quoted = lazy.Regexp(`(?:^|[\s(\[=])` + proseNumber + `%?(?: [a-z-]+| per [\d, ]*\d){0,5}` +
	`(?: ?[(\[](?:\d\d ?% ?[a-z ]{2,22}[:,=]? ?)?|[,;] \d\d ?% ?[a-z ]{2,22}[:,=]? ?)` +
	proseNumber + `%?(?: to |-| - |; |, )` + proseNumber + `%?(?:[)\];,]|\.? |\.?$)`)

// claim is an estimate with its limits.
type claim struct {
	text    string
	numbers [3]verify.Cell
}

func claimsIn(paragraphs []string) (claims []claim) {
	for _, paragraph := range paragraphs {
		text := signs.Replace(strings.ToLower(strings.Join(strings.Fields(paragraph), " ")))
		for _, m := range quoted().FindAllStringSubmatch(text, -1) {
			c := claim{text: strings.Trim(m[0], " =.,;")}
			for i := range c.numbers {
				c.numbers[i] = notations[0].number(m[i+1])
				allowForZeros([]*verify.Cell{&c.numbers[i]})
			}
			if isYears := yearOrAge.MatchString(m[2] + "-" + m[3]); !isYears || strings.Contains(m[0], "%") {
				claims = append(claims, c)
			}
		}
	}
	return claims
}

// computedEstimates returns each number of a set that has limits, with those.
func computedEstimates(set *exhibit.Set) (all [][3]float64) {
	for _, e := range set.Exhibits {
		data := e.About().Data
		if data == nil {
			continue
		}
		for lower, name := range data.Columns {
			stem, isLower := strings.CutSuffix(name, "lower")
			upper := slices.Index(data.Columns, stem+"upper")
			value := slices.Index(data.Columns, strings.TrimSuffix(stem, "_"))
			if value < 0 {
				value = lower - 1
			}
			for i := 0; isLower && upper >= 0 && value >= 0 && i < len(data.Rows); i++ {
				row := data.Rows[i]
				all = append(all, [3]float64{row[value].Number, row[lower].Number, row[upper].Number})
			}
		}
	}
	return all
}

// nearest returns the estimate that has the most of a claim's numbers. Prose may give a fall without its sign.
func (c claim) nearest(estimates [][3]float64) (best [3]float64, equal int) {
	for _, e := range estimates {
		for _, candidate := range [][3]float64{e, {-e[0], -e[2], -e[1]}} {
			count := 0
			for i, n := range c.numbers {
				if n.Low <= candidate[i] && candidate[i] <= n.High {
					count++
				}
			}
			if count > equal {
				best, equal = candidate, count
			}
		}
	}
	return best, equal
}

// addProse looks for each estimate of the text among the results. One that has two of its three numbers in common
// with a result is held to it. Any other may be from another study, and is only listed.
func (a *Audit) addProse(paper *verify.Paper, set *exhibit.Set, tolerance verify.Tolerance) (notes []string) {
	claims := claimsIn(a.prose)
	if len(claims) == 0 {
		return nil
	}
	text := &verify.Table{Exhibit: "text"}
	computed, estimates := map[verify.Address]float64{}, computedEstimates(set)
	for _, c := range claims {
		found, equal := c.nearest(estimates)
		if equal < len(c.numbers) && !slices.Contains(text.Rows, c.text) {
			notes = append(notes, fmt.Sprintf("the text has “%s”, which is not among the results.", c.text))
		}
		for i, column := range []string{"estimate", "lower", "upper"} {
			n := c.numbers[i]
			n.Address = verify.Address{Exhibit: text.Exhibit, Row: c.text, Column: column}
			if computed[n.Address] = found[i]; equal < 2 {
				computed[n.Address] = math.NaN()
			}
			text.Put(n)
		}
	}
	text.CompareEach(text.Columns, tolerance)
	text.Computed = func(_ *exhibit.Set, at verify.Address) float64 { return computed[at] }
	paper.Tables = append(paper.Tables, text)
	paper.Reasons = append(paper.Reasons,
		verify.Reason{Verdict: verify.Differs, Pattern: "text ",
			Text: "a result has the other two numbers, and not this one"},
		verify.Reason{Verdict: verify.NoData, Pattern: "text ", Text: "no result has this estimate and interval"})
	return notes
}
