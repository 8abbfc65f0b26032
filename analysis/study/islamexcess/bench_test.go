package islamexcess_test

import (
	"testing"

	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/islamexcess"
	"example.org/graunt/internal/testenv"
)

func BenchmarkSupplement(b *testing.B) {
	dir := testenv.Data(b, "")
	for b.Loop() {
		testenv.Must(islamexcess.Definition().Build(study.Folder(dir)))
	}
}
