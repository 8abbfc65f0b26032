package cmor

import "example.org/graunt/analysis/study"

// The words of the exhibits. Each {name} is filled in by the code that makes the exhibit.
var (
	zScores = study.Text{
		ID:    "{id}",
		Title: "Weekly z-scores in {period}, {strata}",
		Caption: "The dashed line at 4 is the threshold for a substantial rise. " +
			"Gaps are weeks that are left out or missing.",
	}
	excessByYear = study.Text{
		ID:    "{id}",
		Title: "Age-standardised excess mortality, {sex}",
		Caption: "Whiskers are 95% intervals that take weeks as independent. " +
			"Letters name the age groups of the standardisation, as in Table S2.",
	}
	figure6 = study.Text{
		ID:      "6",
		Title:   "Ratio of men's to women's age-standardised excess",
		Caption: "Right of the line, men's excess is the greater.",
	}
	table1 = study.Text{
		ID:    "1",
		Title: "Places' traits and their weekly z-scores",
		Caption: "The change in z for one standard deviation of each indicator. " +
			"VIF is the variance inflation factor, " +
			"and R² that of the whole model. These p values treat every week as independent, and are far too " +
			"small; see the last section.",
	}
	table2 = study.Text{
		ID:    "2",
		Title: "Cases, measures, vaccination and weekly z-scores",
		Caption: "Mixed models with a random intercept for each place. " +
			"Covariates lead by {lag} weeks and are scaled " +
			"to a standard deviation of 1.",
	}
	tableS1 = study.Text{
		ID:      "S1",
		Title:   "The data of each place",
		Caption: "The weeks used in each year, and how many of those are missing in {years}.",
	}
	tableS2 = study.Text{
		ID:      "S2",
		Title:   "Age groups and weights of the standardisation",
		Caption: "The weights are the WHO World Standard Population's as printed, which sum to 1.00035.",
	}
	tableS3 = study.Text{
		ID:      "S3",
		Title:   "The covariates",
		Caption: "Ranges are over the places and weeks in the models.",
	}
	inTotal = study.Text{
		ID:      "{id}",
		Title:   "Observed and expected age-standardised mortality in {years}",
		Caption: "Places differ in their age groups, so compare their P-scores and not their rates.",
	}
	bySex = study.Text{
		ID:      "{id}",
		Title:   "Age-standardised mortality in {years}, by sex",
		Caption: "Each sex has its own baseline.",
	}
	tableS9 = study.Text{
		ID:      "S9",
		Title:   "Excess mortality of men against that of women",
		Caption: "Age-standardised excess per 100,000 a year.",
	}
	byAge = study.Text{
		ID:      "{id}",
		Title:   "Mortality in {years}, by age",
		Caption: "These rates are crude, within each band.",
	}
	tableS12 = study.Text{
		ID:      "S12",
		Title:   "The indicators of each place",
		Caption: "These are inputs, and nothing in them is computed.",
	}
	crudeScores = study.Text{
		ID:    "crude-p-scores",
		Title: "Crude P-scores of the places without deaths by age",
		Caption: "From deaths at all ages, by the same kind of baseline. They are not age-standardised, and must not " +
			"be ranked with the other tables. Intervals use the long-run variance.",
	}
	annualScores = study.Text{
		ID:    "annual-p-scores",
		Title: "A cross-check on annual deaths, for the places without weekly ones",
		Caption: "Age-standardised rates per 100,000, against a log-linear trend. The oldest group that a year lists " +
			"is taken as open. This is another method on other data, " +
			"and a trend from so few years is rough: it checks a sign and a size, and no digit.",
	}
	bagPlot = study.Text{
		ID:    "S{number}",
		Title: "Bag plot of z-scores against {covariate}, {years}",
		Caption: "Each point is a place's week. The dark bag holds the deepest half, " +
			"and the cross is their median. " +
			"Orange points lie outside the bag enlarged threefold.",
	}
	varyingCoefficients = study.Text{
		ID:    "{id}",
		Title: varyingTitle + "{country}",
		Caption: "Adjusted for the incidence of cases. Bands are pointwise 95% intervals; the dashed line is the " +
			"constant coefficient. A week is blank if its standard error is over five times the median.",
	}
	figureS27 = study.Text{
		ID:      "S27",
		Title:   "Excess mortality and vaccination in {year}",
		Caption: "Vaccination is that of the year's last week in the models, with its lag.",
	}
	soundIntervals = study.Text{
		ID:      "sound-intervals",
		Title:   "Age-standardised excess, with independent weeks and with a sounder interval",
		Caption: "Per 100,000 a year. A dagger marks an excess that only the first interval sets apart from zero.",
	}
	clusteredErrors = study.Text{
		ID:    "clustered-errors",
		Title: "Table 1 again, with errors clustered by place",
		Caption: "The estimates are the same. The interval and the second p value allow a place's weeks to go " +
			"together.",
	}
)

const (
	varyingTitle   = "Time-varying coefficients: "
	averageCaption = "Rates are per 100,000 a year, averaged over the weeks used, with 95% intervals that take " +
		"weeks as independent. " +
		"An arrow marks an observed rate outside the interval of the expected. " +
		"The P-score is the excess in percent of the expected."
)
