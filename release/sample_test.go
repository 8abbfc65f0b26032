package release_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

// sampledRows is how many rows of a long table are kept. Sums stand for the others.
const sampledRows = 12

// sample returns a table's header, some evenly spaced rows, and a last row with the
// sum of each column's numbers. A first column numbers the rows, and counts them in the last.
func sample(table string) [][]string {
	records := testenv.Must(csv.NewReader(strings.NewReader(table)).ReadAll())
	header, rows := records[0], records[1:]
	kept := [][]string{append([]string{"row"}, header...)}
	sums := make([]float64, len(header))
	for i, row := range rows {
		if i%(len(rows)/sampledRows+1) == 0 {
			kept = append(kept, append([]string{strconv.Itoa(i + 1)}, row...))
		}
		for j, cell := range row {
			if x, err := strconv.ParseFloat(cell, 64); err == nil {
				sums[j] += math.Abs(x)
			}
		}
	}
	last := []string{fmt.Sprint("sum of ", len(rows))}
	for _, sum := range sums {
		last = append(last, strconv.FormatFloat(sum, 'g', 12, 64))
	}
	return append(kept, last)
}

func sampleText(table string) []byte {
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll(sample(table)) // into memory
	return []byte(text.String())
}

// differences lists how a table departs from a released sample. Columns after the released ones are free.
func differences(released, table string) []string {
	want := testenv.Must(csv.NewReader(strings.NewReader(released)).ReadAll())
	got := sample(table)
	width := len(want[0])
	if len(got[0]) < width || !slices.Equal(got[0][:width], want[0]) {
		return []string{fmt.Sprintf("the columns were %v, and are %v", want[0][1:], got[0][1:])}
	}
	if was, is := want[len(want)-1][0], got[len(got)-1][0]; was != is {
		return []string{fmt.Sprintf("the rows were a %s, and are a %s", was, is)}
	}
	var found []string
	for i, row := range want {
		for j, cell := range row {
			if !agree(cell, got[i][j]) {
				found = append(found,
					fmt.Sprintf("%s of row %s was %q, and is %q", want[0][j], row[0], cell, got[i][j]))
			}
		}
	}
	return found
}

// agree allows for the last digits, in which processor families differ.
func agree(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return a == b || errX == nil && errY == nil && math.Abs(x-y) <= 1e-7*math.Abs(x)+1e-9
}

func TestASampleShowsEveryKindOfBreak(t *testing.T) {
	table := "place,deaths\n" + strings.Repeat("NOR,1\n", 100)
	released := string(sampleText(table))
	for change, breaks := range map[string]bool{
		table: false,
		strings.ReplaceAll(table, "\n", ",new\n"):                       false,
		strings.NewReplacer(",deaths", "", ",1", "").Replace(table):     true,
		strings.Replace(table, "deaths", "died", 1):                     true,
		strings.Replace(table, "NOR,1\nNOR,1\n", "NOR,1\nNOR,1.1\n", 1): true,
		strings.Replace(table, "NOR", "SWE", 1):                         true,
		table + "NOR,0\n":                                               true,
	} {
		if found := differences(released, change); (len(found) > 0) != breaks {
			t.Errorf("%.40q gave %v", change, found)
		}
	}
}
