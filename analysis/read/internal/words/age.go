package words

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/internal/lazy"
)

// AgeLabel is one label of a column of ages.
type AgeLabel struct {
	Group analysis.AgeGroup
	OK    bool
	// IsBare says that the label is a number and nothing else.
	IsBare bool
	// IsPart says that the label is in days, weeks or months, and with others makes up its group.
	// IsWithin says instead that another label has its deaths already.
	IsPart, IsWithin bool
	form             ageForm
	// from and to are the years of a part.
	from, to float64
}

type ageForm uint8

const (
	// inclusive is a range such as 30-35, whose end the column may show to be left out.
	inclusive ageForm = iota + 1
	// above is one such as "over 90", which may or may not hold 90.
	above
	// open is the group after the column's last, whatever that is.
	open
)

const oldest = 130

// markers are the words that make a range of an age's numbers.
const markers = To | ToUnder | Under | OrLess | OrMore | Above

var (
	nines       = lazy.Regexp(`(\d)[.,]9+\b`)
	decimalAge  = lazy.Regexp(`^(\d+)[.,]\d+$`)
	inBrackets  = lazy.Regexp(`(?i)^([\[(\]]) ?(-?[\d.]+|-inf) ?[,;-] ?([\d.]+(?:e\+?\d+)?|\+?inf) ?([\])\[])$`)
	parentheses = lazy.Regexp(`\s*[(\[]([^()\[\]]*)[)\]]`)
)

// ParseAge reads one label on its own.
func ParseAge(label string) AgeLabel {
	label = Label(label)
	if from, isOpen := strings.CutSuffix(label, "_"); isOpen {
		label = from + "+" // 95_ is to 90_94 as 95- is to 90-94
	}
	if m := inBrackets.FindStringSubmatch(label); m != nil {
		return bracketed(m)
	}
	phrase := Split(nines.ReplaceAllString(parentheses.ReplaceAllString(label, ""), "$1"))
	switch {
	case label == "" || decimalAge.MatchString(label) && !strings.HasSuffix(label, "0"):
		return AgeLabel{}
	case decimalAge.MatchString(label):
		phrase = phrase[:1]
	case phrase.Names(Total, Age|AgeUnit):
		return AgeLabel{Group: analysis.AllAges, OK: true}
	case IsUnknown(label):
		return AgeLabel{Group: analysis.UnknownAge, OK: true}
	case phrase.Names(Infant, Age) && !strings.ContainsAny(label, "<("):
		return AgeLabel{Group: analysis.AgeGroup{To: 1}, OK: true}
	case phrase.Names(OpenAge, Age|AgeUnit):
		return AgeLabel{OK: true, form: open}
	}
	age := AgeOf(phrase)
	// A group may be named in words, as in "Children (0-14)".
	if m := parentheses.FindStringSubmatch(label); !age.OK && m != nil && !phrase.Has(Digits|Deaths|NotCount|Male|Female) {
		if inner := AgeOf(Split(m[1])); !inner.IsBare {
			return inner
		}
	}
	return age
}

// bracketed reads the intervals of R and pandas, such as [15,65) or (14.0, 64.0], as the whole years in them.
func bracketed(m []string) AgeLabel {
	from, errFrom := strconv.ParseFloat(m[2], 64)
	to, errTo := strconv.ParseFloat(m[3], 64)
	if errFrom != nil || errTo != nil || from > oldest {
		return AgeLabel{}
	}
	const noEnd = 115 // nearly nobody is older, so the author meant an open group
	group := analysis.AgeGroup{From: int(math.Ceil(max(from, 0))), To: int(math.Ceil(min(to, noEnd)))}
	if m[1] != "[" && from > 0 && from == math.Trunc(from) {
		group.From++
	}
	if to >= noEnd {
		group.To = analysis.OpenEnd
	} else if m[4] == "]" && to == math.Trunc(to) {
		group.To++
	}
	return AgeLabel{Group: group, OK: group.From < group.To}
}

