package catalog_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/analysis/study/cmor"
	"example.org/graunt/analysis/study/islamlife"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/studytest"
)

var update = flag.Bool("update", false, "rewrite each study's record of known differences")

func TestEveryDifferenceIsOnRecord(t *testing.T) {
	var all []verify.Named
	numbers := 0
	for _, def := range catalog.All() {
		findings := testenv.Must(def.Verify(study.Folder(testenv.Data(t, ""))))
		all, numbers = append(all, verify.Named{Name: def.Name, Findings: findings}), numbers+len(findings)
		if record := findings.Record(); *update && strings.Count(record, "\n") > 1 {
			if err := os.WriteFile(filepath.Join("..", strings.ReplaceAll(def.Name, "-", ""), "known.csv"), []byte(record), 0o600); err != nil {
				t.Fatal(err)
			}
			continue
		}
		for _, f := range findings {
			if f.IsNew || f.Reason == "" && f.Verdict != verify.Reproduced {
				t.Errorf("%s: %+v", def.Name, f)
			}
		}
		studytest.Sound(t, &exhibit.Set{Exhibits: []exhibit.Exhibit{findings.Figure(), findings.Tolerances(), findings.Differences(def.Name)}})
	}
	if numbers < 5000 {
		t.Errorf("only %d numbers have a verdict", numbers)
	}
	if board := verify.Scoreboard("Study", all...).Grid.Text(); !*update && !strings.Contains(string(testenv.Must(os.ReadFile("../../../README.md"))), board) {
		t.Errorf("the README's scoreboard should be\n%s", board)
	}
}

// folderWithoutMore is a data folder as it was before the files under more/ were pinned.
func folderWithoutMore(t *testing.T) *study.Data {
	t.Helper()
	dir := t.TempDir()
	for _, folder := range testenv.Must(filepath.Glob(testenv.Must(filepath.Abs(testenv.Data(t, ""))) + "/*")) {
		if name := filepath.Base(folder); name != "more" {
			if err := os.Symlink(folder, filepath.Join(dir, name)); err != nil {
				t.Fatal(err)
			}
		}
	}
	return study.Folder(dir)
}

func TestAnEarlierDataFolderStillServesWithANoteOnItsVintage(t *testing.T) {
	life, data := islamlife.Definition(), folderWithoutMore(t)
	findings := testenv.Must(life.Verify(data))
	isAffected := regexp.MustCompile(`^(AUT|CAN|CZE|EST|PRT) |^Figure`)
	if *update {
		record := findings.Where(func(f verify.Finding) bool { return isAffected.MatchString(f.Row) }).Record()
		_, rows, _ := strings.Cut(record, "\n")
		if err := os.WriteFile("../islamlife/known-later.csv", []byte(rows), 0o600); err != nil {
			t.Fatal(err)
		}
		return
	}
	if fresh := findings.Where(func(f verify.Finding) bool { return f.IsNew }); len(fresh) > 0 {
		t.Errorf("%d numbers are not on record, such as %+v", len(fresh), fresh[0])
	}
	for id, def := range map[string]study.Definition{"table:S2": life, "table:annual-p-scores": cmor.Definition()} {
		notes := studytest.Find(t, testenv.Must(def.Build(folderWithoutMore(t))), id).Notes
		if !strings.Contains(strings.Join(notes, " "), "`graunt data fetch "+def.Name) {
			t.Errorf("%s has the notes %q", def.Name, notes)
		}
	}
}

func TestAgreementIsNarrowAndDifferencesHaveCauses(t *testing.T) {
	var reproduced, agreeing, unexplained int
	for _, def := range catalog.All() {
		for _, f := range testenv.Must(def.Verify(study.Folder(testenv.Data(t, "")))) {
			// Marks, and the claims of the texts, would flatter the counts.
			isResult := f.Column != "arrow" && f.Exhibit != "text" && (def.Name != "cmor" || f.Exhibit != "table:S3")
			switch {
			case f.Verdict == verify.Close && f.Value*f.Computed < 0:
				t.Errorf("%+v is close, with the other sign", f)
			case f.Verdict == verify.Reproduced && isResult:
				reproduced++
				agreeing++
			case f.Verdict == verify.Close && isResult:
				agreeing++
			case f.Reason == verify.Unexplained:
				unexplained++
			}
		}
	}
	t.Logf("%d results are reproduced, and %d agree; %d differences have no cause", reproduced, agreeing, unexplained)
	if reproduced < 1770 || agreeing < 4150 || unexplained > 120 {
		t.Fail()
	}
}

func TestConflictsAreFoundWithoutData(t *testing.T) {
	for name, wanted := range map[string][]string{
		"cmor": {
			"table:S5 UKR observed", "table:S6 DNK excess", "table:S6 NOR observed", "table:S6 PER observed", "table:S6 POL observed",
			"table:S10 KAZ 70+ observed", "table:S10 MUS 70+ observed", "table:S10 NOR 0-69 arrow", "table:S11 POL 0-69", "table:S12 DNK median_age", "table:S12 BEL pm25",
		},
		"villani": {"table:2 new_tests later p_difference", "figure:2 all p", "table:S3 PRT total_tests_later", "text abstract: highest SMR", "text abstract: highest of four", "text results: HDI"},
	} {
		def := testenv.Must(catalog.Select(name))[0]
		data := study.Demonstration()
		if def.SelfContained {
			data = study.NoFiles()
		}
		findings := testenv.Must(def.Verify(data))
		for _, want := range wanted {
			if !slices.ContainsFunc(findings, func(f verify.Finding) bool {
				return f.Verdict == verify.Conflict && strings.HasPrefix(f.Exhibit+" "+f.Row+" "+f.Column, want)
			}) {
				t.Errorf("%s: no conflict at %s", name, want)
			}
		}
		// Neither simulated numbers nor the paper's own may pass for a recomputation.
		for _, f := range findings {
			if f.IsNew || (name == "cmor" || f.Exhibit == "table:1") && f.Verdict != verify.NoData && f.Verdict != verify.Conflict {
				t.Errorf("%s: %+v", name, f)
			}
		}
	}
}

func TestAWrittenConfigurationGivesTheSameExhibits(t *testing.T) {
	for _, def := range catalog.All() {
		data := study.Demonstration()
		if def.SelfContained {
			data = study.NoFiles()
		}
		want, got := testenv.Must(def.Build(data)), testenv.Must(def.BuildFrom(data, "graunt.toml", testenv.Must(def.Settings(data))))
		if !slices.EqualFunc(got.Exhibits, want.Exhibits, func(a, b exhibit.Exhibit) bool { return a.HTML() == b.HTML() }) || got.Configuration != want.Configuration {
			t.Errorf("%s differs after its configuration is written and read", def.Name)
		}
	}
}
