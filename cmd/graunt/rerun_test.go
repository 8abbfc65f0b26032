package main

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/testenv"
)

func stdoutOf(t *testing.T, args ...string) string {
	t.Helper()
	var out, notes strings.Builder
	if got := run(t.Context(), args, &out, &notes); got != 0 {
		t.Fatalf("%q gave the status %d:\n%s%s", args, got, &out, &notes)
	}
	return out.String()
}

func membersOf(path string) map[string]string {
	archive, members := testenv.Must(zip.OpenReader(path)), map[string]string{}
	defer func() { _ = archive.Close() }()
	for _, f := range archive.File {
		members[f.Name] = string(testenv.Must(fs.ReadFile(archive, f.Name)))
	}
	return members
}

// edited returns the path of a copy of a zip file, in one of whose members a text is replaced.
func edited(t *testing.T, path, member, old, replacement string) string {
	t.Helper()
	var file bytes.Buffer
	packer := zip.NewWriter(&file)
	for name, content := range membersOf(path) {
		if name == member && !strings.Contains(content, old) {
			t.Fatalf("%s lacks %q", name, old)
		} else if name == member {
			content = strings.Replace(content, old, replacement, 1)
		}
		_, _ = io.WriteString(testenv.Must(packer.Create(name)), content)
	}
	_ = packer.Close()
	return testenv.WriteFile(t, filepath.Base(path), file.String())
}

// withMoreDeaths adds 400 to one week of Eastmoor, and returns that row before and after.
func withMoreDeaths(file string) (was, is string) {
	row := regexp.MustCompile(`(Eastmoor,male,85\+,2020,14,)(\d+)`).FindStringSubmatch(file)
	return row[0], row[1] + strconv.Itoa(testenv.Must(strconv.Atoi(row[2]))+400)
}

func TestABundleRerunsAndShowsWhatChanged(t *testing.T) {
	file, _ := simulateDistricts()
	was, is := withMoreDeaths(file)
	report := func(content string, flags ...string) string {
		out := t.TempDir()
		stdoutOf(t, append([]string{"report", testenv.WriteFile(t, "d.csv", content), "--out", out, "--bundle",
			"--format", "docx"}, flags...)...)
		return filepath.Join(out, "d", "bundle.zip")
	}
	bundle, revised := report(file), report(strings.Replace(file, was, is, 1))
	if !bytes.Equal(testenv.Must(os.ReadFile(bundle)), testenv.Must(os.ReadFile(report(file)))) {
		t.Error("the same inputs in another folder give other bytes")
	}
	expect(t, 0, "The results hold: all", "rerun", bundle)
	expect(t, 1, "table:excess Eastmoor male 85+", "rerun", edited(t, bundle, "source/d.csv", was, is))
	stored := regexp.MustCompile(`Southgate,female,0-64,\d`).FindString(membersOf(bundle)["results/tables/excess.csv"])
	expect(t, 1, "table:excess Southgate female 0-64 observed", "rerun",
		edited(t, bundle, "results/tables/excess.csv", stored, stored+"1"))
	expect(t, 1, "were edited after the bundle was made: source/supplement.md", "rerun",
		edited(t, bundle, "source/supplement.md", "# Methods", "# Method"))
	expect(t, 1, "d.csv has changed", "rerun", bundle, "--input", testenv.WriteFile(t, "later.csv",
		strings.Replace(file, was, is, 1)))

	if out := stdoutOf(t, "diff", bundle, filepath.Dir(bundle)); out != "" {
		t.Errorf("a run differs from itself: %s", out)
	}
	rows := testenv.Must(csv.NewReader(strings.NewReader(stdoutOf(t, "diff", bundle, revised, "--format",
		"csv"))).ReadAll())
	if !strings.HasPrefix(rows[1][1], "Eastmoor") ||
		strings.Join(rows[0], " ") != "exhibit row column before after changes_conclusion" {
		t.Errorf("the first change is %v", rows[:2])
	}
	reply, early := filepath.Join(t.TempDir(), "reply.html"), report(file, "--train", "2014-2018", "--period", "2019")
	expect(t, 0, "The choice period was 2019 and is 2020.", "diff", early, bundle, "--document", reply)
	if page := string(testenv.Must(os.ReadFile(reply))); !strings.Contains(page, "so a conclusion changes") {
		t.Error("the reply names no conclusion that changes")
	}

	private := report(file, "--suppress", "5")
	if _, isThere := membersOf(private)["source/d.csv"]; isThere {
		t.Error("a suppressed study's bundle has its data")
	}
	expect(t, 1, "the authors left out d.csv", "rerun", private)
	expect(t, 0, "The results hold", "rerun", private, "--input", testenv.WriteFile(t, "mine.csv", file))

	manuscript := filepath.Join(filepath.Dir(bundle), "supplement.docx")
	checkAllReproduced(t, bundle, manuscript)
	checkAllReproduced(t, filepath.Dir(bundle), manuscript)
	text := membersOf(manuscript)["word/document.xml"]
	headline := regexp.MustCompile(`an excess of \d`).FindString(text)
	expect(t, 1, "a result has the other two numbers", "verify", bundle,
		edited(t, manuscript, "word/document.xml", headline, headline+"1"))
	cell := regexp.MustCompile(`(?s)>Eastmoor<.*?>Eastmoor<.*?>\d+,`).FindString(text)
	expect(t, 1, "Eastmoor Observed", "verify", bundle, edited(t, manuscript, "word/document.xml", cell,
		cell[:len(cell)-1]+"1,"))
}

