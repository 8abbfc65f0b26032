package vector

import "golang.org/x/sys/cpu"

var hasAssembly = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Each function takes the first n rows, where n is a positive multiple of four.

//go:noescape
func addScaledFours(sums, x *float64, scale float64, n int)

//go:noescape
func weightedDotsFours(sums *[4]float64, w, x *float64, ys *[4][]float64, n int)

// updateFours returns half the deviance, and the largest size of Eta.
//
//go:noescape
func updateFours(p *Poisson, n int) (sum, largest float64)
