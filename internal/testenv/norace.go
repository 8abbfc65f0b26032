//go:build !race

package testenv

// IsRaced says that the race detector is on, which makes long computations ten times as slow.
const IsRaced = false
