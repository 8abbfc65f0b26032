package lifetable_test

import (
	"errors"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func TestAWeekIsNotAYear(t *testing.T) {
	weekly := demo.Weekly()
	tables, notes := lifetable.All(weekly, lifetable.Options{})
	if len(tables) > 0 || !strings.Contains(notes[0].Text, "CalendarYears") {
		t.Errorf("%d tables, with the notes %v", len(tables), notes)
	}
	week := weekly.Counts("XAA", analysis.Female, analysis.Time{Year: 2019, Period: 1})
	if _, err := lifetable.New(week, lifetable.Options{}); err == nil || !strings.Contains(err.Error(), "whole year") {
		t.Error(err)
	}
}

func TestTheOldestDeathsDoNotDropOut(t *testing.T) {
	for _, last := range []analysis.Count{{Deaths: 150, Exposure: math.NaN()}, {Deaths: math.NaN(), Exposure: 1000}} {
		last.Age = analysis.OpenScale(85)[0]
		counts := analysis.Counts{{Age: analysis.AgeGroup{From: 0, To: 85}, Deaths: 500, Exposure: 1e5}, last}
		_, err := lifetable.New(counts, lifetable.Options{})
		if err == nil || errors.Is(err, lifetable.ErrIncomplete) || !strings.Contains(err.Error(), "85+") {
			t.Error(err)
		}
	}
}

func TestCoarseAgesSayHowFarOffTheyAre(t *testing.T) {
	allowance := regexp.MustCompile(`up to ([\d.]+) years`)
	var years []analysis.Counts
	for pair := range slices.Chunk(testenv.Must(filepath.Glob(testenv.Data(t, "hmd")+"/*_5x1.txt")), 2) {
		table := testenv.Must(read.Files(pair...)).Select(analysis.Selection{Years: analysis.Years{First: 2000,
			Last: 2019}})
		table.EachYear("", func(_ analysis.Place, _ analysis.Sex, _ int, counts analysis.Counts) error {
			years = append(years, counts)
			return nil
		})
	}
	for _, starts := range [][]int{
		{0, 15, 65, 75, 85}, {0, 45, 65, 85}, {0, 20, 40, 60, 80},
		{0, 65, 80}, {0, 15, 45, 65}, {0, 20, 50, 70}, {0, 15, 30, 45, 60, 75},
	} {
		within := 0
		var worst float64
		for _, counts := range years {
			fine := testenv.Must(lifetable.New(counts, lifetable.Options{}))
			coarse := testenv.Must(lifetable.New(testenv.Must(counts.Regroup(analysis.OpenScale(starts...))),
				lifetable.Options{}))
			stated := testenv.Must(strconv.ParseFloat(allowance.FindStringSubmatch(strings.Join(coarse.Notes.Lines(),
				""))[1], 64))
			off := math.Abs(coarse.Expectancy(0).Value - fine.Expectancy(0).Value)
			if off <= stated {
				within++
			}
			worst = max(worst, off/stated)
			if strings.Contains(strings.Join(fine.Notes.Lines(), ""), "coarse") {
				t.Fatal("five-year groups are called coarse")
			}
		}
		// An allowance far above every error would say nothing.
		if 20*within < 19*len(years) || worst < 0.4 {
			t.Errorf("%v: %d of %d errors are within the allowance, the worst at %.2f of it",
				starts, within, len(years), worst)
		}
	}
}
