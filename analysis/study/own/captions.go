package own

import "example.org/graunt/analysis/study"

// The words of the exhibits. {during}, {train} and {unit} are filled in, and so is any other {name}.
var (
	dataQuality = study.Text{
		ID:    "data-quality",
		Title: "The data, and their quality",
		Caption: "First and last are those of the files. The other columns are of the training and the period " +
			"together, " +
			"in which a {unit} is complete if every stratum has its deaths.",
	}
	excessTable = study.Text{
		ID:      "excess",
		Title:   "Excess deaths {during}",
		Caption: "The P-score is the excess in percent of the expected deaths.{strata}",
	}
	byTime = study.Text{
		ID:      "excess-by-{part}",
		Title:   "Excess deaths by {part}",
		Caption: "Each {part} has an interval of its own, so the limits do not add up.{strata}",
	}
	byStratum = study.Text{
		ID:      "excess-by-stratum",
		Title:   "Excess deaths {during}, by {parts}",
		Caption: "The P-score is the excess in percent of the expected deaths.",
	}
	byBroadAge = study.Text{
		ID:      "excess-by-age-group",
		Title:   byStratum.Title,
		Caption: byStratum.Caption + " The attached data have the narrow age groups that were fitted.",
	}
	togetherTable = study.Text{
		ID:      "excess-together",
		Title:   "Excess deaths {during}, in all strata together",
		Caption: "The P-score is the excess in percent of the expected deaths.",
	}
	eventsTable = study.Text{
		ID:      "events",
		Title:   "Excess deaths in each event",
		Caption: "No event is part of the training.",
	}
	windowFigure = study.Text{ID: "window", Title: "Observed and expected deaths, in a closer view"}
	byOwnFigure  = study.Text{
		ID:      "p-score-by-stratum",
		Title:   "P-scores {during}, by {parts}",
		Caption: byPlaceFigure.Caption,
	}
	runningTotals = study.Text{
		ID:      "cumulative",
		Title:   "Running totals of the excess",
		Caption: "Each line holds all of the period up to the end of its own {part}.",
	}
	seriesFigure = study.Text{
		ID:    "series",
		Title: "Observed and expected deaths",
		Caption: "The training is {train}; the shaded time is the period. " +
			"The band should hold 95% of ordinary {unit}s.",
	}
	seriesByPlace = study.Text{
		ID:    "series-by-place{letter}",
		Title: "Observed and expected deaths by place{range}",
		Caption: "Each panel has its own scale. The shaded time is the period, " +
			"and the band should hold 95% of ordinary {unit}s.",
	}
	cumulativeFigure = study.Text{
		ID:      "cumulative",
		Title:   "Cumulative excess deaths",
		Caption: "From the start of the period, with a 95% interval for each running total.",
	}
	byPlaceFigure = study.Text{
		ID:      "p-score-by-place",
		Title:   "P-scores {during}, by place",
		Caption: "Whiskers are the excess's 95% interval, in percent of the expected deaths.",
	}
	byAgeFigure = study.Text{
		ID:      "p-score-by-age",
		Title:   "P-scores {during}, by age",
		Caption: "Whiskers are the excess's 95% interval, in percent of the expected deaths.",
	}
	fitsTable = study.Text{
		ID:    "fits",
		Title: "The fit of the baselines to their training",
		Caption: "A dispersion of 1 is that of chance alone. The autocorrelation is that of neighbouring residuals, " +
			"and the largest residual is in standard deviations.",
	}
	ratesTable = study.Text{
		ID:      "rates",
		Title:   "Age-standardised death rates {during}",
		Caption: "Per 100,000 person-years, standardised to {standard}.",
	}
	lifeTable = study.Text{
		ID:    "life",
		Title: "Life expectancy at birth, and excess years of life lost",
		Caption: "Expected values follow from the expected deaths. Only years that are complete are shown, " +
			"with 95% intervals in brackets.",
	}
	sensitivityTable = study.Text{
		ID:    "sensitivity",
		Title: "Excess deaths {during} under other choices",
		Caption: "The backtest score is the interval score of the same choices in the last three years of training; " +
			"less is better.",
	}
	sensitivityByPlace = study.Text{
		ID:      "sensitivity-by-place",
		Title:   "The range of the excess under other choices, by place",
		Caption: "The attached data of the sensitivity analysis have each choice for each place.",
	}
	sensitivityFigure = study.Text{
		ID:      "sensitivity",
		Title:   "Excess deaths {during} under other choices, in order",
		Caption: "Each line names a model and its training years.",
	}
	backtestTable = study.Text{
		ID:    "backtest",
		Title: "How often the 95% interval held in earlier years",
		Caption: "A case is one stratum in a year of {years}, predicted from the {window} years before it. " +
			"Errors and half-widths are medians, in percent of expected deaths; a lower score is better.",
	}
)
