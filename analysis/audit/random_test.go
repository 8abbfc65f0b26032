package audit_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis/audit"
)

// rounding returns the worth of a number's last digit.
type rounding func(x float64) float64

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func randomRounding(r *rand.Rand, units ...float64) rounding {
	if unit := oneOf(r, units...); r.IntN(4) > 0 {
		return func(float64) float64 { return unit }
	}
	digits := float64(2 + r.IntN(3))
	return func(x float64) float64 { return math.Pow(10, math.Floor(math.Log10(max(math.Abs(x), 0.01)))+1-digits) }
}

// The measures of a row.
const (
	observed = iota
	expected
	excess
	lower
	upper
	pScore
	ratio
	population
	rate
	pValue
	measures
)

type randomTable struct {
	r         *rand.Rand
	labels    []string
	rows      [][measures]float64
	roundings [measures]rounding
	shown     []int
	// The spellings of numbers and intervals.
	point, grouping, minus, interval string
	headers                          [measures]string
}

func rowOf(o, e, people float64) [measures]float64 {
	standardError := 2 * math.Sqrt(e)
	x := o - e
	return [measures]float64{o, e, x, x - 1.96*standardError, x + 1.96*standardError, 100 * x / e, o / e,
		people, 1e5 * x / people, 2 * distuv.UnitNormal.Survival(math.Abs(x)/standardError)}
}

func newRandomTable(r *rand.Rand) *randomTable {
	t := &randomTable{r: r, shown: []int{observed, expected, excess}}
	var sum [measures]float64
	size := math.Pow(10, 2+3*r.Float64())
	for i := range 2 + r.IntN(14) {
		e := size * math.Exp(r.NormFloat64())
		row := rowOf(math.Round(e*(1.08+0.1*r.NormFloat64())), e, math.Round(e*(80+40*r.Float64())))
		t.labels, t.rows = append(t.labels, "Region "+string(rune('A'+i))), append(t.rows, row)
		for m := range sum {
			sum[m] += row[m]
		}
	}
	if r.IntN(2) == 0 {
		t.labels, t.rows = append(t.labels, oneOf(r, "Total", "All regions")),
			append(t.rows, rowOf(sum[observed], sum[expected], sum[population]))
	}
	for _, optional := range [][]int{{lower, upper}, {pValue}, {pScore}, {ratio}, {population, rate}} {
		if r.IntN(2) == 0 {
			t.shown = append(t.shown, optional...)
		}
	}
	counts, differences := randomRounding(r, 0.1, 1, 1, 1, 5, 10, 100), randomRounding(r, 0.1, 1, 1, 1, 10, 100)
	fine := func() rounding { return randomRounding(r, 1, 0.1, 0.01) }
	t.roundings = [measures]rounding{counts, counts, differences,
		differences, differences, fine(), randomRounding(r, 0.1, 0.01, 0.001),
		randomRounding(r, 1, 1000), fine(), func(float64) float64 { return 0.001 }}
	marks := oneOf(r, [2]string{".", ","}, [2]string{".", ""}, [2]string{".", "\u2009"},
		[2]string{"·", " "}, [2]string{",", "."}, [2]string{",", " "})
	t.point, t.grouping, t.minus = marks[0], marks[1], oneOf(r, "-", "−", "–")
	t.interval = oneOf(r, "%s (%s to %s)", "%s [%s; %s]", "%s (%s, %s)",
		"%s (%s–%s)", "%s (95%% CI %s to %s)", "%s|%s to %s", "%s|%s|%s")
	t.headers = [measures]string{
		oneOf(r, "Observed", "Observed deaths", "Deaths", "Reported deaths, n"),
		oneOf(r, "Expected", "Expected deaths", "Baseline"),
		oneOf(r, "Excess", "Excess deaths", "Difference (O − E)"),
		"Lower", "Upper", oneOf(r, "P-score", "Excess (%)", "% excess"),
		oneOf(r, "O/E", "SMR", "Ratio"), "Population", "Excess per 100,000", oneOf(r, "p", "P value"),
	}
	return t
}

