package analysis

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/internal/lazy"
)

var yearsPattern = lazy.Regexp(`^(\d{4})(?: *[-–:] *(\d{4}))?$`)

// ParseYears reads 2020 or 2015-2019.
func ParseYears(s string) (Years, error) {
	if m := yearsPattern.FindStringSubmatch(strings.TrimSpace(s)); m != nil {
		first, _ := strconv.Atoi(m[1])
		if last, _ := strconv.Atoi(cmp.Or(m[2], m[1])); first <= last {
			return Years{first, last}, nil
		}
	}
	return Years{}, fmt.Errorf("%q is not a span of years; write 2020 or 2015-2019", s)
}

// MarshalText writes 2020 or 2015-2019.
func (y Years) MarshalText() ([]byte, error) {
	return []byte(strings.Replace(y.String(), "–", "-", 1)), nil
}

// UnmarshalText is [ParseYears].
func (y *Years) UnmarshalText(text []byte) (err error) {
	*y, err = ParseYears(string(text))
	return err
}

// MarshalText is [AgeGroup.String].
func (g AgeGroup) MarshalText() ([]byte, error) { return []byte(g.String()), nil }

// UnmarshalText is [ParseAge].
func (g *AgeGroup) UnmarshalText(text []byte) (err error) {
	*g, err = ParseAge(string(text))
	return err
}

// MarshalText is [DateRange.String].
func (r DateRange) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads 2016-12-01 to 2017-04-30.
func (r *DateRange) UnmarshalText(text []byte) error {
	from, to, _ := strings.Cut(string(text), " to ")
	first, errFirst := time.Parse(time.DateOnly, strings.TrimSpace(from))
	last, errLast := time.Parse(time.DateOnly, strings.TrimSpace(to))
	if errFirst != nil || errLast != nil || last.Before(first) {
		return fmt.Errorf("%q is not a range of dates; write 2016-12-01 to 2017-04-30", text)
	}
	*r = DateRange{first, last}
	return nil
}

// UnmarshalText is [ParsePlace], but takes any other name as a place that stands for itself.
func (p *Place) UnmarshalText(text []byte) error {
	place, err := ParsePlace(string(text))
	if *p = place; err != nil {
		*p = Place(strings.TrimSpace(string(text)))
	}
	return nil
}

// CompareLabels orders labels as a reader would: without regard to letter case, and 2 before 10.
func CompareLabels(a, b string) int {
	padded := func(label string) string {
		return digitRuns.ReplaceAllStringFunc(strings.ToLower(label), func(run string) string {
			return fmt.Sprintf("%020s", run)
		})
	}
	return cmp.Or(cmp.Compare(padded(a), padded(b)), cmp.Compare(a, b))
}

var digitRuns = lazy.Regexp(`\d+`)