func checkAllReproduced(t *testing.T, results, manuscript string) {
	t.Helper()
	out := stdoutOf(t, "verify", results, manuscript, "--format", "csv")
	rows := testenv.Must(csv.NewReader(strings.NewReader(out)).ReadAll())[1:]
	for _, row := range rows {
		if row[6] != "reproduced" {
			t.Errorf("%v", row[1:8])
		}
	}
	if len(rows) < 200 {
		t.Errorf("only %d numbers were compared", len(rows))
	}
}

func TestVerifyKnowsTheTablesOfEverySubject(t *testing.T) {
	out := t.TempDir()
	stdoutOf(t, "report", testenv.Sample(t, "offices/scb-deaths-age-sex-year.csv"), "--about", "excess,trend,life",
		"--population", testenv.Sample(t, "offices/scb-population-age-sex-year.csv"), "--out", out, "--format", "docx")
	stdoutOf(t, "report", testenv.Sample(t, "offices/statcan-13100768-weekly.zip"), "--out", out, "--format", "docx")
	for _, dir := range testenv.Must(filepath.Glob(filepath.Join(out, "s*"))) {
		checkAllReproduced(t, dir, filepath.Join(dir, "supplement.docx"))
	}
}

func TestAProjectsBundleHasNoPathAndReadsNothingOutside(t *testing.T) {
	file, _ := simulateDistricts()
	input, dir, out := testenv.WriteFile(t, "d.csv", file), filepath.Join(t.TempDir(), "mine"), t.TempDir()
	stdoutOf(t, "init", dir, "--input", input, "--place", "Eastmoor")
	template := string(testenv.Must(os.ReadFile(filepath.Join(dir, templateFile)))) + "\n![Mine](own.csv)\n"
	for name, content := range map[string]string{templateFile: template, "own.csv": "a,b\n1,2\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	stdoutOf(t, "report", dir, "--bundle", "--out", out, "--format", "html")
	bundle := filepath.Join(out, "mine", "bundle.zip")
	for name, content := range membersOf(bundle) {
		if strings.Contains(content, "../") || strings.Contains(content, t.Name()) {
			t.Errorf("%s has a path", name)
		}
	}
	expect(t, 0, "The results hold", "rerun", bundle)
	expect(t, 1, "outside its folder", "rerun", edited(t, bundle, "source/graunt.toml", "inputs/d.csv", input))
	expect(t, 1, "outside the template's folder", "rerun", edited(t, bundle, "source/supplement.md", "(own.csv)",
		"("+input+")"))
	expect(t, 1, "has format 2", "rerun", edited(t, bundle, "bundle.json", `"format": 1`, `"format": 2`))
}

func TestALineListIsLeftOutUnlessAskedFor(t *testing.T) {
	text := "date of death,sex,age\n"
	for i := range 9000 {
		text += fmt.Sprintf("%d-%02d-%02d,%s,%d\n", 2016+i%5, 1+i/5%12, 1+i/60%28, []string{"F", "M"}[i%7%2], 70+i%3)
	}
	path := testenv.WriteFile(t, "list.csv", text)
	expect(t, 0, "only the hashes: list.csv", "report", path, "--bundle", "--out", t.TempDir(), "--format", "html")
	expect(t, 0, "It has the data too", "report", path, "--bundle", "--bundle-inputs", "--out", t.TempDir(), "--format",
		"html")
}

func TestANotebooksBundleRunsOnlyIfAllowed(t *testing.T) {
	file, _ := simulateDistricts()
	dir, out := filepath.Dir(testenv.WriteFile(t, "d.csv", file)), t.TempDir()
	const notebook = `{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [
		{"cell_type": "markdown", "metadata": {}, "source": "# Sums"},
		{"cell_type": "code", "metadata": {}, "source": "%%\nnb.Show(mortality.Open(\"d.csv\").Sum(\"place\"))"}]}`
	if err := os.WriteFile(filepath.Join(dir, "n.ipynb"), []byte(notebook), 0o600); err != nil {
		t.Fatal(err)
	}
	stdoutOf(t, "report", filepath.Join(dir, "n.ipynb"), "--bundle", "--out", out, "--format", "html")
	bundle := filepath.Join(out, "n", "bundle.zip")
	expect(t, 1, "add --run-code", "rerun", bundle)
	was, is := withMoreDeaths(file)
	expect(t, 0, "The results hold", "rerun", bundle, "--run-code")
	expect(t, 1, "Eastmoor", "rerun", edited(t, bundle, "source/d.csv", was, is), "--run-code")
}

func TestEachStudysBundleRerunsOnTheRealData(t *testing.T) {
	data, out := testenv.Data(t, ""), t.TempDir()
	t.Setenv("GRAUNT_DATA", "")
	for _, name := range catalog.Names() {
		stdoutOf(t, "report", name, "--data", data, "--bundle", "--out", out, "--format", "html")
		expect(t, 0, "The results hold", "rerun", filepath.Join(out, name, "bundle.zip"))
	}
}
