package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"example.org/graunt/internal/testenv"
)

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	invocation = regexp.MustCompile(`(?m)^(?:graunt|go run \./cmd/graunt) ([^#>\n]*)`)
)

// Each page's commands run in order in a folder of their own, with a local server in place of the public addresses.
func TestTheManualsCommands(t *testing.T) {
	data, root := testenv.Must(filepath.Abs(testenv.Data(t, ""))), testenv.Must(filepath.Abs("../.."))
	samples := filepath.Join(data, "..", "samples")
	mirror := httptest.NewServer(http.FileServer(http.Dir(data)))
	defer mirror.Close()
	t.Setenv("GRAUNT_MIRROR", mirror.URL)
	t.Setenv("GRAUNT_DATA", data)
	const ages = "Italy,2020,0-64,100,10000\nItaly,2020,65+,100,1000\nMalta,2020,0-64,2,100\nMalta,2020,65+,1,20\n"
	ran := 0
	for _, page := range append(testenv.Must(filepath.Glob(root+"/docs/*.md")), root+"/README.md") {
		t.Chdir(t.TempDir())
		for name, target := range map[string]string{
			"weekly.csv": data + "/stmf/output-2021-05.RData", "NOR.Deaths_5x1.txt": data + "/hmd/NOR.Deaths_5x1.txt", "NOR.Exposures_5x1.txt": data + "/hmd/NOR.Exposures_5x1.txt",
			"USA.Deaths_5x1.txt": data + "/hmd/USA.Deaths_5x1.txt", "USA.Exposures_5x1.txt": data +
				"/hmd/USA.Exposures_5x1.txt",
			"mort.csv": samples + "/inequality/mort.csv", "pop.csv": samples + "/inequality/pop.csv",
			"article.xml": samples + "/articles/PMC2703617.xml",
			"areas.csv": testenv.WriteFile(t, "areas.csv",
				"area,year,deaths,expected\nA,2020,9,4.1\nB,2020,30,41\nC,2020,22,12\nD,2020,3,9\nE,2020,9,9\n"),
			"manuscript.csv": root + "/analysis/study/cmor/printed/S4.csv",
			"deaths.csv":     testenv.WriteFile(t, "deaths.csv", "place,year,age,deaths,population\n"+ages),
			"people.csv":     testenv.WriteFile(t, "people.csv", "place,year,age,ignored,population\n"+ages),
		} {
			if err := os.Symlink(target, name); err != nil {
				t.Fatal(err)
			}
		}
		for _, block := range shellBlock.FindAllStringSubmatch(string(testenv.Must(os.ReadFile(page))), -1) {
			for _, command := range invocation.FindAllStringSubmatch(block[1], -1) {
				expect(t, 0, "", strings.Fields(strings.ReplaceAll(command[1], "notebooks/", root+"/notebooks/"))...)
				ran++
			}
		}
	}
	if ran < 15 {
		t.Errorf("only %d commands were found", ran)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	var check func(*cobra.Command)
	check = func(cmd *cobra.Command) {
		if !cmd.Hidden && !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for _, sub := range cmd.Commands() {
			check(sub)
		}
	}
	check(rootCommand())
	expect(t, 0, "islam-life", "__complete", "verify", "islam-l")
	expect(t, 0, "bash completion", "completion", "bash")
	expect(t, 0, fmt.Sprint("graunt ", rootCommand().Version), "version")
}

func TestAFailingStudyLeavesTheOthers(t *testing.T) {
	broken, out := t.TempDir(), t.TempDir()
	t.Setenv("GRAUNT_DATA", "")
	expect(t, 1, "has no graunt.toml", "report", broken, "villani", "--out", out)
	testenv.Must(os.Stat(filepath.Join(out, "villani", "supplement.pdf")))
}
