package exhibit_test

import (
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/plot"

	"example.org/graunt/analysis/exhibit"
)

func TestFixed(t *testing.T) {
	for _, c := range []struct {
		x        float64
		decimals int
		want     string
	}{
		{-1234567.891, 1, "−1,234,567.9"}, {-0.004, 2, "0.00"}, {-4, -1, "0"}, {983393, -2, "983,400"},
		{999.96, 1, "1,000.0"}, {math.NaN(), 0, "—"}, {math.Inf(-1), 0, "−∞"},
	} {
		if got := exhibit.Fixed(c.decimals)(c.x); got != c.want {
			t.Errorf("Fixed(%d)(%v) = %s, want %s", c.decimals, c.x, got, c.want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const hostile = `=1+1<script>"&`
	data := exhibit.NewData("place", "deaths")
	data.Add(exhibit.Keys(hostile).Numbers(-1))
	info := exhibit.Info{ID: "1", Title: hostile, Caption: hostile, Notes: []string{hostile}, Stamp: hostile, Data: data}
	p := plot.New()
	p.Title.Text = hostile + "\x01"
	figure := &exhibit.Figure{Info: info, Drawing: exhibit.Plot(p, 200, 100)}
	for _, page := range []string{exhibit.NewTable(info).HTML(), figure.HTML()} {
		if strings.Contains(page, "<script") || !strings.Contains(page, "&lt;script&gt;") {
			t.Errorf("not escaped: %s", page)
		}
	}
	if err := xml.Unmarshal([]byte(figure.SVG()), new(struct{})); err != nil {
		t.Errorf("the SVG is not well formed: %v", err)
	}
	var csv strings.Builder
	if err := data.WriteCSV(&csv); err != nil || csv.String() != "place,deaths\n\"'=1+1<script>\"\"&\",-1\n" {
		t.Errorf("CSV = %q, %v", csv.String(), err)
	}
}

func ExampleNewTable() {
	data := exhibit.NewData("place year", "rate")
	data.Add(exhibit.Keys("NOR").Int(2020).Numbers(1234.5678))
	data.Add(exhibit.Keys("SWE").Int(2020).Numbers(math.NaN()))
	fmt.Print(exhibit.NewTable(exhibit.Info{ID: "S1", Title: "Rates", Notes: []string{"Sweden is late."}, Data: data}).Text())
	_ = data.WriteCSV(os.Stdout)
	// Output:
	// Table S1. Rates
	// place  year   rate
	// NOR    2020  1,235
	// SWE    2020      —
	// [1] Sweden is late.
	// place,year,rate
	// NOR,2020,1234.5678
	// SWE,2020,
}
