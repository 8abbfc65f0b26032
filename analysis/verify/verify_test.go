package verify_test

import (
	"fmt"
	"math"
	"testing"
	"testing/fstest"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/testenv"
)

func table(text string, keys int) *verify.Table {
	return testenv.Must(verify.Read(fstest.MapFS{"t": {Data: []byte(text)}}, "t", "table:1", keys))
}

func computed(values ...float64) *exhibit.Set {
	data := exhibit.NewData("row", "x")
	for i, x := range values {
		data.Add(exhibit.Keys(string(rune('a' + i))).Numbers(x))
	}
	return &exhibit.Set{Exhibits: []exhibit.Exhibit{exhibit.NewTable(exhibit.Info{ID: "1", Data: data})}}
}

func Example() {
	t := table("row,x\na,1.50\nb,1.50\nc,1.50\nd,<0.001\ne,7\n", 1)
	t.Compare("x", verify.Absolute(0.1, "", "the data were revised"))
	paper := verify.Paper{Tables: []*verify.Table{t}}
	findings, _ := paper.Compare(computed(1.504, 1.56, 2, 0.0002, math.NaN()), true)
	for _, f := range findings {
		fmt.Print(f.Verdict, " ")
	}
	// Output: reproduced close differs reproduced no-data
}

func TestOnlyWhatMovedIsNew(t *testing.T) {
	printed := table("row,x\na,1.5\nb,1.5\nc,1.5\n", 1)
	printed.Compare("x", verify.None("exact"))
	paper := verify.Paper{Tables: []*verify.Table{printed}}
	paper.Record = testenv.Must(paper.Compare(computed(1.5, 2, math.NaN()), true)).Record()
	for want, set := range map[string]*exhibit.Set{"": computed(1.52, 2.01, math.NaN()), "a": computed(1.6, 2), "b": computed(1.5, 2.2), "bc": computed(1.5, math.NaN(), 3)} {
		got := ""
		for _, f := range testenv.Must(paper.Compare(set, true)) {
			if f.IsNew {
				got += f.Row
			}
		}
		if got != want {
			t.Errorf("new rows %q, want %q", got, want)
		}
	}
}

func TestRulesAllowForRoundingAndNoMore(t *testing.T) {
	printed := table(`place,sex,observed,expected,excess,lower,upper,p
A,total,10.4,5.2,5.3,5.3,6.0,100
A,female,10.4,5.0,5.6,5.0,6.0,108
A,male,12.0,6.0,6.0,6.2,7.0,104
B,total,20.0,10.0,10.0,11.0,9.0,100
B,female,21.0,11.0,10.0,,,91
B,male,12.0,6.0,,,,
C,total,30.0,,,,,
C,female,31.0,,,,,
C,male,32.0,,,,,
`, 2)
	paper := verify.Paper{Tables: []*verify.Table{printed}}
	paper.Checks.Differences(printed, "excess", "observed", "expected")
	paper.Checks.Intervals(printed, "excess", "lower", "upper")
	paper.Checks.PScores(printed, "p", "observed", "expected")
	paper.Checks.Totals(printed, "observed")
	paper.Checks.Repeats(paper.Tables, "observed", "expected")
	got := ""
	for _, f := range testenv.Must(paper.Compare(nil, false)) {
		got += f.Row + " " + f.Column + "; "
	}
	if want := "A female excess; A male observed; A male expected; A male excess; A male p; B total lower; " +
		"B total upper; C total observed; "; got != want {
		t.Errorf("conflicts\n%s\nwant\n%s", got, want)
	}
}

func TestCloseIsNarrowAndAnIntervalMayChangeAConclusion(t *testing.T) {
	printed := table("row,x,lower,upper\na,100,20,180\nb,2,1,3\nc,-1,-9,7\n", 1)
	printed.Compare("x lower upper", verify.Absolute(30, "", "the data were revised"))
	data := exhibit.NewData("row", "x lower upper")
	data.Add(exhibit.Keys("a").Numbers(104, -3, 200))
	data.Add(exhibit.Keys("b").Numbers(3.4, 1, 3))
	data.Add(exhibit.Keys("c").Numbers(0.2, -9, 70))
	set := &exhibit.Set{Exhibits: []exhibit.Exhibit{exhibit.NewTable(exhibit.Info{ID: "1", Data: data})}}
	findings := testenv.Must((&verify.Paper{Tables: []*verify.Table{printed}}).Compare(set, true))
	got := ""
	for _, f := range findings {
		got += string(f.Verdict) + " "
	}
	compared, changed := findings.Intervals()
	if want := "close differs consistent close reproduced reproduced consistent reproduced differs "; got != want ||
		compared != 3 || changed != 1 {
		t.Errorf("%s, and %d of %d intervals change", got, changed, compared)
	}
}

func TestAConflictNamesItsCellsAndSparesTheOneThatIsReproduced(t *testing.T) {
	printed := table("row,x,lower,upper\na,5,11,19\n", 1)
	printed.Compare("x lower upper", verify.None("exact"))
	paper := verify.Paper{Tables: []*verify.Table{printed}}
	paper.Checks.Intervals(printed, "x", "lower", "upper")
	data := exhibit.NewData("row", "x lower upper")
	data.Add(exhibit.Keys("a").Numbers(5, 1, 9))
	findings := testenv.Must(paper.Compare(&exhibit.Set{Exhibits: []exhibit.Exhibit{exhibit.NewTable(exhibit.Info{ID: "1", Data: data})}}, true))
	if findings[0].Verdict != verify.Reproduced ||
		findings[1].Verdict != verify.Conflict || len(findings[2].Involves) != 3 {
		t.Errorf("%+v", findings)
	}
}