func (t *randomTable) print(m int, x float64) string {
	unit := t.roundings[m](x)
	if m == pValue && x < unit {
		return "<0" + t.point + "001"
	}
	text := strconv.FormatFloat(math.Abs(math.Round(x/unit)*unit), 'f', max(0, int(math.Round(-math.Log10(unit)))), 64)
	whole, decimals, hasDecimals := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		whole = whole[:at] + t.grouping + whole[at:]
	}
	if hasDecimals {
		whole += t.point + decimals
	}
	if math.Round(x/unit) < 0 {
		return t.minus + whole
	}
	return whole
}

func (t *randomTable) file() string {
	header := []string{"Region"}
	records := make([][]string, len(t.rows))
	for _, m := range t.shown {
		isInterval := m == excess && slices.Contains(t.shown, lower)
		switch {
		case m == lower || m == upper:
			continue
		case isInterval:
			names := map[int]string{0: "%s (95%% CI)", 1: "%s|95%% CI",
				2: "%s|Lower|Upper"}[strings.Count(t.interval, "|")]
			header = append(header, strings.Split(fmt.Sprintf(names, t.headers[m]), "|")...)
		default:
			header = append(header, t.headers[m])
		}
		for i, row := range t.rows {
			cell := t.print(m, row[m])
			if isInterval {
				cell = fmt.Sprintf(t.interval, cell, t.print(lower, row[lower]), t.print(upper, row[upper]))
			}
			records[i] = append(records[i], strings.Split(cell, "|")...)
		}
	}
	var text strings.Builder
	w := csv.NewWriter(&text)
	_ = w.Write(header)
	for i, record := range records {
		_ = w.Write(append([]string{t.labels[i]}, record...))
	}
	w.Flush()
	return text.String()
}

// slip moves a number by 5 to 50%, and by at least twice what
// the rounding of it and of those it follows from could hide.
func (t *randomTable) slip() (label string) {
	i := t.r.IntN(len(t.rows))
	row := &t.rows[i]
	m := oneOf(t.r, slices.DeleteFunc(slices.Clone(t.shown), func(m int) bool {
		return m == lower || m == upper || m == pValue || m == population
	})...)
	unitOf := func(m int) float64 { return t.roundings[m](2 * row[m]) }
	counts := unitOf(observed) + unitOf(expected) + unitOf(excess)
	hidden := map[int]float64{
		observed: counts, expected: counts, excess: counts,
		pScore: unitOf(m) + 100*counts/row[expected],
		ratio:  unitOf(m) + counts/row[expected],
		rate:   unitOf(m) + 1e5*counts/row[population] + math.Abs(row[m])*unitOf(population)/row[population],
	}[m]
	size := max(2*hidden, math.Abs(row[m])*(0.05+0.45*t.r.Float64()))
	if size < row[m] && t.r.IntN(2) == 0 {
		size = -size
	}
	row[m] += size
	return t.labels[i]
}

func alarmsIn(all []audit.Finding) []audit.Finding {
	return append(only(audit.Conflict, slices.Clone(all)), only(audit.Query, all)...)
}

func TestCorrectTablesRaiseNoAlarmAndSlipsAreFound(t *testing.T) {
	const tables = 1000
	r, found := rand.New(rand.NewPCG(1, 2)), 0
	for range tables {
		table := newRandomTable(r)
		if alarms := alarmsIn(findings(t, table.file())); len(alarms) > 0 {
			t.Fatalf("a false alarm: %+v in\n%s", alarms[0], table.file())
		}
		label := table.slip()
		alarms := alarmsIn(findings(t, table.file()))
		if slices.ContainsFunc(alarms,
			func(f audit.Finding) bool { return f.Row == label }) {
			found++
		}
	}
	if t.Logf("%d of %d slips were found", found, tables); found < tables*95/100 {
		t.Fail()
	}
}
