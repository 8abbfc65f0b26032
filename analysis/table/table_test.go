package table_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/testenv"
)

func results() tidy.Frame {
	type row struct {
		Place  analysis.Place
		Sex    analysis.Sex
		Year   int
		Deaths float64
		Excess analysis.Estimate
	}
	about := func(x float64) analysis.Estimate { return analysis.Estimate{Value: x, Lower: x - 2, Upper: x + 2} }
	return tidy.Of([]row{
		{"NOR", analysis.Female, 2021, 1100, about(1)},
		{"NOR", analysis.Female, 2020, 1000, about(5)},
		{"NOR", analysis.Male, 2020, 2000, about(-7)},
		{"PER", analysis.Male, 2020, math.NaN(), analysis.MissingEstimate()},
	})
}

// sketch writes the spans, the headings and the lines, with | between cells and * for bold.
func sketch(t *exhibit.Table) string {
	var lines []string
	for _, spans := range t.Grid.Spans {
		lines = append(lines, fmt.Sprint(spans))
	}
	var headings []string
	for _, c := range t.Grid.Columns {
		headings = append(headings, c.Heading)
	}
	lines = append(lines, strings.Join(headings, "|"))
	for _, line := range t.Grid.Lines {
		var cells []string
		for _, c := range line.Cells {
			cells = append(cells, c.Text+c.Below)
		}
		if line.Strong {
			cells[0] = "*" + cells[0]
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	return strings.Join(append(lines, t.Notes...), "\n")
}

func TestLayouts(t *testing.T) {
	norway := results().Where("place", "NOR")
	excess := table.Cell{Column: "excess", Interval: table.Below}
	holdsZero := table.Mark{Sign: "†", Note: "Holds zero.", If: func(r tidy.Row) bool {
		return r.Estimate("excess").Covers(0)
	}}
	for name, c := range map[string]struct {
		table.Layout
		rows tidy.Frame
		want string
	}{
		"nested heads, and a line without numbers": {
			table.Layout{Down: []string{"place"}, Across: []string{"sex", "year"}, Cells: []table.Cell{excess}},
			results(),
			"[{ 1} {Female 2} {Male 1}]\nPlace|2020|2021|2020\nNorway|5(3 to 7)|1(−1 to 3)|−7(−9 to −5)\n" +
				"There are no numbers for Peru.",
		},
		"an outer label once, marks and an absent cell": {
			table.Layout{
				Down:   []string{"place", "sex"},
				Across: []string{"year"},
				Cells:  []table.Cell{{Column: "excess", Marks: []table.Mark{holdsZero}}, excess.Limits("CI")},
			},
			norway,
			"[{ 2} {2020 2} {2021 2}]\nPlace|Sex|Excess|CI|Excess|CI\n" +
				"Norway|Female|5|3 to 7|† 1|−1 to 3\n|Male|−7|−9 to −5|—|—\n† Holds zero.",
		},
		"groups and a total": {
			table.Layout{
				Groups: "year",
				Down:   []string{"sex"},
				Cells:  table.Columns("deaths", "excess"),
				Total:  &table.Total{Label: "All", Summaries: []tidy.Summary{tidy.Sum("deaths")}},
			},
			norway,
			"Sex|Deaths|Excess\n*2020\nFemale|1,000|5\nMale|2,000|−7\n*2021\nFemale|1,100|1\n*All|4,100|",
		},
		"cells on top": {
			table.Layout{
				Down: []string{"sex"}, Across: []string{"year"}, Cells: table.Columns("deaths", "excess"),
				CellsOnTop: true, Sparse: true,
			},
			norway,
			"[{ 1} {Deaths 2} {Excess 2}]\nSex|2020|2021|2020|2021\nFemale|1,000|1,100|5|1\nMale|2,000||−7|",
		},
	} {
		printed := testenv.Must(c.Of(c.rows))
		if got := sketch(printed); got != c.want {
			t.Errorf("%s:\n%s\nwant\n%s", name, got, c.want)
		}
		if len(printed.Data.Rows) != c.rows.Len() {
			t.Errorf("%s: the file has %d of %d rows", name, len(printed.Data.Rows), c.rows.Len())
		}
	}
}

func TestMistakesSayWhatThereIs(t *testing.T) {
	deaths := table.Columns("deaths")
	for want, layout := range map[string]table.Layout{
		`did you mean "place"`:   {Down: []string{"plaze"}, Cells: deaths},
		`did you mean "deaths"`:  {Cells: table.Columns("death")},
		"differ in sex and year": {Down: []string{"place"}, Cells: deaths},
		"has no interval":        {Cells: []table.Cell{{Column: "deaths", Interval: table.Beside}}},
		"needs Down":             {Across: []string{"sex"}, Cells: deaths},
		"has no Cells":           {Down: []string{"place"}},
	} {
		if _, err := layout.Of(results()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
