package demo_test

import (
	"fmt"
	"reflect"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/internal/testenv"
)

func TestSimulationIsRepeatable(t *testing.T) {
	if first, second := demo.Annual(), demo.Annual(); !reflect.DeepEqual(first, second) {
		t.Error("two runs differ")
	}
}

func TestWeeklyAndAnnualDataDescribeTheSameWorld(t *testing.T) {
	year := analysis.Selection{Years: analysis.Year(2019)}
	annual := demo.Annual().Select(year).Regroup(analysis.OpenScale(0))
	for i, s := range demo.Weekly().Select(year).Regroup(analysis.OpenScale(0)).Series {
		deaths, people := s.Total()
		testenv.Near(t, s.String()+" deaths", deaths, annual.Series[i].Points[0].Deaths, 0.04)
		testenv.Near(t, s.String()+" population", people, annual.Series[i].Points[0].Population, 0.001)
	}
}

func ExamplePlaces() {
	fmt.Println(demo.Places()[0], demo.Places()[0].Name())
	// Output: XAA Aldermark
}