// AgeOf reads the words of one age group.
func AgeOf(phrase Phrase) AgeLabel {
	if phrase.Has(Hour | Day | Week | Month) {
		return partOfYear(phrase)
	}
	var numbers []int
	var before, between, after Meaning
	for _, w := range phrase {
		switch {
		case w.Is(Digits):
			numbers = append(numbers, w.Number)
		case strings.EqualFold(w.Text, "un") || strings.EqualFold(w.Text, "one"):
			numbers = append(numbers, 1)
		case !w.Is(markers | Age | AgeUnit | Filler):
			return AgeLabel{}
		case len(numbers) == 0:
			before |= w.Means
		case len(numbers) == 1:
			between |= w.Means
		default:
			after |= w.Means
		}
	}
	if len(numbers) == 0 || len(numbers) > 2 ||
		slices.Max(numbers) > oldest && slices.Max(numbers) != analysis.OpenEnd {
		return AgeLabel{}
	}
	from, around := numbers[0], before|between
	label := AgeLabel{Group: analysis.AgeGroup{From: from, To: from + 1}, IsBare: len(phrase) == 1}
	switch last := phrase[len(phrase)-1]; {
	case len(numbers) == 2 && (numbers[1] == analysis.OpenEnd || after&OrMore != 0):
		label.Group.To = analysis.OpenEnd
	case len(numbers) == 2 && (between&(ToUnder|Under) != 0 || after&Under != 0):
		label.Group.To = numbers[1]
	case len(numbers) == 2:
		label.Group.To, label.form = numbers[1]+1, inclusive
	case around&OrMore != 0 || between&Above != 0 || last.Text == "-":
		label.Group.To = analysis.OpenEnd
	case before&Above != 0:
		label.Group, label.form = analysis.AgeGroup{From: from + 1, To: analysis.OpenEnd}, above
	case before&(Under|ToUnder) != 0, between&Under != 0 && before&To == 0:
		label.Group = analysis.AgeGroup{To: from}
	case between&OrLess != 0 || before&OrLess != 0 && before&Filler == 0 || isUpTo(phrase[0]):
		label.Group = analysis.AgeGroup{To: from + 1}
	}
	label.OK = label.Group.From < label.Group.To && from <= oldest
	return label
}

// isUpTo knows the first word of "bis 14" and "hasta 14". One letter is a code's, as in A15.
func isUpTo(w Word) bool { return w.Is(To|OrLess) && len(w.Text) > 2 || w.Text == "≤" }

// Ages reads the labels of one column, which settle what one alone leaves open:
// 0-30, 30-35, 35-40 leave out their ends, and "over 90" after 85-89 holds 90.
func Ages(labels []string) []AgeLabel {
	ages := make([]AgeLabel, len(labels))
	starts := map[int]bool{}
	for i, label := range InOneLanguage(labels) {
		if ages[i] = ParseAge(label); ages[i].OK && ages[i].form != open && !ages[i].IsPart {
			starts[ages[i].Group.From] = true
		}
	}
	var shared, apart int
	for _, a := range ages {
		if a.OK && a.form == inclusive && starts[a.Group.To] {
			apart++
		} else if a.OK && a.form == inclusive && starts[a.Group.To-1] && a.Group.Width() > 1 {
			shared++
		}
	}
	ends, last := map[int]bool{}, 0
	for i := range ages {
		a := &ages[i]
		if a.form == inclusive && shared >= 2 && shared > 2*apart && a.Group.Width() > 1 {
			a.Group.To--
		}
		if a.OK && !a.Group.IsOpen() {
			ends[a.Group.To], last = true, max(last, a.Group.To)
		}
	}
	for i := range ages {
		switch a := &ages[i]; {
		case a.form == open:
			a.Group = analysis.AgeGroup{From: last, To: analysis.OpenEnd}
		case a.form == above && !ends[a.Group.From]:
			a.Group.From--
		}
	}
	joinParts(ages, starts)
	return ages
}

// AgeError says why a label is no age, and knows the commonest cause.
func AgeError(label string) error {
	parts, named := dateParts(label)
	switch {
	case label == "":
		return errors.New("the age is missing; give it in every row, or write unknown or total")
	case len(parts) == 3 || len(parts) == 2 && named >= 0 || len(parts) == 1 && parts[0] > 20000:
		return fmt.Errorf("%s is a date: a spreadsheet has turned an age group such as 1-4 into it; "+
			"format the column as text, and type or import the ages again", cells.Quote(label))
	}
	return fmt.Errorf("%s is not an age group; write 0, 1-4, 85+ or total", cells.Quote(label))
}

// AreStartsOfGroups reports ages that are all single years from 0 into old age, such as 0, 1, 5, …, 85.
// Each then stands for the ages up to the next, and the last for all above it.
func AreStartsOfGroups(ages analysis.AgeScale) bool {
	isWide := func(g analysis.AgeGroup) bool { return g.Width() != 1 }
	if len(ages) < 3 || ages[0].From != 0 || slices.ContainsFunc(ages, isWide) {
		return false
	}
	last := ages[len(ages)-1]
	isSingleYears := len(ages) == last.To
	return last.From >= 85 || last.From >= 65 && !isSingleYears
}
