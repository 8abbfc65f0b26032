package ledger_test

import (
	"fmt"
	"testing"

	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/internal/testenv"
)

func TestWhatNobodyClaimsIsUnexplained(t *testing.T) {
	book := ledger.New(testenv.Must(cells.TextGrid("year,a,b\n2019,1,2\n2020,3,4\nnote,,9\n")), []int32{1, 2})
	book.Column(ledger.Reason{Fate: ledger.Label}, 0)
	for row := 1; row <= 2; row++ {
		book.Cell(ledger.Deaths, ledger.Count{}, row, 1)
		book.Cell(ledger.Deaths, ledger.Count{}, row, 2)
	}
	var got string
	for _, e := range book.Entries() {
		got += fmt.Sprintf("%s %s %d %v; ", e.Area, e.Fate, e.Count, e.Sum)
	}
	if want := "A2:A3 label 2 4039; B2:C3 counted 4 10; C4 unexplained 1 9; "; got != want {
		t.Errorf("got %s", got)
	}
	if strays := book.Strays(3); strays.Area.String() != "C4" {
		t.Error(strays)
	}
}
