// Package stats holds small descriptive statistics. The models are in its
// subpackages. None of them knows anything of mortality.
package stats
