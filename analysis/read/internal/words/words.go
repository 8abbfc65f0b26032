// Package words reads the labels of tables in the languages of statistics offices: what a header
// names, and which sex, age or time a label stands for. The words themselves are in words.tsv.
package words

import (
	"cmp"
	_ "embed"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"example.org/graunt/internal/raised"
)

// Meaning is a set of the things that a word can stand for.
type Meaning uint64

// The meanings, in the order of meaningNames.
const (
	Place Meaning = 1 << iota
	Region
	Sex
	Age
	Year
	Week
	Month
	Quarter
	Day
	Date
	DeathDate
	Period
	Start
	End
	MMWR
	ISO
	Birth
	Deaths
	Population
	Exposure
	PersonYears
	PersonMonths
	PersonWeeks
	PersonDays
	January
	December
	Count
	Value
	OtherCount
	NotCount
	Average
	Cumulative
	Thousands
	Millions
	Total
	Unknown
	Female
	Male
	BothSexes
	AgeUnit
	To
	ToUnder
	Under
	OrLess
	OrMore
	Above
	OpenAge
	Filler
	Residence
	Provisional
	Code
	Indicator
	Cause
	Version
	Remark
	Personal
	// Rate is a kind of NotCount.
	Rate
	New
	Hour
	Infant
	Cohort
	Quantile
	// MonthName and Digits are words with a [Word.Number].
	MonthName
	Digits
)

var meaningNames = strings.Split("place,region,sex,age,year,week,month,quarter,day,date,death "+
	"date,period,start,end,mmwr,iso,birth,"+
	"deaths,population,exposure,person years,person months,person weeks,person "+
	"days,january,december,count,value,other count,"+
	"not count,average,cumulative,thousands,millions,total,unknown,female,male,both sexes,age unit,to,to "+
	"under,under,or less,"+
	"or more,above,open age,filler,residence,provisional,code,indicator,cause,version,remark,personal,"+
	"rate,new,hour,infant,cohort,quantile", ",")

// Word is a word, a phrase of the table, or a number.
type Word struct {
	// Text is as written.
	Text   string
	Means  Meaning
	Number int
}

// Is reports whether the word can have any of the meanings.
func (w Word) Is(m Meaning) bool { return w.Means&m != 0 }

// Phrase is a label cut into its words.
type Phrase []Word

// Has reports whether any word can have any of the meanings.
func (p Phrase) Has(m Meaning) bool {
	for _, w := range p {
		if w.Is(m) {
			return true
		}
	}
	return false
}

// Without returns the words that cannot have any of the meanings.
func (p Phrase) Without(m Meaning) Phrase {
	var rest Phrase
	for _, w := range p {
		if !w.Is(m) {
			rest = append(rest, w)
		}
	}
	return rest
}

// Names reports a phrase that has one of the meanings, and besides only fillers and the allowed ones.
func (p Phrase) Names(m, allowed Meaning) bool {
	return p.Has(m) && len(p.Without(m|allowed|Filler)) == 0
}

func (p Phrase) String() string {
	texts := make([]string, len(p))
	for i, w := range p {
		texts[i] = w.Text
	}
	return joined(texts)
}

// Meaning returns all that its words can mean.
func (p Phrase) Meaning() (means Meaning) {
	for _, w := range p {
		means |= w.Means
	}
	return means
}

// isUnspaced reports a letter of the scripts that write words without spaces between them.
func isUnspaced(r rune) bool {
	return r >= 0x3040 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) || r == 'ー'
}

func joined(texts []string) string {
	var all strings.Builder
	last := ' '
	for _, text := range texts {
		if first, _ := utf8.DecodeRuneInString(text); all.Len() > 0 && (!isUnspaced(first) || !isUnspaced(last)) {
			all.WriteByte(' ')
		}
		all.WriteString(text)
		last, _ = utf8.DecodeLastRuneInString(text)
	}
	return all.String()
}

//go:embed words.tsv
var wordsTSV string

// exactly starts a word that is known only with its accents, since without them it is another.
const exactly = "="

// dictionary has each phrase folded and without its spaces, so that "age group", "AgeGroup" and "age_group" are one.
var dictionary = sync.OnceValue(func() map[string]Word {
	meanings := map[string]Meaning{}
	for i, name := range meaningNames {
		meanings[name] = 1 << i
	}
	meanings["rate"] |= NotCount
	meanings["cohort"] |= Birth
	known := make(map[string]Word, strings.Count(wordsTSV, ","))
	_, rows, _ := strings.Cut(wordsTSV, "\n")
	for row := range strings.Lines(rows) {
		fields := strings.Split(strings.TrimSpace(row), "\t")
		month, _ := strconv.Atoi(strings.TrimPrefix(fields[0], "month "))
		for phrase := range strings.SplitSeq(fields[2], ", ") {
			key := fold(strings.Join(tokens(phrase), ""))
			if strings.HasPrefix(phrase, exactly) {
				key = phrase
			}
			word := known[key]
			if word.Means |= meanings[fields[0]]; month > 0 {
				word.Means |= MonthName
				word.Number = month
			}
			known[key] = word
		}
	}
	return known
})

var otherLetters = strings.NewReplacer("ß", "ss", "ø", "o", "æ", "ae", "ł", "l", "ð", "d", "þ", "th",
	"ı", "i", "đ", "d", "ς", "σ")

