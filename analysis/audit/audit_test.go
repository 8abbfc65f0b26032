package audit_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis/audit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/cmor"
	"example.org/graunt/analysis/study/villani"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/testenv"
)

func findings(t *testing.T, file string, columns ...audit.Column) []audit.Finding {
	t.Helper()
	var a audit.Audit
	if err := a.Add("t", []byte(file), columns); err != nil {
		t.Fatal(err)
	}
	return a.Findings()
}

func only(verdict audit.Verdict, all []audit.Finding) []audit.Finding {
	return slices.DeleteFunc(all, func(f audit.Finding) bool { return f.Verdict != verdict })
}

func rowsOf(all []audit.Finding) string {
	var rows []string
	for _, f := range all {
		rows = append(rows, f.Row)
	}
	return strings.Join(slices.Compact(rows), "|")
}

func TestOnlyTheImpossibleIsFlagged(t *testing.T) {
	for name, c := range map[string]struct{ file, conflicts string }{
		"one row": {"Observed,Expected,Excess\n121,103,28", "1"},
		"rounded to 100": {"Place,Observed,Expected,Excess\nA,16700,15200,1400\nB,8100,7900,300\nC,24300,20100,4900",
			"C"},
		"in thousands": {"Place,Observed (thousands),Expected (thousands),Excess\nA,16.7,15.2,1488\nB,8.1,7.9,213",
			""},
		"excess in percent": {"Place,Observed,Expected,Excess\nA,1211,1003,20.7\nB,553,497,11.3\nC,871,903,-3.5", ""},
		"another excess":    {"Place,Observed,Expected,Excess\nA,1211,1003,251\nB,553,497,83\nC,871,903,14", ""},
		"spanning headers": {"Table 2. " +
			"Deaths\nPlace,Men,,,Women,,\n,Observed,Expected,Excess,Observed,Expected,Excess\n" +
			"A,121,103,18,988,911,77\nB,57,52,5,491,413,88", "B"},
		"sideways": {"Measure,2020,2021\nObserved deaths,1211,1153\nExpected deaths,1003,1011\nExcess " +
			"deaths,208,124", "Observed deaths|Expected deaths|Excess deaths"},
		"interval below": {"Place,Excess\nA,12\n,(3 to 21)\nB,34\n,(11 to 29)", "B"},
		"footnotes":      {"Place,Ratio (95% CI)\nA,1.21* (1.11–1.32)\nB,0.93ᵃ (0.97–1.12)†\n* A note.", "B"},
		"a range":        {"Place,Deaths (weekly range)\nA,1211 (12–41)\nB,553 (3–19)", ""},
		"a fraction":     {"Place,Young\nA,296/2531 (11.7%)\nB,134/971 (18.3%)", "B"},
		"a p value": {"Trait,Rate ratio (95% CI),p\nA,1.52 (1.31–1.76),0.41\nB,1.03 (0.81–1.31),0.81\nC,1.2 " +
			"(0.99–1.45),0.047\nD,2.1 (1.5–2.9),4 × 10⁻⁶", "?A"},
		"p above 1":      {"Trait,p\nA,0.03\nB,1.4\nC,>0.99", "B"},
		"a total":        {"Age,Deaths,Cases\n0–64,121,903\n65+,553,412\nTotal,684,1315", "?Total"},
		"a short total":  {"Age,Deaths\n0–64,121\n65+,553\nTotal,664", "Total"},
		"unlisted parts": {"Place,Observed,Expected\nA,121,103\nB,553,497\nTotal,1811,1633", ""},
		"a model of its own": {"Age,Observed,Expected,Excess\n0–64,121,103,18\n65+,553,497,56\nAll ages,674,611,63",
			""},
		"two " +
			"breakdowns": {"Group,Deaths,Cases\nTotal,674,1315\nSex\nMen,341,702\nWomen,333,613\nAge\n0–64,121,903\n65+,553,412", ""},
		"a total of rates": {"Sex,Deaths per 100 000\nMen,1363.1\nWomen,874.3\nBoth,853.2", "Both"},
		"a total column":   {"Place,Men,Women,Total\nA,121,103,224\nB,553,497,1050\nC,71,83,164", "?C"},
		"unknown sex": {"Place,Men,Women,Total\nA,121,103,224\nB,553,497,1052\nC,71,83,157\nD,7,8,15\nE,9,8,17",
			""},
		"standardised": {"Place,Deaths,Population,Standardised " +
			"rate\nA,121,10003,1209.6\nB,553,49701,1112.7\nC,71,8301,911.2", ""},
		"two intervals": {"Place,2020,,,2021\n,Excess,95% CI,Wider interval,Excess\nA,12,3 to 21,1 to " +
			"23,14\nB,34,29 to 39,22 to 46,31\nC,7,1 to 13,-2 to 16,44", ""},
		"two " +
			"tables": {"Place,Observed,Expected,Excess\nA,121,103,18\n,,,\nPlace,Ratio,Lower,Upper\nB,1.3,1.5,1.9",
			"B"},
	} {
		checkAlarms(t, name, c.file, c.conflicts)
	}
}

