package villani

import "example.org/graunt/analysis/study"

// The words of the exhibits. Each {name} is filled in by the code that makes the exhibit.
var (
	table1 = study.Text{
		ID:    "1",
		Title: "Standardised mortality ratios for COVID-19",
		Caption: "The standard is {reference}, which is set to 1. The first wave ends on {first}, " +
			"and the later waves " +
			"on {end}.",
	}
	table2 = study.Text{
		ID:    "2",
		Title: "Correlations of the SMRs with each indicator",
		Caption: "Spearman's rho on the places that have both values, with rho ± 1.96 bootstrap standard errors. " +
			"The difference is tested by Fisher's z.",
	}
	tableS1 = study.Text{
		ID:    "S1",
		Title: "The indicators",
	}
	tableS2 = study.Text{
		ID:    "S2",
		Title: "Traits of each place and its health system",
	}
	tableS3 = study.Text{
		ID:    "S3",
		Title: "The response to the pandemic in each wave",
	}
	tableS4 = study.Text{
		ID:      "S4",
		Title:   "Deaths and SMRs at ages {ages} and at all ages",
		Caption: "The counts of deaths are inputs.",
	}
	pairedDifferences = study.Text{
		ID:      "paired-differences",
		Title:   "The change in each correlation, with the waves paired",
		Caption: "Rho in the later waves less that in the first. Each resample of places serves for both waves.",
	}
	splitStability = study.Text{
		ID:    "split-stability",
		Title: "How often each split recurs",
		Caption: "The percentage of trees, each grown on a resample of the places, that split on an indicator. " +
			"The " +
			"candidates are held fixed, so the trees are less stable still.",
	}
)

const (
	treeCaption = "Each box gives the mean SMR of its places. The indicators with p ≤ %g could split: %s."
	missedSplit = "Villani et al.'s second split is on health expenditure above 9%%. " +
		"Its p is %s here, so it is no candidate. " +
		"The split also needs Finland ranked above Malta, and both are printed as 9.0."
	withIntervals  = " In brackets are exact Poisson 95% intervals; † marks one that holds 1."
	scatterCaption = "Spearman's rho is {rho} (p {p}) over {n} places. " +
		"The dashed lines mark the standard, {reference}."
)