func fold(s string) string {
	s = strings.ToLower(s)
	if !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII }) {
		return s
	}
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(otherLetters.Replace(s)))
}

// Key keeps a name's letters and digits, in lower case and without accents, for comparing it with another.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if (unicode.IsLetter(r) || unicode.IsDigit(r)) && !raised.Is(r) {
			return r
		}
		return -1
	}, fold(name))
}

var signs = strings.NewReplacer("<=", "≤", ">=", "≥", "–", "-", "—", "-", "−", "-", "‐", "-", "‑", "-", "‰", "%",
	"～", "-", "〜", "-", "~", "-", "－", "-", "％", "%", "＋", "+", "≧", "≥")

// tokens cuts a label into runs of letters, runs of digits, and signs. A capital after a small letter starts a run,
// and a letter of an unspaced script is a run of its own.
func tokens(label string) []string {
	var all []string
	start, last := -1, ' '
	label = signs.Replace(label)
	for i, r := range label + " " {
		isLetter := (unicode.IsLetter(r) || unicode.Is(unicode.Mn, r)) && !raised.Is(r)
		isDigit := r >= '0' && r <= '9'
		wasDigit := last >= '0' && last <= '9'
		startsWord := unicode.IsUpper(r) && unicode.IsLower(last) || isUnspaced(r) || isUnspaced(last)
		if start >= 0 && (!isLetter && !isDigit || isDigit != wasDigit || startsWord) {
			all = append(all, label[start:i])
			start = -1
		}
		if start < 0 && (isLetter || isDigit) {
			start = i
		}
		if strings.ContainsRune("-+<>≤≥%&", r) {
			all = append(all, string(r))
		}
		last = r
	}
	return all
}

// longestPhrase is the most tokens of one phrase, with the hyphens that it may have.
const longestPhrase = 7

// Split cuts a label into words, and prefers the longest phrases that the table has.
func Split(label string) Phrase {
	const longestLabel = 400
	parts := tokens(label[:min(len(label), longestLabel)])
	folded := make([]string, len(parts))
	for i, part := range parts {
		folded[i] = cmp.Or(fold(part), part) // an accent alone folds to nothing
	}
	var phrase Phrase
	for i := 0; i < len(parts); {
		word, length := longestAt(folded[i:])
		if length == 1 && len(folded[i]) < len(parts[i]) {
			word = cmp.Or(dictionary()[exactly+strings.ToLower(parts[i])], word)
		}
		word.Text = joined(parts[i : i+length])
		phrase = append(phrase, word)
		i += length
	}
	phrase.forgetLettersOfNames()
	return phrase
}

// forgetLettersOfNames takes the meaning from an unspaced letter beside unknown ones, with which it spells a name.
func (p Phrase) forgetLettersOfNames() {
	isLetter := func(i int) bool {
		letter, size := utf8.DecodeRuneInString(p[i].Text)
		return size == len(p[i].Text) && isUnspaced(letter)
	}
	for range 2 {
		for i := 1; i < len(p); i++ {
			if isLetter(i) && isLetter(i-1) && p[i-1].Means == 0 {
				p[i].Means = 0
			}
		}
		slices.Reverse(p)
	}
}

func longestAt(parts []string) (word Word, length int) {
	word, length = dictionary()[parts[0]], 1
	if n, err := strconv.Atoi(parts[0]); err == nil {
		word.Means, word.Number = word.Means|Digits, n
	}
	key, hasLetters := parts[0], !word.Is(Digits)
	for end := 1; end < min(len(parts), longestPhrase) && parts[0] != "-"; end++ {
		if parts[end] == "-" && hasLetters {
			continue
		}
		key += parts[end]
		hasLetters = hasLetters || parts[end][0]-'0' > 9 && parts[end] != "-"
		// Single letters would spell words by chance.
		if longer, ok := dictionary()[key]; ok && (len(key) > end+1 || key == "tm" || key == "bu") {
			word, length = longer, end+1
		}
	}
	return word, length
}

// IsTotal reports a label such as Total, All ages or Insgesamt.
func IsTotal(label string) bool {
	const things = Age | Sex | BothSexes | Place | Region | Year | Week | Month | Day | Cause | AgeUnit
	return label != "" && Split(Label(label)).Names(Total, things)
}

// IsUnknown reports a label such as Unknown or Not stated.
func IsUnknown(label string) bool {
	return strings.EqualFold(label, "u") || Split(Label(label)).Names(Unknown, Age|Sex|Week|Month|Day|Date)
}

// Label returns the label of a cell that has a code before it, as "A59: 5-9" has, and any other cell as it is.
func Label(cell string) string {
	code, label, found := strings.Cut(cell, ":")
	isCode := !strings.ContainsFunc(code, func(r rune) bool { return unicode.IsLower(r) || r == ' ' })
	if label = strings.TrimSpace(label); found && isCode && label != "" &&
		(cell[len(code)+1] == ' ' || strings.ContainsFunc(label, unicode.IsLetter)) {
		return label
	}
	return cell
}

// Familiarity counts the known words of a text that are not ASCII, by which its code page can be told.
func Familiarity(text string) (count int) {
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune("\n\t;,", r) }) {
		for _, w := range Split(line) {
			if size := len(w.Text); w.Means != 0 && size > 3 && size > utf8.RuneCountInString(w.Text) {
				count++
			}
		}
	}
	return count
}