// checkAlarms takes the rows in conflict, and after a question mark those that are queried.
func checkAlarms(t *testing.T, name, file, want string) {
	t.Helper()
	all := findings(t, file)
	got := rowsOf(only(audit.Conflict, slices.Clone(all))) + "?" + rowsOf(only(audit.Query, slices.Clone(all)))
	if strings.TrimSuffix(got, "?") != want {
		t.Errorf("%s: the alarms are %q, want %q: %+v", name, got, want, all)
	}
}

func TestAConflictNeedsAStatedMeaning(t *testing.T) {
	const arms = ",Drug (n = 80),Placebo (n = 60)\n\"Men, n (%)\",40 (50.0),30 (50.0)\n\"Old, n (%)\",20 (25.0),6 (10.0)\n"
	const ratios = "Outcome,Odds ratio (95% CI),P\nA,2.00 (1.00-4.00),0.05\nB,1.50 (1.20-1.88),<0.001\n"
	for name, c := range map[string][2]string{
		"too low for any denominator":         {arms + "\"Ill, n (%)\",16 (12.0),12 (20.0)", "Ill, n (%)"},
		"data may be missing":                 {arms + "\"Ill, n (%)\",16 (25.0),12 (20.0)", "?Ill, n (%)"},
		"its meaning is assumed":              {arms + "Ill,16 (12.0),12 (20.0)", "?Ill"},
		"a mean with its deviation":           {arms + "\"Stay, mean (SD)\",6 (5),7 (4)", ""},
		"of the row above":                    {arms + "\"Of these treated, n (%)\",10 (50.0),3 (50.0)", ""},
		"a fraction and its percentage apart": {"Item,n/N,%\nA,15/1122,1.3\nB,103/1375,9.5", "B"},
		"a digit cut off":                     {arms + "\"Ill, n (%)\",15 (18.7),10 (16.6)", ""},
		"two counts":                          {arms + "Male:Female,50:30,35:25", ""},
		"medians": {",A,B,Total\nDeaths,11,21,32\nCases,41,52,93\nVisits,61,72,133\nMedian " +
			"age,61,63,62", ""},
		"a unit in percent":            {arms + "Haematocrit (%),38 (7.4),38 (6.7)", ""},
		"a region among its districts": {"Place,Deaths\nNorth,383\nA,141\nB,242\nSouth,66\nTotal,449", "?Total"},
		"another's interval": {"Item,Drug,Placebo,95% CI of the difference\nA,0.3,0.2,-0.4 to 0.6\nB,0.1,0.1,-0.3 to " +
			"0.3\n" +
			"C,2.1,1.9,-0.1 to 0.5", ""},
		"an efficacy":         {"Strain,Efficacy (p.a.) %\nA,100\nB,93.1", ""},
		"off centre":          {ratios + "C,1.56 (0.94-1.70),0.12", "?C"},
		"a mean and its IQR":  {"Arm,Mean (IQR)\nA,12.1 (3.0-9.0)\nB,5.1 (3.0-9.0)", ""},
		"a median in a range": {"Arm,Median (range)\nA,12.1 (3.0-9.0)\nB,5.1 (3.0-9.0)", "A"},
		"a formula of most " +
			"rows": {"Place,Before,After,Difference\nA,11.2,13.4,2.2\nB,9.1,9.7,0.6\nC,7.3,8.4,1.1\nD,6.2,9.1,2.9\n" +
			"E,5.1,5.9,3.7", "?E"},
		"a crude ratio": {"Event,Drug,Placebo,Risk " +
			"ratio\nA,10/100,20/400,2.00\nB,30/100,40/400,3.00\nC,11/100,44/400,1.00\n" +
			"D,12/100,96/400,0.50\nE,21/100,21/400,1.30", "?E"},
		"an adjusted ratio": {"Event,Drug,Placebo,Adjusted risk ratio\nA,10/100,20/400,2.00\nB,30/100,40/400,3.00\n" +
			"C,11/100,44/400,1.00\nD,12/100,96/400,0.50\nE,21/100,21/400,1.30", ""},
	} {
		checkAlarms(t, name, c[0], c[1])
	}
}

