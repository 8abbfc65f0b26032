package verify

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
)

// Verdict is what became of a printed number.
type Verdict string

// The verdicts.
const (
	Reproduced Verdict = "reproduced" // equal after the paper's rounding
	// within the tolerance for its kind, of the same sign, and within 5% or one last digit
	Close      Verdict = "close"
	Consistent Verdict = "consistent" // within the tolerance only, which is no agreement
	Differs    Verdict = "differs"
	Conflict   Verdict = "conflict" // the paper's own values disagree, whatever was computed
	NoData     Verdict = "no-data"
)

// Verdicts returns them all, from the best.
func Verdicts() []Verdict { return []Verdict{Reproduced, Close, Consistent, Differs, Conflict, NoData} }

// Agrees reports a number that is reproduced or close.
func (v Verdict) Agrees() bool { return v == Reproduced || v == Close }

// Unexplained is the reason of a difference that has no other.
const Unexplained = "cause not found"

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
	// HasNoRecord says that there are no pinned data, as for a manuscript.
	HasNoRecord bool

	// Scope says which of the paper's numbers are checked, and which are not.
	Scope string
	// Inferred are the choices that were found by matching the printed numbers.
	Inferred []string
	// Conclusions weighs what the paper concludes against the computed exhibits.
	Conclusions func(*exhibit.Set) ([]Conclusion, error)
}

// Finding is the verdict on one printed number.
type Finding struct {
	Cell
	Computed float64
	Verdict  Verdict
	Reason   string
	// IsNew marks a number that is not reproduced, and is not on record with this value.
	IsNew bool
	// Involves has every cell of each conflict that this number is part of.
	Involves []Address
	// StartsInterval marks the lower limit of an effect's interval, if both limits were computed.
	// ChangesConclusion says that only one of the printed and the computed interval excludes zero.
	StartsInterval, ChangesConclusion bool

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
				f := Finding{Cell: t.At(row, column), Computed: math.NaN(), tolerance: tolerance}
				f.isCompared = isResult && (hasFiles || t.NeedsNoFiles)
				if !f.exists() {
					continue
				}
				if isResult {
					f.Verdict, f.Reason = NoData, "the study's data files are not at hand"
				}
				if f.isCompared {
					f.Computed = t.computed(set, f.Address)
					f.judge()
					if !p.HasNoRecord {
						f.holdTo(record)
					}
					p.explain(&f, patterns)
				}
				findings = append(findings, f)
			}
		}
	}
	findings.compareIntervals()
	findings.blame(p.Checks.faults)
	return findings.Where(func(f Finding) bool { return f.Verdict != "" }), nil
}

func (findings Findings) byAddress() map[Address]*Finding {
	index := map[Address]*Finding{}
	for i := range findings {
		index[findings[i].Address] = &findings[i]
	}
	return index
}

// blame gives a conflict to the number that its rule is about. The computation may know better: a number that
// is near it is cleared if another of the conflict's differs, and any in the same row that differs shares the blame.
func (findings Findings) blame(faults []Outcome) {
	index := findings.byAddress()
	reasons := map[*Finding][]string{}
	for _, o := range faults {
		var hasSuspect, isOneOff bool
		for _, c := range o.Cells {
			f := index[c.Address]
			if f == nil {
				continue
			}
			for _, involved := range o.Cells {
				if !slices.Contains(f.Involves, involved.Address) {
					f.Involves = append(f.Involves, involved.Address)
				}
			}
			isOneOff = isOneOff || f.Verdict == Differs
			if f.Verdict == Differs && f.row() == o.Cells[0].row() && f.Address != o.Cells[0].Address {
				hasSuspect = true
				reasons[f] = append(reasons[f],
					fmt.Sprintf("it conflicts with the row's %s: %s", o.Cells[0].Column, o.Fault))
			}
		}
		subject := index[o.Cells[0].Address]
		isCleared := subject == nil || subject.isNear() && hasSuspect || subject.Verdict == Reproduced && isOneOff
		if !isCleared {
			reasons[subject] = slices.Insert(reasons[subject], 0, o.Fault)
		}
	}
	for f, own := range reasons {
		f.Verdict, f.Reason = Conflict, strings.Join(slices.Compact(own), "; ")
	}
}

func (f Finding) isNear() bool { return f.Verdict.Agrees() || f.Verdict == Consistent }

func isLimit(column string) bool {
	return strings.HasSuffix(column, "lower") || strings.HasSuffix(column, "upper")
}

// compareIntervals marks those of an effect. A limit that is printed as zero may lie on either side.
func (findings Findings) compareIntervals() {
	index := findings.byAddress()
	for at, lower := range index {
		of, isLower := strings.CutSuffix(at.Column, "lower")
		upper := index[Address{at.Exhibit, at.Row, of + "upper"}]
		if upper == nil { // it is not printed, or cannot be read
			upper = &Finding{Cell: Cell{Low: math.Inf(1), High: math.Inf(1)}, Computed: math.Inf(1)}
		}
		isLevel := strings.Contains(of, "expected") || strings.Contains(of, "observed")
		if !isLower || isLevel || math.IsNaN(lower.Computed+upper.Computed) {
			continue
		}
		lower.StartsInterval = true
		if lower.Computed > 0 || upper.Computed < 0 {
			lower.ChangesConclusion = lower.High < 0 && upper.Low > 0
		} else {
			lower.ChangesConclusion = lower.Low > 0 || upper.High < 0
		}
	}
}

func (t *Table) computed(set *exhibit.Set, at Address) float64 {
	if t.Computed != nil {
		return t.Computed(set, at)
	}
	return at.In(set)
}

func (f Finding) isReproduced() bool { return f.Low <= f.Computed && f.Computed <= f.High }

func (f *Finding) judge() {
	const closeShare = 0.05
	beyondRounding := max(f.Low-f.Computed, f.Computed-f.High)
	hasOtherSign := f.Value*f.Computed < 0
	switch {
	case f.isReproduced():
		f.Verdict, f.Reason = Reproduced, ""
	case math.IsNaN(f.Computed):
		f.Verdict, f.Reason = NoData, "the inputs do not give this number"
	case f.tolerance.Of == nil || !(beyondRounding <= f.tolerance.Of(f.Cell)):
		f.Verdict, f.Reason = Differs, Unexplained
	case hasOtherSign && isLimit(f.Column):
		f.Verdict, f.Reason = Differs, "the gap is within the tolerance for revised data, but takes a limit across zero"
	case hasOtherSign:
		f.Verdict, f.Reason = Consistent, "within "+f.tolerance.Rule+", but of the other sign"
	case math.Abs(f.Computed-f.Value) <= closeShare*math.Abs(f.Value) || beyondRounding <= f.High-f.Low:
		f.Verdict, f.Reason = Close, "within "+f.tolerance.Rule
	default:
		f.Verdict, f.Reason = Consistent, "within "+f.tolerance.Rule+", but over 5% off"
	}
}

func (f *Finding) holdTo(record map[Address]float64) {
	if f.Verdict == Reproduced {
		return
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
		if !f.IsNew && r.Verdict == f.Verdict && patterns[i].MatchString(f.spelt()) {
			f.Reason = r.Text
			return
		}
	}
}
