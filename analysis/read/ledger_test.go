package read_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/tally"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/testenv"
)

func asText(rows [][]string) read.Input {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // into memory
	return read.Input{Name: "table", Content: text.Bytes()}
}

func (l *layout) allDeaths() (sum float64) {
	for _, deaths := range l.deaths {
		sum += float64(deaths)
	}
	return sum
}

func TestTheLedgerOfARandomLayoutHasEveryNumberOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(25, 1))
	for trial := range 200 {
		l := newLayout(random)
		rows := l.rows()
		var want, got [2]float64
		for _, cell := range slices.Concat(rows...) {
			if n, err := strconv.Atoi(cell); err == nil {
				want[0], want[1] = want[0]+1, want[1]+float64(n)
			}
		}
		byFate := map[read.Fate]float64{}
		for _, e := range testenv.Must(read.LedgerOf(asText(rows))).Entries {
			got[0], got[1] = got[0]+float64(e.Count), got[1]+e.Sum
			byFate[e.Fate] += e.Sum
		}
		if got != want || byFate[read.Counted] != l.allDeaths() || byFate[read.Unexplained] != 0 {
			t.Errorf("trial %d: count and sum %v, want %v; %v, want %v counted", trial, got, want, byFate, l.allDeaths())
		}
	}
}

func TestARandomLayoutWithANonsenseHeaderIsRightRefusedOrNoted(t *testing.T) {
	random := rand.New(rand.NewPCG(25, 2))
	outcomes := map[string]int{}
	for trial := range 400 {
		l := newLayout(random)
		rows := l.rows()
		first := 1 + slices.IndexFunc(rows[1:], func(row []string) bool { return row != nil })
		header := rows[first+random.IntN(max(len(l.across), 1))]
		column := random.IntN(len(header))
		old := header[column]
		header[column] = "Xqzwv"
		input := asText(rows)
		input.Options.KeepTotal = true
		table, err := read.Parse(input)
		var sums []tally.Row
		var notes analysis.Notes
		if err == nil {
			sums, notes, err = tally.Plan{}.Of(table)
		}
		// The note that only lists how the file was read warns of nothing.
		isWarning := func(n analysis.Note) bool { return !strings.Contains(n.Text, "is read with") }
		switch {
		case err != nil:
			outcomes["refused"]++
		case sums[0].Deaths == l.allDeaths():
			outcomes["right"]++
		case slices.ContainsFunc(slices.Concat(table.Notes, notes), isWarning):
			outcomes["noted"]++
		default:
			t.Errorf("trial %d, without %q: %v deaths of %v\n%.400s", trial, old, sums[0].Deaths, l.allDeaths(),
				input.Content)
		}
	}
	if t.Log(outcomes); outcomes["right"] < 100 {
		t.Error("too few are right")
	}
}

func TestOptionsThatSayWhatAFileDoesNot(t *testing.T) {
	const twoBlocks = "Deaths of males\nAge,2019\n0-64,1\n65+,2\n\nDeaths by cause\nCause,2019,2020\nA,5,6\nB,7,8\nC,1,2\n"
	checkCases(t, []readCase{
		{name: "set", text: "age,deaths\n0-64,1\n65+,2\n", flags: "set year=2019;set sex=f",
			want: "female,0-64,2019,1 female,65+,2019,2"},
		{name: "set against the file", text: "year,deaths\n2019,1\n", flags: "set year=2020",
			want: "refused: states its own year"},
		{name: "drop", text: "place,year,deaths\nA,2019,1\nB,2019,2\n", flags: "drop place=A", want: "B,2019,2"},
		{name: "drop a column", text: "Deaths\nAge,2019,2020\n0-64,1,2\n65+,3,4\n", flags: "drop columns=2019",
			want: "0-64,2020,2 65+,2020,4"},
		{name: "drop nothing", text: "place,year,deaths\nA,2019,1\n", flags: "drop place=C",
			want: "refused: nothing to drop"},
		{name: "labels", text: "sex,year,month,deaths\nwahine,2019,Kohi,1\nwahine,2019,Hui,2\n",
			flags: "label wahine=female;label kohi=January;label Hui=February", want: "female,2019,1,1 female,2019,2,2"},
		{name: "a code for missing", text: "year,deaths\n2019,9999\n2020,4\n", flags: "label deaths:9999=NA",
			want: "2019, 2020,4"},
		{name: "a label that is not there", text: "year,deaths\n2019,1\n", flags: "label x=total",
			want: `refused: no cell has the label "x"`},
		{name: "two tables", text: twoBlocks, want: "refused: --cells A1:C4   # counts 3 deaths in 2019, of males only"},
		{name: "cells under their title", text: twoBlocks, flags: "cells A2:B4", want: "male,0-64,2019,1 male,65+,2019,2"},
		{name: "running totals", text: "year,month,deaths\n2019,1,0\n2019,2,5\n2019,3,12\n2019,4,20\n", flags: "running",
			want: "2019,1,0 2019,2,5 2019,3,7 2019,4,8"},
	})
}

func TestARemedyIsAValueThatReadsTheFile(t *testing.T) {
	input := read.Input{Name: "t.csv", Content: []byte("year,age,deaths\n2019,0-64,10\n2019,65+,90\n2019,elsewhere,1\n")}
	_, err := read.Parse(input)
	var refusal *read.Refusal
	if !errors.As(err, &refusal) {
		t.Fatal(err)
	}
	var got []string
	for _, remedy := range refusal.Remedies {
		input.Options = remedy.Options
		got = append(got, fmt.Sprint(remedy.Flags, ": ", remedy.Outcome, ": ", len(testenv.Must(read.Parse(input)).Series)))
	}
	if want := []string{"--label elsewhere=unknown: counts 101 deaths in 2019: 3",
		"--drop age=elsewhere: counts 100 deaths in 2019; leaves out 1 number, with a sum of 1: 2"}; !slices.Equal(got,
		want) {
		t.Errorf("%q", got)
	}
}

func TestTheCornerColoursFatesAndShowsNoPerson(t *testing.T) {
	corner := func(text string) string {
		return view.Corner(testenv.Must(read.LedgerOf(read.Input{Name: "t.csv", Content: []byte(text)})).Corner).HTML()
	}
	if html := corner("year,deaths,zz\n2019,10,3.5\n2020,12,1.5\n"); !strings.Contains(html, `#bfe3d3">10<small>counted`) ||
		!strings.Contains(html, "3.5<small>unexplained") {
		t.Error(html)
	}
	if html := corner("name,date of death,age\nAnn Example,2020-01-02,81\nBo " +
		"Example,2020-01-03,77\n"); strings.Contains(html, "Example") ||
		!strings.Contains(html, "date of death") {
		t.Error(html)
	}
}
