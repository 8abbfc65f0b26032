package verify

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
)

// Verdict is what became of a printed number.
type Verdict string

// The verdicts.
const (
	Reproduced Verdict = "reproduced" // equal after the paper's rounding
	Close      Verdict = "close"      // within the tolerance for its kind
	Differs    Verdict = "differs"
	Conflict   Verdict = "conflict" // the paper's own values disagree, whatever was computed
	NoData     Verdict = "no-data"
)

// Reason explains the numbers that differ, or have no data.
type Reason struct {
	Verdict Verdict
	// Pattern is a regular expression for the start of "exhibit row column", such as `table:S3 AUT \w+ 75-84`.
	Pattern string
	Text    string
}

// Paper holds what a paper prints. It is for comparison only.
type Paper struct {
	Tables []*Table
	Checks Checks
	// Reasons are tried in order.
	Reasons []Reason
	// Record lists the numbers that are not reproduced on the pinned data, as [Findings.Record] writes it.
	Record string
}

// Finding is the verdict on one printed number.
type Finding struct {
	Cell
	Computed float64
	Verdict  Verdict
	Reason   string
	// IsNew marks a number that is not reproduced, and is not on record with this value.
	IsNew bool

	tolerance  Tolerance
	isCompared bool
}

// Findings are in the order of the paper.
type Findings []Finding

// Compare gives each printed number a verdict. If the study's files were not at
// hand, only the tables that need none are compared, and set may be nil if there are no such tables.
func (p *Paper) Compare(set *exhibit.Set, hasFiles bool) (Findings, error) {
	record, err := p.parseRecord()
	if err != nil {
		return nil, err
	}
	patterns := make([]*regexp.Regexp, len(p.Reasons))
	for i, r := range p.Reasons {
		if patterns[i], err = regexp.Compile("^(?:" + r.Pattern + ")"); err != nil {
			return nil, err
		}
	}
	var findings Findings
	for _, t := range p.Tables {
		for _, row := range t.Rows {
			for _, column := range t.Columns {
				tolerance, isResult := t.tolerances[column]
				f := Finding{Cell: t.At(row, column), Computed: math.NaN(), tolerance: tolerance, isCompared: isResult && (hasFiles || t.NeedsNoFiles)}
				conflicts := p.Checks.found[f.Address]
				if !f.exists() || !isResult && conflicts == nil {
					continue
				}
				f.Verdict, f.Reason = NoData, "the study's data files are not at hand"
				if f.isCompared {
					f.Computed = t.computed(set, f.Address)
					f.judge(record)
					p.explain(&f, patterns)
				}
				if conflicts != nil {
					f.Verdict, f.Reason = Conflict, strings.Join(conflicts, "; ")
				}
				findings = append(findings, f)
			}
		}
	}
	return findings, nil
}

func (t *Table) computed(set *exhibit.Set, at Address) float64 {
	if t.Computed != nil {
		return t.Computed(set, at)
	}
	return at.In(set)
}

func (f Finding) isReproduced() bool { return f.Low <= f.Computed && f.Computed <= f.High }

func (f *Finding) judge(record map[Address]float64) {
	switch {
	case f.isReproduced():
		f.Verdict, f.Reason = Reproduced, ""
		return
	case math.IsNaN(f.Computed):
		f.Verdict, f.Reason = NoData, "the inputs do not give this number"
	case f.tolerance.Of != nil && max(f.Low-f.Computed, f.Computed-f.High) <= f.tolerance.Of(f.Cell):
		f.Verdict, f.Reason = Close, "within "+f.tolerance.Rule
	default:
		f.Verdict, f.Reason = Differs, "cause not found"
	}
	known, onRecord := record[f.Address]
	f.IsNew = !onRecord || math.IsNaN(known) != math.IsNaN(f.Computed) || math.Abs(known-f.Computed) > (f.High-f.Low)/2
	switch {
	case !f.IsNew:
	case !onRecord:
		f.Reason = "not on record: the pinned data reproduce it"
	case math.IsNaN(known):
		f.Reason = "not on record: the pinned data do not give this number"
	default:
		f.Reason = "not on record: the pinned data give " + beside(f.Cell, known)
	}
}

func (p *Paper) explain(f *Finding, patterns []*regexp.Regexp) {
	for i, r := range p.Reasons {
		if !f.IsNew && r.Verdict == f.Verdict && patterns[i].MatchString(f.Exhibit+" "+f.Row+" "+f.Column) {
			f.Reason = r.Text
			return
		}
	}
}

func (p *Paper) parseRecord() (map[Address]float64, error) {
	reader := csv.NewReader(strings.NewReader(p.Record))
	reader.FieldsPerRecord = 4
	rows, err := reader.ReadAll()
	record := map[Address]float64{}
	for i := 1; i < len(rows) && err == nil; i++ {
		record[Address{rows[i][0], rows[i][1], rows[i][2]}], err = strconv.ParseFloat(cmp.Or(rows[i][3], "NaN"), 64)
	}
	if err != nil {
		return nil, fmt.Errorf("the record of known differences: %w", err)
	}
	return record, nil
}

// Record returns, as CSV, each number that was compared and not reproduced, with its computed value.
func (findings Findings) Record() string {
	var b strings.Builder
	b.WriteString("exhibit,row,column,computed\n")
	for _, f := range findings {
		if !f.isCompared || f.isReproduced() {
			continue
		}
		var computed string
		if !math.IsNaN(f.Computed) {
			computed = strconv.FormatFloat(f.Computed, 'f', max(0, 1-int(math.Floor(math.Log10(f.High-f.Low)))), 64)
		}
		fmt.Fprintf(&b, "%s,%s,%s,%s\n", f.Exhibit, f.Row, f.Column, computed)
	}
	return b.String()
}
