package analysis

// Inexact is a count of deaths that a file gives only within limits. If it is suppressed, its point is missing.
// Otherwise it is an estimate, such as a nowcast, and the limits are its 95% interval.
type Inexact struct {
	Stratum
	Time
	// Upper is NaN if a suppressed count's mark states no limit.
	Lower, Upper float64
	IsSuppressed bool
}
