package audit

import (
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/suggest"
)

// Role is what a column holds.
type Role string

// The roles.
const (
	Observed   Role = "observed"
	Expected   Role = "expected"
	Excess     Role = "excess" // or any other difference
	PScore     Role = "p_score"
	Ratio      Role = "ratio"
	Rate       Role = "rate"
	Percent    Role = "percent"
	Deaths     Role = "deaths" // or any other count
	Population Role = "population"
	Lower      Role = "lower"
	Upper      Role = "upper"
	PValue     Role = "p"
	Label      Role = "label"
	Ignore     Role = "ignore"

	arrows Role = "arrow"
)

// Roles returns the names that a [Column] can give.
func Roles() []string {
	var names []string
	for _, r := range []Role{Observed, Expected, Excess, PScore, Ratio,
		Rate, Percent, Deaths, Population, Lower, Upper, PValue, Label, Ignore} {
		names = append(names, string(r))
	}
	return names
}

// Column gives a role to every column with a header, which may be one line of several.
type Column struct {
	Role   Role
	Header string
}

// ParseColumn reads ROLE=HEADER.
func ParseColumn(text string) (Column, error) {
	role, header, ok := strings.Cut(text, "=")
	role = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(role)), "-", "_")
	switch {
	case !ok || strings.TrimSpace(header) == "":
		return Column{}, fmt.Errorf("%q should be ROLE=HEADER, as in expected=Baseline", text)
	case !slices.Contains(Roles(), role):
		return Column{}, fmt.Errorf("there is no role %q; %s", role, suggest.Hint(role, Roles()))
	}
	return Column{Role(role), strings.TrimSpace(header)}, nil
}

func (c Column) matches(parts []string) bool {
	isIt := func(header string) bool { return strings.EqualFold(header, c.Header) }
	return slices.ContainsFunc(parts, isIt) || isIt(strings.Join(parts, " "))
}

// unmatched returns an error for a column that no table has.
func (a *Audit) unmatched(columns []Column) error {
	var headers [][]string
	var names []string
	for _, s := range a.sheets {
		for _, header := range s.headers {
			headers, names = append(headers, header), append(names, strings.Join(header, " "))
		}
	}
	for _, c := range columns {
		if !slices.ContainsFunc(headers, c.matches) {
			return fmt.Errorf("no table has the header %q; %s", c.Header, suggest.Hint(c.Header, names))
		}
	}
	return nil
}

// meaning is what a header says.
type meaning struct {
	// role is empty if it is not known. That of a limit is its estimate's, and side is then Lower or Upper.
	role, side Role
	isRate     bool
	// isGiven says that the user named the role.
	isGiven bool
	// words are the header's, and context those that say neither role nor unit, such as a sex or a year.
	words, context string
	// lastWords are those of its last line.
	lastWords string
}

