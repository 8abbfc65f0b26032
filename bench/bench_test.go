// Package bench holds Graunt's side of the comparisons with R that the script run makes.
package bench

import (
	"bytes"
	"math"
	"os"
	"testing"

	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/read/rdata"
	"example.org/graunt/analysis/stats/bootstrap"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/glm"
	"example.org/graunt/analysis/stats/mixed"
	"example.org/graunt/analysis/stats/rank"
	"example.org/graunt/analysis/stats/spline"
	"example.org/graunt/internal/testenv"
)

// noise gives the same fixed, irregular numbers as in rival.R.
func noise(i int) float64 { return math.Sin(float64(i * i)) }

func column(n int, value func(i int) float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = value(i + 1)
	}
	return x
}

func BenchmarkLoad(b *testing.B) {
	path := testenv.Data(b, "stmf/input-2023-02.rds")
	for b.Loop() {
		testenv.Must(rdata.Read(bytes.NewReader(testenv.Must(os.ReadFile(path)))))
	}
}

func BenchmarkTable(b *testing.B) {
	path := testenv.Data(b, "stmf/input-2023-02.rds")
	for b.Loop() {
		testenv.Must(read.Parse(testenv.Must(read.Load(path))))
	}
}

func BenchmarkBootstrap(b *testing.B) {
	x, y := column(31, noise), column(31, func(i int) float64 { return noise(i) + noise(i+31) })
	for b.Loop() {
		bootstrap.Run(len(x), bootstrap.Options{Draws: 2000}, rank.NewPairs(x, y).Rho)
	}
}

func BenchmarkMixed(b *testing.B) {
	first, second := design.Variable("a", column(1000, noise)), design.Variable("b", column(1000, func(i int) float64 { return noise(i + 1000) }))
	y, groups := column(1000, func(i int) float64 { return noise(i) + noise(i%20) + noise(i+2000) }), column(1000, func(i int) float64 { return float64(i % 20) })
	for b.Loop() {
		frame := testenv.Must(design.New(y, first, second, design.Interaction(first, second)))
		testenv.Must(mixed.New(frame, groups))
	}
}

func BenchmarkSpline(b *testing.B) {
	x := column(260, func(i int) float64 { return float64(i) })
	y := column(260, func(i int) float64 { return math.Round(500 + 60*math.Cos(float64(i)/8.3) + 30*noise(i)) })
	for b.Loop() {
		testenv.Must(glm.Model{Family: glm.Poisson, X: testenv.Must(spline.EvenNatural(1, 260, 60)).Matrix(x), Y: y}.Fit())
	}
}
