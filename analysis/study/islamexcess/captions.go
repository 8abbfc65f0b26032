package islamexcess

import "example.org/graunt/analysis/study"

// The words of the exhibits. Each {name} is filled in by the code that makes the exhibit.
var (
	tableS1 = study.Text{
		ID:      "S1",
		Title:   "Sources of the weekly deaths",
		Caption: "As the configuration credits them. Nothing here is computed.",
	}
	tableS2 = study.Text{
		ID:    "S2",
		Title: "Dates left out of the baseline",
		Caption: "These are choices of the configuration, and inputs to the model. " +
			"A week is left out if its last day " +
			"lies among the dates.",
	}
	tableS3 = study.Text{
		ID:    "S3",
		Title: "Excess deaths in {period}, by age and sex",
		Caption: "Observed less expected deaths in weeks 1–52, with a Poisson 95% interval below, which is too " +
			"narrow. Numbers are rounded to the nearest 10, and from 1,000 on to the nearest 100.",
	}
	tableS4 = study.Text{
		ID:    "S4",
		Title: "Median absolute deviation of the model, {train}",
		Caption: "The scaled median absolute deviation of the smoothed relative change, over all ages and weeks; " +
			"0.050 " +
			"is 5% of expected deaths. Small populations have larger values by chance alone.",
	}
	figureS1 = study.Text{
		ID:    "S1{part}",
		Title: "Monthly excess death rates in {period}, age {age}",
		Caption: "A week counts in the month of its last day, so a month has four or five weeks. " +
			"A bar below zero is a " +
			"deficit.",
	}
	figureS2 = study.Text{
		ID:      "S2{part}",
		Title:   "Percent change in weekly deaths in {period}, age {age}",
		Caption: "Lines are the spline's estimates, and bands their pointwise 95% intervals.",
	}
	figureS3A = study.Text{
		ID:    "S3A",
		Title: "Age-standardised annual death rates by sex, {years}",
		Caption: "Standardised to the 2013 European Standard Population. Whiskers are 95% gamma intervals; most are " +
			"shorter than their marker.",
	}
	figureS3B = study.Text{
		ID:      "S3B",
		Title:   "Difference and ratio of the sexes' age-standardised death rates, {years}",
		Caption: "Within each place the years run from top to bottom. Whiskers are 95% intervals.",
	}
	figureS4 = study.Text{
		ID:      "S4{part}",
		Title:   "Crude annual death rates, {years}, age {age}",
		Caption: "The deaths of weeks 1–52 over the year's mean population. Whiskers are exact 95% Poisson intervals.",
	}
	figureS5 = study.Text{
		ID:    "S5{part}",
		Title: "Percent change in weekly deaths in {train}, {sex}",
		Caption: "The age groups are averaged with their expected deaths as weights. Bands are pointwise 95% " +
			"intervals. A baseline that fits keeps the line near zero outside the grey dates.",
	}
	figureS6 = study.Text{
		ID:    "S6",
		Title: "Excess death rates in {period} at ages {ages}, by sex and narrower age group",
		Caption: "The {countries} places whose weekly deaths have these age groups. Whiskers are Poisson 95% " +
			"intervals.",
	}
	soundIntervals = study.Text{
		ID:    "sound-intervals",
		Title: "Excess deaths in {period}, with the Poisson interval and a wider one",
		Caption: "All ages and both sexes. The P-score is the excess in percent of expected deaths. " +
			"A dagger marks an " +
			"excess or deficit that only the Poisson interval sets apart from zero.",
	}
	calibrated = study.Text{
		ID:    "calibrated",
		Title: "Excess deaths in {period}, with a calibrated interval",
		Caption: "The baseline is trained on all of {trained}, severe winters included, and any week 53 counts. " +
			"So the " +
			"estimates differ from those of Table S3 too.",
	}
)

const (
	excessRateLabel = "Excess deaths per 100,000 people"
	changeLabel     = "Change from expected deaths (%)"
	ownScales       = "The vertical scale differs between panels, " +
		"as the smallest populations would otherwise flatten the rest."
)

// text fills in the configuration's years.
func (s *Study) text(t study.Text) study.Text {
	return t.With("period", s.config.Period).With("train", s.config.Train).With("years", s.config.years())
}

// textOfAge is that of the figure of the i-th age group.
func (s *Study) textOfAge(t study.Text, i int) study.Text {
	return s.text(t).With("part", study.Letter(i)).With("age", s.config.Ages[i].Label())
}