func TestALongTablesTotalIsChecked(t *testing.T) {
	var file strings.Builder
	file.WriteString("County,Deaths\n")
	for i := range 6000 {
		fmt.Fprintf(&file, "County %d,%d\n", i, 101+2*(i%2))
	}
	checkAlarms(t, "long", file.String()+"Total,512001", "Total")
}

func TestArticlesKeepWhatSaysWhatANumberIs(t *testing.T) {
	const table = `<table><thead><tr><th rowspan="2"/><th colspan="2">Arm</th></tr><tr><th>A (n = 80)</th><th>B (n = 60)</th></tr>` +
		`</thead><tbody><tr><td>Men</td><td>40 (50.0)</td><td>30<sup>2</sup> (50.0)</td></tr>` +
		`<tr><td>Old &amp; ill</td><td>20 (15.0)</td><td>6 (10.0)</td></tr></tbody></table>`
	for name, file := range map[string]string{
		"JATS": `<?xml version="1.0"?><!DOCTYPE article SYSTEM "http://127.0.0.1:1/jats.dtd"><article><table-wrap><label>Table 2.</label>` +
			table + `<table-wrap-foot><p>Data are n (%).</p></table-wrap-foot></table-wrap></article>`,
		"HTML": `<html><body><h3>Table 2</h3><p>People</p>` + strings.Replace(table, `"2"/>`, `"2"></th>`, 1) +
			`<div>Data are n (%).</div>`,
	} {
		checkAlarms(t, name, file, "Old & ill")
		checkAlarms(t, name+" without its footnote", strings.Replace(file, "Data are n (%).", "", 1), "?Old & ill")
		var a audit.Audit
		if err := a.Add("t", []byte(file), nil); err != nil || a.Findings()[1].Table != "Table 2" ||
			a.Findings()[1].Column != "Arm B (n = 60)" {
			t.Errorf("%s: %v, %+v", name, err, a.Findings())
		}
		if page := a.HTML(); strings.Count(page, `<td colspan="1" class="conflict"`) != 1 ||
			!strings.Contains(page, "Old &amp; ill") {
			t.Error(page)
		}
	}
}

func TestWordFilesThatGoWrong(t *testing.T) {
	for file, want := range map[string]string{"nested-table": "East", "symbol-minus": "", "hidden-text": ""} {
		content := string(testenv.Must(os.ReadFile(filepath.Join(testenv.Data(t, "../cases/documents-2"), file+".docx"))))
		checkAlarms(t, file, content, want)
		if holding := len(only(audit.Holds, findings(t, content))); want == "" && holding != 15 {
			t.Errorf("%s: %d cells hold", file, holding)
		}
	}
}

func TestWhatIsNotUnderstoodIsUncheckedUntilItsRoleIsGiven(t *testing.T) {
	const file = "Place,Seen,Modelled,Surplus,Note\nA,121,103,18,n=3\nB,57,52,15,4"
	if all := findings(t, file); len(only(audit.Unchecked, all)) != 8 {
		t.Errorf("%+v", all)
	}
	given := []audit.Column{{Role: audit.Observed, Header: "seen"},
		{Role: audit.Expected, Header: "Modelled"}, {Role: audit.Excess, Header: "Surplus"}}
	if got := rowsOf(only(audit.Conflict, findings(t, file, given...))); got != "B" {
		t.Errorf("conflicts in %q", got)
	}
}

