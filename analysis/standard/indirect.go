package standard

import (
	"cmp"
	"fmt"
	"math"

	"example.org/graunt/analysis"
)

// CountInterval names a 95% interval for a Poisson count. The empty value is [Exact].
type CountInterval string

// The intervals for a count.
const (
	// Exact is Garwood's, from the gamma distribution.
	Exact CountInterval = "exact"
	// Byar is a cube-root approximation. Below ten deaths, where it is poor, the exact interval stands in.
	Byar CountInterval = "byar"
)

// Validate reports a name that is no interval.
func (i CountInterval) Validate() error {
	if i = cmp.Or(i, Exact); i != Exact && i != Byar {
		return fmt.Errorf("%q is not an interval for an SMR; choose %s or %s", i, Exact, Byar)
	}
	return nil
}

func (i CountInterval) around(deaths float64) analysis.Estimate {
	if i != Byar || deaths < 10 {
		return gammaRate(deaths, deaths, 1, 1).Estimate
	}
	limit := func(d, z float64) float64 { return d * math.Pow(1-1/(9*d)+z/(3*math.Sqrt(d)), 3) }
	return analysis.Estimate{Value: deaths, Lower: limit(deaths, -analysis.Z95), Upper: limit(deaths+1, analysis.Z95)}
}

// SMR is a standardised mortality ratio: observed over expected deaths.
type SMR struct {
	analysis.Estimate
	Observed, Expected float64
}

// NewSMR returns the ratio, with the expected deaths taken as free of error. It
// is missing if either number is, or if no deaths are expected.
func NewSMR(observed, expected float64, interval CountInterval) SMR {
	if !(observed >= 0 && expected > 0) {
		return SMR{analysis.MissingEstimate(), observed, expected}
	}
	return SMR{interval.around(observed).Times(1 / expected), observed, expected}
}

// Expected returns the deaths that people would have at the reference's rates.
// Their own deaths are not needed. Where the two have different age groups, both
// are summed to the narrowest that they share.
func Expected(people, reference analysis.Counts) (float64, error) {
	if len(people) == 0 {
		return math.NaN(), fmt.Errorf("there is no population by age")
	}
	shared := sharedAges(people.Ages(), reference.Ages())
	if len(shared) == 0 || shared[len(shared)-1].To != people[len(people)-1].Age.To || shared[0] == analysis.AllAges {
		return math.NaN(), fmt.Errorf("the ages (%s) cannot be matched with the reference's (%s)", people.Ages().Label(), reference.Ages().Label())
	}
	people, err := people.Regroup(shared)
	if err != nil {
		return math.NaN(), err
	}
	reference, err = reference.Regroup(shared)
	var expected float64
	for i, c := range reference {
		if people[i].Exposure != 0 {
			expected += c.Rate() * people[i].Exposure
		}
	}
	return expected, err
}
