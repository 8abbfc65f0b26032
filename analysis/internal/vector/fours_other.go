//go:build !amd64

package vector

var hasAssembly = false

const noAssembly = "vector: this processor has no assembly"

func addScaledFours(_, _ *float64, _ float64, _ int)                         { panic(noAssembly) }
func weightedDotsFours(_ *[4]float64, _, _ *float64, _ *[4][]float64, _ int) { panic(noAssembly) }
func updateFours(*Poisson, int) (sum, largest float64)                       { panic(noAssembly) }