var (
	level    = lazy.Regexp(`\b(?:80|90|95|99) ?%`)
	raised   = lazy.Regexp(`\^\w+|\p{Lm}|\bn ?= ?\d[\d,]*`)
	notAWord = lazy.Regexp(`[^\pL\d/]+`)

	// The first that matches counts, as "Difference (observed − expected)" is a difference.
	roleWords = []struct {
		Role
		lazy.Pattern
	}{
		{PScore, wordsPattern(`p ?scores?|(?:percent\w*|pct|relative) (?:\w+ )?(?:excess|change|increase|difference|above)|` +
			`(?:excess|change|increase|difference)\b.*\b(?:percent\w*|pct)`)},
		{PValue, wordsPattern(`^p(?: |$)|p$|p ?val\w*|p (?:for|trend)`)},
		{arrows, wordsPattern(`arrows?`)},
		{Ignore, wordsPattern(`^(?:\w+ )?(?:se|sd|standard (?:error|deviation))$|rank|vif|z`)},
		{Ratio,
			wordsPattern(`ratios?|relative risks?|smrs?|a?rr|irr|a?hr|^a?or|or(?: ci|$)|o ?/ ?e|obs\w* ?(?:/|to) ?exp\w*`)},
		{Excess, wordsPattern(`excess|differences?|diff|changes?|variation|deficit|o e|observed (?:minus |less )?expected`)},
		{Expected, wordsPattern(`expected|exp|baseline|predicted|forecast\w*|projected|counterfactual`)},
		{Observed, wordsPattern(`observed|obs|actual|reported|registered|recorded`)},
		{Percent, wordsPattern(`percent\w*|pct|share|proportion`)},
		{Rate, rateWords},
		{Population, wordsPattern(`population|pop|person years|exposure|inhabitants`)},
		{Deaths, wordsPattern(`deaths?|n|no|number|cases|counts?`)},
		{Label, wordsPattern(`age|ages|year|period|week|month|date|sex|code|id|wave|node|group`)},
	}
	rateWords  = wordsPattern(`rates?|per \d[\d ]*k?|per (?:million|thousand)|as[md]?r|cmr`)
	lowerWords = wordsPattern(`lower|low|lo|lcl|lci|lb|ll|lwr`)
	upperWords = wordsPattern(`upper|high|hi|ucl|uci|ub|ul|upr`)
	limitWords = wordsPattern(`^(?:\w+ )?(?:lower|upper|lo|hi|[lu](?:cl|ci|b|l)|lwr|upr)(?: bound)?$|^(?:low|high)$`)
	fillers    = wordsPattern(`deaths?|mortality|number|no|n|of|the|in|all cause|` +
		`ci|ui|pi|confidence|prediction|interval|limit|bound|` +
		`estimated?|absolute|population|people|percent\w*|value|counts?`)
	totalWords = wordsPattern(`totals?|all|overall|both|combined|sum|persons`)
)

func wordsPattern(alternatives string) lazy.Pattern {
	return lazy.Regexp(`\b(?:` + alternatives + `)\b`)
}

func wordsOf(text string) string {
	text = level.ReplaceAllString(strings.ToLower(text), " ")
	text = strings.ReplaceAll(raised.ReplaceAllString(text, ""), "%", " percent ")
	return strings.TrimSpace(notAWord.ReplaceAllString(text, " "))
}

func roleOf(words string) Role {
	for _, candidate := range roleWords {
		if candidate.MatchString(words) {
			return candidate.Role
		}
	}
	return ""
}

func meaningOf(parts []string, given []Column) meaning {
	m := meaning{words: wordsOf(strings.Join(parts, " "))}
	last := ""
	if len(parts) > 0 {
		last = wordsOf(parts[len(parts)-1])
	}
	m.lastWords = last
	// Under "Excess deaths", a column "Observed" holds no excess, but a column "%" does.
	if m.role = roleOf(last); slices.Contains([]Role{"", Percent, Rate, Deaths}, m.role) {
		m.role = roleOf(m.words)
		if m.role == PValue || m.role == Label && len(parts) > 1 {
			m.role = ""
		}
	}
	m.isRate = rateWords.MatchString(m.words)
	// "High dose" and "Lower respiratory" are groups.
	isLimit := limitWords.MatchString(last) || intervalWords.MatchString(m.words) || m.role != "" && m.role != Label &&
		m.role != Percent && m.role != Deaths
	if isLower, isUpper := isLimit && lowerWords.MatchString(last), isLimit && upperWords.MatchString(last); isLower &&
		!isUpper {
		m.side = Lower
	} else if isUpper && !isLower {
		m.side = Upper
	}
	m.context = m.words
	for _, candidate := range roleWords[:len(roleWords)-1] {
		m.context = candidate.ReplaceAllString(m.context, "")
	}
	for _, words := range []lazy.Pattern{lowerWords, upperWords, fillers} {
		m.context = words.ReplaceAllString(m.context, "")
	}
	m.context = strings.Join(strings.Fields(strings.ReplaceAll(m.context, "/", " ")), " ")
	for _, c := range given {
		switch {
		case !c.matches(parts):
		case c.Role == Lower || c.Role == Upper:
			m.side, m.isGiven = c.Role, true
		default:
			m.role, m.side, m.isGiven = c.Role, "", true
			m.isRate = m.isRate || c.Role == Rate
		}
	}
	return m
}
