package htmltable

import (
	"fmt"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

func TestCellsLieBesideThoseThatSpanRows(t *testing.T) {
	page := `<h2>Deaths</h2><table><tr><td><table><tr><th rowspan=2>a<th colspan=2>b<tr><td>95<sup>1</sup><td>c<br>d` +
		`<span style="display: none">0</span></table></table>`
	tables := testenv.Must(Find(testenv.Must(Parse(page)), 100))
	var got []string
	for _, c := range tables[0].Cells {
		got = append(got, fmt.Sprint(c.Row, c.Column, " ", c.Text))
	}
	if len(tables) != 1 || tables[0].Caption != "Deaths" || strings.Join(got, "|") != "0 0 a|0 1 b|1 1 95¹|1 2 c d" {
		t.Errorf("%d tables, the first %q with %q", len(tables), tables[0].Caption, got)
	}
}

func TestLimitsAndPagesCutShort(t *testing.T) {
	if _, err := Parse("<table><tr><td>12"); err == nil {
		t.Error("a page that is cut short passes")
	}
	if _, err := Find(testenv.Must(Parse("<table><tr><td colspan=900></table>")), 100); err == nil {
		t.Error("a table over the limit passes")
	}
}
