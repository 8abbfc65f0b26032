package audit

import (
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
)

// This file says what a table's own words state about a cell.

var (
	percentWords = wordsPattern(`percent\w*|pct|proportions?`)
	medianWords  = wordsPattern(`medians?|iqr|interquartile|quartiles?|q1|percentiles?`)
	// averageWords name what is no count, and so is never added up.
	averageWords = wordsPattern(`means?|averages?|medians?|sd|se|sem|standard (?:deviations?|errors?)|iqr|interquartile|` +
		`range|min|max|minimum|maximum`)
	// adjustedWords name what does not follow from the printed counts.
	adjustedWords = wordsPattern(`adjust\w*|a[ohr]r|weighted|standardi[sz]ed|as[md]?r|std|imputed|multivari\w+|` +
		`kaplan|km|actuarial|cumulative|survival|hazard|hr|model\w*|estimated?|predicted`)
	missingWords = wordsPattern(`missing|denominators?|(?:not |un)available|` +
		`available (?:data|for)|data (?:\w+ )?available|` +
		`not (?:recorded|reported)|excluded?|excluding|respondents|valid`)
	ratioWords = wordsPattern(`ratios?|odds|relative risks?|a?(?:or|rr|hr|irr|pr|mrr|smr|sir)s?|expβ|exp b`)
	// "or" in a sentence names no ratio, so prose needs one of these.
	ratioPhrase     = wordsPattern(`ratios?|relative risks?`)
	differenceWords = wordsPattern(`differences?|diff|changes?|excess|effects?|` +
		`coefficients?|β|beta|rd|arr|md|smd|wmd|slope`)
	confidenceWords = wordsPattern(`cis?|95ci|ui|pi|cri|ic|confidence|credible|uncertainty|prediction interval`)
)

// wordsAt returns the words that concern a cell, the nearest first: its row's, those of the rows that head that, and its
// column's.
func (s *sheet) wordsAt(c *column, i int) []string {
	r := s.rows[i]
	return []string{r.words, r.above, c.words}
}

// says reports whether a cell's stub or header has some words.
func (s *sheet) says(c *column, i int, words lazy.Pattern) bool {
	return slices.ContainsFunc(s.wordsAt(c, i), words.MatchString)
}

// ground is how a meaning is known.
type ground int

const (
	denied ground = iota
	assumed
	known
)

// weigh goes from the nearest words to the caption and the footnotes. The first that name a meaning or its rival decide,
// and if they name both, the meaning is only assumed.
func (s *sheet) weigh(c *column, i int, meaning, rival lazy.Pattern) ground {
	all := append(s.wordsAt(c, i), s.around)
	for k, words := range all {
		isMeant, isRival := meaning.MatchString(words), rival.MatchString(words)
		switch {
		case isMeant && !isRival:
			return known
		case isRival && !isMeant && k != 1 && k < len(all)-1: // it is not sure how far down a heading reaches
			return denied
		case isRival:
			return assumed
		}
	}
	return assumed
}

const countText = `(\d{1,3}(?:[, ]\d{3})+|\d+)`

var (
	sizeText = lazy.Regexp(`\b(?:n|no\.?|total) ?[=:] ?` + countText + `\b|[(\[]` + countText +
		`(?: (?:patients|participants|subjects|cases|women|men|children))?[)\]]`)
	anyCount = lazy.Regexp(`\b` + countText + `\b`)
)

func countsIn(text string, pattern lazy.Pattern) (counts []float64) {
	for _, m := range pattern().FindAllStringSubmatch(bare(text), -1) {
		digits := groupMarks.Replace(strings.Join(m[1:], ""))
		if x, err := strconv.ParseFloat(digits, 64); err == nil && x > 0 {
			counts = append(counts, x)
		}
	}
	return counts
}

var groupMarks = strings.NewReplacer(",", "", " ", "")

// size returns the N that a column's header gives, or zero.
func (c *column) size() float64 {
	if len(c.sizes) == 0 {
		return 0
	}
	return c.sizes[len(c.sizes)-1]
}
