package analysis

import (
	"fmt"
	"strings"
)

// Sex is female, male, or the total of both.
type Sex string

// The sexes, spelt as in every output.
const (
	Female    Sex = "female"
	Male      Sex = "male"
	BothSexes Sex = "total"
)

// ParseSex recognises the usual English words and letters, in any case. It
// refuses numeric codes, on which providers disagree.
func ParseSex(s string) (Sex, error) {
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "f", "female", "females", "woman", "women", "w", "weiblich", "femmes":
		return Female, nil
	case "m", "male", "males", "man", "men", "männlich", "hommes":
		return Male, nil
	case "b", "t", "both", "both sexes", "total", "all", "persons", "people", "all sex", "all sexes", "all persons", "insgesamt":
		return BothSexes, nil
	}
	return "", fmt.Errorf("%q is not a sex; write female, male or total", s)
}

// Label returns the word for a heading or a legend.
func (s Sex) Label() string {
	if s == "" {
		return ""
	}
	return strings.ToUpper(string(s[:1])) + string(s[1:])
}