func TestItFindsTheConflictsThatVerifyKnowsWithinOneTable(t *testing.T) {
	for def, data := range map[*study.Definition]*study.Data{new(cmor.Definition()): study.Demonstration(),
		new(villani.Definition()): study.NoFiles()} {
		known := map[string]bool{}
		for _, f := range testenv.Must(def.Verify(data)) {
			inOneTable := len(f.Involves) > 1 && !slices.ContainsFunc(f.Involves, func(at verify.Address) bool {
				return at.Exhibit != f.Exhibit
			})
			if id, isTable := strings.CutPrefix(f.Exhibit, "table:"); f.Verdict == verify.Conflict &&
				isTable && inOneTable {
				known[id+".csv "+f.Row] = true
				path := filepath.Join("../study", def.Name, "printed", id+".csv")
				// What an arrow means, and how an excess gets its limits, only the other rows tell.
				want := audit.Conflict
				if f.Column == "arrow" || f.Exhibit == "table:S11" && strings.HasPrefix(f.Column, "excess_") {
					want = audit.Query
				}
				if !slices.ContainsFunc(testenv.Must(audit.Files(nil, path)).Findings(),
					func(own audit.Finding) bool {
						return own.Row == f.Row && own.Column == f.Column &&
							(own.Verdict == want || own.Verdict == audit.Conflict)
					}) {
					t.Errorf("%s: %v is missed", def.Name, f.Address)
				}
			}
		}
		tables := testenv.Must(filepath.Glob(filepath.Join("../study", def.Name, "printed", "[S12]*.csv")))
		for _, f := range only(audit.Conflict, testenv.Must(audit.Files(nil, tables...)).Findings()) {
			if !known[filepath.Base(f.File)+" "+f.Row] && f.Row != "new_tests first" {
				t.Errorf("%+v is no conflict to verify", f)
			}
		}
		if len(known) == 0 {
			t.Errorf("%s has no conflicts", def.Name)
		}
	}
}

func word(body string) string {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	_, _ = fmt.Fprintf(testenv.Must(archive.Create("word/document.xml")),
		`<document xmlns="w"><body>%s</body></document>`, body)
	_ = archive.Close()
	return file.String()
}

func TestAWordTableIsReadAsItShows(t *testing.T) {
	cell := func(properties, runs string) string {
		return "<tc><tcPr>" + properties + "</tcPr><p>" + runs + "</p></tc>"
	}
	run := func(text string) string { return "<r><t>" + text + "</t></r>" }
	plain := func(texts ...string) (cells string) {
		for _, text := range texts {
			cells += cell("", run(text))
		}
		return cells
	}
	marked := run("10") + run("3") + `<r><rPr><vertAlign val="superscript"/></rPr><t>2</t></r>`
	tracked := "<del><r><delText>28</delText></r></del><ins>" + run("18") + "</ins>"
	all := findings(t, word("<p>"+run("Table S2. Deaths")+"</p><tbl>"+
		"<tr>"+cell(`<vMerge val="restart"/>`, run("Place"))+cell(`<gridSpan val="3"/>`, run("Men"))+"</tr>"+
		"<tr>"+cell("<vMerge/>", "")+plain("Observed", "Expected", "Excess")+"</tr>"+
		"<tr>"+plain("A", "121")+cell("", marked)+cell("", tracked)+"</tr></tbl>"))
	if len(only(audit.Holds, slices.Clone(all))) != 3 || all[2].Table != "Table S2" || all[2].Column != "Men Excess" {
		t.Errorf("%+v", all)
	}
}

func FuzzAudit(f *testing.F) {
	f.Add("Place,Observed,Expected,Excess (95% CI),p\nMen,121,103,18 (2 to 34),0.03\nWomen,1,2,-1 (-3 to " +
		"1),<0.5\nTotal,122,105,17,1")
	f.Add("Measure;2020\nObserved;1.211,5\n;(1 – 2)\nExpected;3/4 (75%)")
	f.Add(word("<tbl><tr><tc><p><r><t>a</t></r></p></tc></tr></tbl>"))
	f.Add(`<article><table-wrap><label>Table 1</label><table><thead><tr><th colspan="2">n = 8</th></tr></thead>` +
		`<tr><td rowspan="3">a</td><td>4 (50%)</td></tr><tr><td>[1-2]</td></tr></table></table-wrap></article>`)
	f.Add("<html><p>Table 1</p><table><tr><td>a<td>OR<td>p<tr><td>b<td>1.2 (1.1, 1.3)<td>.5</table>")
	f.Fuzz(func(t *testing.T, file string) {
		var a audit.Audit
		if a.Add("t", []byte(file), nil) != nil {
			return
		}
		for _, finding := range a.Findings() {
			if finding.Reason == "" {
				t.Errorf("%+v has no reason", finding)
			}
		}
		if strings.Contains(a.HTML(), "<script") {
			t.Error("the page has a script")
		}
	})
}

func Example() {
	var a audit.Audit
	err := a.Add("table.csv", []byte("Place,Observed,Expected,Excess\nNorth,1211,1003,208\nSouth,553,497,65"), nil)
	last := a.Findings()[5]
	fmt.Println(err, last.Row, last.Verdict, last.Reason)
	// Output: <nil> South conflict Excess is 65, but 553 − 497 gives 56.0 (cells: Excess, Observed, Expected)
}
