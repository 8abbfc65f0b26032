// Package studytest holds the checks that every study's tests share.
package studytest

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/legible"
)

// Printed reads a CSV file of printed numbers. It returns them by the name of
// the row, which the given number of leading columns make, and then by column.
func Printed(t testing.TB, path string, keys int) map[string]map[string]float64 {
	t.Helper()
	records := testenv.Must(csv.NewReader(strings.NewReader(string(testenv.Must(os.ReadFile(path))))).ReadAll())
	rows := map[string]map[string]float64{}
	for _, record := range records[1:] {
		row := map[string]float64{}
		for j := keys; j < len(record); j++ {
			x, err := strconv.ParseFloat(record[j], 64)
			if err != nil {
				x = math.NaN()
			}
			row[records[0][j]] = x
		}
		rows[strings.Join(record[:keys], " ")] = row
	}
	return rows
}

// AtLeast fails unless holds is true of at least want of exactly total rows.
func AtLeast(t testing.TB, what string, want, total int, rows map[string]map[string]float64, holds func(name string, printed map[string]float64) bool) {
	t.Helper()
	got := 0
	for name, printed := range rows {
		if holds(name, printed) {
			got++
		}
	}
	t.Logf("%s: %d of %d", what, got, len(rows))
	if got < want || len(rows) != total {
		t.Errorf("%s: %d of %d, want at least %d of %d", what, got, len(rows), want, total)
	}
}

// Find returns the exhibit with the given reference, such as table:S3.
func Find(t testing.TB, set *exhibit.Set, reference string) *exhibit.Info {
	t.Helper()
	for _, e := range set.Exhibits {
		if exhibit.Reference(e) == reference {
			return e.About()
		}
	}
	t.Fatalf("no exhibit %s", reference)
	return nil
}

// Sound checks that every exhibit has numbers with distinct keys, carries the
// set's stamp, and if it is a figure, is legible.
func Sound(t testing.TB, set *exhibit.Set) {
	t.Helper()
	for _, e := range set.Exhibits {
		info, name := e.About(), exhibit.Reference(e)
		if info.Data == nil || len(info.Data.Rows) == 0 && len(info.Notes) == 0 {
			t.Errorf("%s has neither numbers nor a note that says why", name)
			continue
		}
		seen := map[string]bool{}
		for _, row := range info.Data.Rows {
			key := info.Data.RowName(row)
			if seen[key] {
				t.Errorf("%s has the row %q twice", name, key)
				break
			}
			seen[key] = true
		}
		if !strings.Contains(e.HTML(), set.Stamp) || info.Stamp != set.Stamp {
			t.Errorf("%s has the stamp %q, want %q", name, info.Stamp, set.Stamp)
		}
		if figure, ok := e.(*exhibit.Figure); ok {
			if faults := legible.Faults(figure); len(faults) > 0 {
				t.Errorf("%s: %s", name, strings.Join(faults[:min(3, len(faults))], "; "))
			}
		}
	}
}
