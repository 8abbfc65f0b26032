package words

import (
	"slices"
	"strings"

	"example.org/graunt/analysis"
)

// UnknownSex is that of deaths whose sex was not recorded.
const UnknownSex analysis.Sex = "unknown"

// otherSexes have no stratum of their own, and count in the total as the unknown sex does.
var otherSexes = strings.Fields("other divers diverse nonbinary intersex otro autre")

// Sexes reads the labels of one column. One that is no sex gives the empty value.
// The column settles a letter: M beside H is mujer, and V beside M is vrouw unless the header is Spanish.
func Sexes(labels []string, header string) []analysis.Sex {
	has := func(letter string) bool {
		return slices.ContainsFunc(labels, func(label string) bool { return strings.EqualFold(Label(label), letter) })
	}
	letters := map[string]analysis.Sex{
		"m": analysis.Male, "h": analysis.Male, "f": analysis.Female,
		"w": analysis.Female, "k": analysis.Female, "v": analysis.Female,
		"t": analysis.BothSexes, "b": analysis.BothSexes, "p": analysis.BothSexes,
	}
	if isSpanish := strings.Contains(fold(header), "sexo"); has("h") && !has("f") || has("v") && isSpanish {
		letters["m"], letters["v"] = analysis.Female, analysis.Male
	}
	letters["м"], letters["ч"], letters["ж"] = analysis.Male, analysis.Male, analysis.Female
	letters["z"], letters["ž"] = analysis.Female, analysis.Female
	sexes := make([]analysis.Sex, len(labels))
	for i, label := range InOneLanguage(labels) {
		label = Label(label)
		if sexes[i] = letters[strings.ToLower(label)]; sexes[i] != "" {
			continue
		}
		const around = Sex | Digits | Total
		switch phrase := Split(label); {
		case phrase.Names(BothSexes, around), phrase.Names(Total, Sex),
			phrase.Has(Female) && phrase.Names(Male, Female|Total):
			sexes[i] = analysis.BothSexes
		case phrase.Names(Female, around):
			sexes[i] = analysis.Female
		case phrase.Names(Male, around):
			sexes[i] = analysis.Male
		case IsUnknown(label), slices.Contains(otherSexes, Key(label)):
			sexes[i] = UnknownSex
		}
	}
	return sexes
}
