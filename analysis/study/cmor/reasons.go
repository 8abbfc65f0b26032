package cmor

import "example.org/graunt/analysis/verify"

func differs(pattern, text string) verify.Reason {
	return verify.Reason{Verdict: verify.Differs, Pattern: pattern, Text: text}
}

func lacks(pattern, text string) verify.Reason {
	return verify.Reason{Verdict: verify.NoData, Pattern: pattern, Text: text}
}

const notAtHand = "weekly deaths by age are not at hand for seven of the paper's countries"

var reasons = []verify.Reason{
	lacks(`\S+ (BRA|CYP|GEO|KAZ|MUS|PER|UKR) `, notAtHand),
	lacks(`text (methods: completeness|results: \w+ weeks)`, notAtHand),
	lacks(`table:S1[01] `, "the public age groups of this country do not divide at this age"),
	lacks(`(table:S[7-9]|text) `, "the public weekly deaths of this country lack the sexes"),

	differs(`table:[12] |table:S3 incidence highest`,
		"absent countries, and likely more: the paper's top incidence fits the UK's "+
			"cases over Northern Ireland's population. That would bring the 2021 model nearer, "+
			"and turn stringency's sign. It is not proven"),
	differs(`table:S3 (incidence|stringency|vaccinated) `,
		"probably the absent countries, over which the printed range runs too"),
	differs(`table:S3 `,
		"perhaps that Table S12 prints means of two years, and the range is of single ones; this is a guess"),
	differs(`table:S1[01] (ESP|GRC) 0-64`, "the printed rates match a division by the population under 15"),
	differs(`table:S10 BEL 0-64`, "the printed rates match the ages 45–64"),
	differs(`table:S11 BEL 0-64`, "the printed rates match the deaths under 65 over the population of 45–64"),
	differs(`table:S11 POL 0-69`, "the printed numbers match the computed ones in another order of columns"),
	differs(`table:S6 NOR `, "these limits are part of their row's conflict"),
	differs(`table:S11 EST (0-69|70\+)`, "an error in the paper: these rates imply 16,295 deaths, "+
		"and those divided at 65 imply 18,416, as do the data"),
	differs(`table:S[78] GB-EAW male|table:S9 GB-EAW`,
		"an error in the paper: its total, its women and the men's expected rate "+
			"match in 2020, and the men's observed rate is 578.5, not 604.7"),
	differs(`\S+ AUT `,
		"the weekly file omits deaths abroad (89,880 against 91,598 in 2020); scaled to the annual deaths, "+
			"2020 gives the printed rate within 0.1"),
	differs(`\S+ ITA `, "probably other data: the paper's source for Italy is not public"),
	differs(`\S+ ISR `, "perhaps the population: divided at 65, "+
		"the younger match within 1.1% and the older are 5% low. This is only a lead"),
	differs(`table:S[7-9] GRC `, "perhaps the population by sex. This is only a lead"),
	differs(`\S+ FRA `, "perhaps the 4,320 deaths of 2021 that lack an age. This is only a lead"),
	differs(`table:S\d+ \S+ .*arrow|text \S+ 20\d\d (men|women)`,
		"probably the revised data, which take a value near a threshold across it"),
}
