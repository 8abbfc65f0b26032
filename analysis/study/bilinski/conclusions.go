package bilinski

import (
	"fmt"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study/internal/weigh"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/analysis/view"
)

func placesOf(rows tidy.Frame, keep func(tidy.Row) bool) string {
	var places []analysis.Place
	for r := range rows.Filter(keep).Rows() {
		places = append(places, analysis.Place(r.Code("place")))
	}
	return strings.Join(view.Names(analysis.SortedByName(places)), ", ")
}

func conclusions(set *exhibit.Set) ([]verify.Conclusion, error) {
	var all []verify.Conclusion
	reference := string(Paper().Reference)
	sound := set.Data("table:sound-ratios")
	for _, period := range []struct{ name, label string }{{"start", "Since the start"},
		{"may10", "Since May"}, {"jun7", "Since June"}} {
		if period.name != "start" {
			rates := weigh.Rows(set, "table:1").Where("period", period.name).Sort("-rate")
			next := rates.Filter(func(r tidy.Row) bool { return r.Code("place") != reference }).First()
			all = append(all, verify.Conclusion{
				Claim:    period.label + ", the United States had the highest rate of COVID-19 deaths",
				Standing: verify.HoldsIf(rates.First().Code("place") == reference),
				Evidence: fmt.Sprintf("%.1f per 100,000, against %.1f in %s. Rates are crude, "+
					"and countries count differently.",
					set.Data("table:1").Lookup(reference+" "+period.name, "rate"),
					next.Number("rate"), next.Label("place")),
			})
		}
		differing := weigh.Rows(set, "table:excess-ratios").
			Where("period", period.name).
			Filter(func(r tidy.Row) bool { return r.Number("p") < 0.05 })
		stillDiffers := func(r tidy.Row) bool { return sound.Lookup(r.Code("place")+" "+period.name, "p") < 0.05 }
		claim := period.label + ", the rise in all deaths differed from that of the United States: "
		if places := placesOf(differing, stillDiffers); places != "" {
			all = append(all, verify.Conclusion{Claim: claim + places,
				Standing: verify.Holds, Evidence: "Also under a quasi-Poisson model."})
		}
		if places := placesOf(differing, func(r tidy.Row) bool { return !stillDiffers(r) }); places != "" {
			evidence := fmt.Sprintf("Only under the Poisson model, whose dispersion of 1 is in fact %.1f.",
				sound.Lookup(differing.First().Code("place")+" "+period.name, "dispersion"))
			all = append(all, verify.Conclusion{Claim: claim + places, Standing: verify.Hangs, Evidence: evidence})
		}
	}
	return all, nil
}
