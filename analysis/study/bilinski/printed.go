package bilinski

import (
	"errors"
	"fmt"
	"strings"

	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
)

// published are the authors' own files of Tables 1 and 2, with the columns of each period's rate and difference.
var published = []struct {
	file               string
	rates, differences []string
}{
	{"bilinski/published-table1.csv", []string{"rate2020-02-01", "rate2020-05-10", "rate2020-06-07"}, []string{"total2020-02-01", "total2020-05-10", "total2020-06-07"}},
	{"bilinski/published-table2.csv", []string{"excess2", "excess20", "excess24"}, []string{"total2", "total20", "total24"}},
}

var differenceAndPercent = lazy.Regexp(`^(-?[\d,]+) \((-?\d+)\)$`)

// printed has no numbers without a data folder, since they are not embedded.
func printed(data *study.Data) (*verify.Paper, error) {
	p := &verify.Paper{
		Scope: "Only the paper's supplement is at hand, so its abstract and main text are not checked. " +
			"The numbers are " +
			"compared with the authors' files, and not with the article. These are the conclusions that those imply.",
		Inferred:    []string{"a negative excess counts as zero in a difference, which the paper's equations omit"},
		Conclusions: conclusions,
	}
	if !data.HasFolder() {
		return p, nil
	}
	for i, source := range published {
		t := &verify.Table{Exhibit: fmt.Sprint("table:", i+1)}
		err := data.Records(source.file, append(append([]string{"location_name"}, source.rates...), source.differences...), func(r read.Record) {
			for j, period := range Paper().Periods {
				row, parts := string(r.Place("location_name"))+" "+period.Name, differenceAndPercent.FindStringSubmatch(r.Text(source.differences[j]))
				if parts == nil {
					r.Fail(source.differences[j], errors.New("this is not a difference with its percentage in brackets"))
					return
				}
				r.Fail(source.rates[j], errors.Join(t.Set(row, "rate", fmt.Sprintf("%.1f", r.Number(source.rates[j]))),
					t.Set(row, "difference", strings.ReplaceAll(parts[1], ",", "")), t.Set(row, "percent", parts[2])))
			}
		})
		if err != nil {
			return nil, err
		}
		t.Compare("rate difference percent", verify.None("the inputs are the authors' own, and nothing is random"))
		p.Tables = append(p.Tables, t)
	}
	return p, nil
}
