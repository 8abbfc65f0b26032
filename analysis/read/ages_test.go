package read_test

import (
	"testing"

	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func TestBareAgesStartTheGroupsOfTheirOwnPlace(t *testing.T) {
	const file = "place,year,age,deaths\n" +
		"Malta,2020,0,9\nMalta,2020,45,20\nMalta,2020,85,70\n" +
		"Italy,2020,0,90\nItaly,2020,15,95\nItaly,2020,45,200\nItaly,2020,65,700\n"
	table := testenv.Must(read.Parse(read.Input{Name: "deaths.csv", Content: []byte(file)}))
	if got := table.Only("MLT").Ages().Label(); got != "0–44, 45–84, ≥85" {
		t.Errorf("Malta's ages are %s", got)
	}
}
