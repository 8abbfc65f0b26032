package islamlife

import "example.org/graunt/analysis/study"

// The words of the exhibits. Each {name} is filled in by the code that makes the exhibit.
var (
	tableS1 = study.Text{
		ID:      "S1",
		Title:   "The data behind each place's results",
		Caption: "The forecast ends its training where the configuration or the annual files end, whichever is first.",
	}
	tableS2 = study.Text{
		ID:      "S2",
		Title:   "Observed and expected life expectancy in {year}",
		Caption: "Years, at age {age}. " + independentAges,
	}
	tableS3 = study.Text{
		ID:      "S3",
		Title:   "Observed and expected years of life lost in {year}",
		Caption: "Per 100,000 people, to three digits. " + independentAges,
	}
	tableS4 = study.Text{
		ID:    "S4",
		Title: "Excess years of life lost in {year}, by age",
		Caption: "Observed less expected, per 100,000 people of the same age, with the interval below. " +
			independentAges + " " +
			"Places are in order of the first column.",
	}
	panelI = study.Text{
		ID:    "panel-I",
		Title: "Panel I. How ignoring a trend misleads",
		Caption: "Three baselines for the last year. A rate that lies between the continued trend and another " +
			"baseline " +
			"looks like an excess by one and a deficit by the other.",
	}
	figureS1 = study.Text{
		ID:    "S1",
		Title: "Life expectancy in {year} after pooling and redistributing the youngest and oldest ages",
		Caption: "For the places whose weekly deaths give infants apart, deaths were pooled at 0–4 and from 90, " +
			"and " +
			"split again by the forecast. Lines show the change in life expectancy at each age.",
	}
	figureS2 = study.Text{
		ID:    "S2",
		Title: "Life expectancy in {year} after pooling and redistributing deaths on coarse age scales",
		Caption: "The weekly deaths of the {countries} places with five-year groups were pooled to each scale and " +
			"split again. Each box holds those places, by sex and in total; whiskers reach to 1.5 times the " +
			"interquartile range.",
	}
	figureS3 = study.Text{
		ID:      "S3",
		Title:   "Life expectancy, {years}",
		Caption: "The vertical scale differs between panels. A gap in a line is a year that the annual files lack.",
	}
	figureS4 = study.Text{
		ID:      "S4{part}",
		Title:   "Years of life lost by age, {years}, {sex}",
		Caption: "Each band is divided by its own population.",
	}
	decomposition = study.Text{
		ID:    "decomposition",
		Title: "The ages behind the change in life expectancy in {year}",
		Caption: "Arriaga's decomposition. Each step is one age group, and a sex's steps add up to its difference in " +
			"Table S2.",
	}
	soundIntervals = study.Text{
		ID:    "sound-intervals",
		Title: "Changes in {year}, with independent ages and with the model's own intervals",
		Caption: "Observed less expected, with 95% intervals. A dagger marks a change that only the first interval " +
			"sets apart from zero.",
	}
)

const independentAges = "The 95% intervals draw each age independently, and are too narrow."

// text fills in the configuration's years.
func (s *Study) text(t study.Text) study.Text {
	return t.With("year", s.config.Year).With("years", s.config.years())
}
