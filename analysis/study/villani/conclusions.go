package villani

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study/internal/weigh"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
)

// counted returns the numbers of printed/counts.csv, from the computed Table 1.
func counted(set *exhibit.Set) map[string]float64 {
	smrs := weigh.Rows(set, "table:1")
	count := func(holds func(tidy.Row) bool) float64 { return float64(smrs.Filter(holds).Len()) }
	data := set.Data("table:1")
	dagger := func(place string, wave Wave) float64 {
		if weigh.Estimate(data, place, string(wave), string(wave)+"_lower", string(wave)+"_upper").Covers(1) {
			return 1
		}
		return 0
	}
	var daggers float64
	for r := range smrs.Rows() {
		daggers += dagger(r.Code("place"), First) + dagger(r.Code("place"), Later) + dagger(r.Code("place"), Overall)
	}
	day := math.NaN()
	if trough, err := time.Parse(dateLayout, set.Values["trough"]); err == nil && trough.Month() == time.August {
		day = float64(trough.Day())
	}
	return map[string]float64{
		"results: countries with an overall SMR above 1": count(func(r tidy.Row) bool {
			return r.Number("overall") > 1
		}),
		"results: countries with an overall SMR below 1": count(func(r tidy.Row) bool {
			return r.Number("overall") < 1
		}),
		"discussion: countries with an overall SMR up to 0.35": count(func(r tidy.Row) bool {
			return r.Number("overall") <= 0.35
		}),

		"results: countries that rose above 1": count(func(r tidy.Row) bool {
			return r.Number("first") < 1 && r.Number("later") > 1
		}),
		"results: countries that fell below 1": count(func(r tidy.Row) bool {
			return r.Number("first") > 1 && r.Number("later") < 1
		}),

		"Table 1: dagger on Latvia's later waves":     dagger("LVA", Later),
		"Table 1: dagger on Luxembourg's overall SMR": dagger("LUX", Overall),
		"Table 1: daggers in all":                     daggers,

		"methods: day of August on which the first wave ends": day,
	}
}

// namedInLeaf counts the countries that the text names for a leaf, and that the computed leaf has.
func namedInLeaf(set *exhibit.Set, at verify.Address) float64 {
	figure, node, named := "figure:3", "2", "Belgium, France, Ireland, Netherlands, Portugal, Spain, United Kingdom"
	if strings.Contains(at.Row, "later") {
		figure, node = "figure:4", "7"
		named = "Denmark, Finland, Germany, Iceland, Ireland, Netherlands, Norway, Sweden, Switzerland"
	}
	var count float64
	for r := range weigh.Rows(set, figure).Rows() {
		for member := range strings.SplitSeq(r.Code("members"), ", ") {
			if r.Code("node") == node && slices.Contains(strings.Split(named, ", "), member) {
				count++
			}
		}
	}
	return count
}

func highest(set *exhibit.Set, wave Wave, claim string, named ...string) verify.Conclusion {
	var codes, found []string
	for r := range weigh.Rows(set, "table:1").Known(string(wave)).Sort("-" + string(wave)).Rows() {
		if r.Code("basis") == "printed" {
			return verify.Conclusion{Claim: claim, Standing: verify.NotChecked,
				Evidence: "The data files are not at hand."}
		}
		if len(codes) < len(named) {
			codes = append(codes, r.Code("place"))
			found = append(found, r.Label("place")+" "+two(r.Number(string(wave))))
		}
	}
	return verify.Conclusion{Claim: claim, Standing: verify.HoldsIf(slices.Equal(codes, named)),
		Evidence: strings.Join(found, ", ") + "."}
}

// reversal weighs a correlation that the paper finds with one sign in the first wave, and with the other later.
func reversal(set *exhibit.Set, key, label string, firstSign float64) verify.Conclusion {
	rhos := set.Data("table:2")
	first := weigh.Estimate(rhos, key+" first", "rho", "lower", "upper")
	later := weigh.Estimate(rhos, key+" later", "rho", "lower", "upper")
	change := weigh.Estimate(set.Data("table:paired-differences"), key, "difference", "lower", "upper")
	c := verify.Conclusion{
		Claim:    "The correlation with " + label + " turned round between the waves",
		Standing: verify.HoldsIf(firstSign*first.Value > 0 && firstSign*later.Value < 0),
		Evidence: fmt.Sprintf("From %s to %s. With the waves paired, the change is %s.",
			two(first.Value), two(later.Value), two.Range(change.Lower, change.Upper)),
	}
	if c.Standing == verify.Holds && change.Covers(0) {
		c.Standing = verify.Hangs
	}
	if first.Covers(0) {
		c.Evidence += " The first wave's interval includes zero."
	}
	return c
}

func conclusions(set *exhibit.Set) ([]verify.Conclusion, error) {
	splits := set.Data("table:split-stability")
	split := func(row, claim string) verify.Conclusion {
		const stable = 90
		share := splits.Lookup(row, "any_split")
		c := verify.Conclusion{Claim: claim, Standing: verify.Hangs}
		c.Evidence = fmt.Sprintf("It recurs in %.0f%% of the trees of resampled countries.", share)
		if math.IsNaN(share) {
			c.Standing, c.Evidence = verify.Fails, "On the printed inputs the tree does not split on it."
		} else if share >= stable {
			c.Standing = verify.Holds
		}
		return c
	}
	tourism := weigh.Estimate(set.Data("table:2"), "tourism first", "rho", "lower", "upper")
	return []verify.Conclusion{
		highest(set, First, "The first wave was worst in Belgium, the UK and Spain", "BEL", "GBR", "ESP"),
		highest(set, Later, "The later waves were worst in Hungary, Czechia and Slovakia", "HUN", "CZE", "SVK"),
		reversal(set, "hdi", "the HDI", 1),
		reversal(set, "life_expectancy", "life expectancy", 1),
		reversal(set, "urbanisation", "urbanisation", 1),
		reversal(set, "health_expenditure", "health expenditure", 1),
		reversal(set, "mobility_transit", "transit mobility", -1),
		{
			Claim:    "The first wave went with tourism",
			Standing: verify.HoldsIf(tourism.Lower > 0),
			Evidence: fmt.Sprintf("Rho is %s (%s).", two(tourism.Value), two.Range(tourism.Lower, tourism.Upper)),
		},
		split("first mobility_transit", "The first wave's tree splits on transit mobility"),
		split("first health_expenditure", "It then splits on health expenditure"),
		split("later life_expectancy", "The later waves' tree splits on life expectancy"),
		split("later hdi", "It then splits on the HDI"),
	}, nil
}
