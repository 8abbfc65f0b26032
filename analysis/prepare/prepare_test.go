package prepare_test

import (
	"errors"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/prepare"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func TestTheReleasedNamesStillNarrowAndRefuse(t *testing.T) {
	s := testenv.Must(prepare.Read(read.Input{Name: "deaths.csv", Content: demo.AnnualTable("XAA")}))
	years := analysis.Years{First: 2015, Last: 2020}
	old := testenv.Must(s.Finest(prepare.Selection{Sexes: []string{"female"}, Age: "85+"}, years))
	if first := old.Series[0]; first.Sex != analysis.Female || first.Age.From != 85 {
		t.Errorf("got %v", old)
	}
	_, errSex := s.Finest(prepare.Selection{Sexes: []string{"other"}}, years)
	_, _, errBy := prepare.By{Names: []string{"plce"}}.Parts(s.Deaths)
	for _, err := range []error{errSex, errBy} {
		if !errors.As(err, new(prepare.ChoiceError)) {
			t.Errorf("%v is no ChoiceError", err)
		}
	}
}
