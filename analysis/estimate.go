package analysis

import "math"

// Z95 is the standard normal quantile of a two-sided 95% interval.
const Z95 = 1.959963984540054

// Estimate is a value with its 95% interval.
type Estimate struct {
	Value, Lower, Upper float64
}

// NormalEstimate returns value ± 1.96 standard errors.
func NormalEstimate(value, standardError float64) Estimate {
	return Estimate{value, value - Z95*standardError, value + Z95*standardError}
}

// MissingEstimate returns an estimate of which nothing is known.
func MissingEstimate() Estimate { return Estimate{math.NaN(), math.NaN(), math.NaN()} }

// Times returns the estimate multiplied by a positive factor, to change its unit.
func (e Estimate) Times(factor float64) Estimate {
	return Estimate{e.Value * factor, e.Lower * factor, e.Upper * factor}
}

// SubtractedFrom returns a fixed value less the estimate.
func (e Estimate) SubtractedFrom(value float64) Estimate {
	return Estimate{value - e.Value, value - e.Upper, value - e.Lower}
}

// Covers reports whether x lies in the interval.
func (e Estimate) Covers(x float64) bool { return e.Lower <= x && x <= e.Upper }
