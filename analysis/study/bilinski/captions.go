package bilinski

import "example.org/graunt/analysis/study"

// The words of the exhibits. Each {name} is filled in by the code that makes the exhibit.
var (
	tollTable = study.Text{
		ID:    "{id}",
		Title: "{measure} up to {until} (reference: {reference})",
		Caption: "The difference is how many fewer deaths the reference would have had at each place's rate in the " +
			"period, and in brackets its percentage of the reference's total of {total}. A negative rate counts " +
			"as zero in it. Groups are by COVID-19 deaths per 100,000.",
	}
	tollFigure = study.Text{
		ID:      "{id}",
		Title:   "{measure} per 100,000 up to {until}",
		Caption: "Each stem runs from zero to a place's rate. The dashed line is the reference's.",
	}
	tableS1 = study.Text{
		ID:    "S1",
		Title: "Sources of the weekly deaths",
	}
	rateRatios = study.Text{
		ID:      "rate-ratios",
		Title:   "COVID-19 death rates as ratios to the reference's",
		Caption: "Poisson regression, with 95% Wald intervals. A place without deaths in a period has no ratio.",
	}
	excessRatios = study.Text{
		ID:      "excess-ratios",
		Title:   "The rise in deaths in {year} as a ratio to the reference's",
		Caption: "Poisson regression of weekly deaths, with 95% Wald intervals.",
	}
	soundRatios = study.Text{
		ID:    "sound-ratios",
		Title: "The same ratios, allowing for overdispersion",
		Caption: "Quasi-Poisson regression, with 95% intervals. † marks a ratio that differs from 1 by the Poisson " +
			"interval only.",
	}
)

const papersSources = "Sources, weeks and remarks are as Bilinski and Emanuel state them. " +
	"Weeks are used by their numbers in their file."

func (m measure) text(t study.Text) study.Text {
	return t.With("id", m.id).With("measure", m.name).With("until", m.until)
}
