//go:build unix

package executor

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/wire"
	"example.org/graunt/internal/testenv"
)

type transcript struct {
	strings.Builder
	onWrite func()
}

func (t *transcript) Write(_ Stream, text string) {
	if t.WriteString(text); t.onWrite != nil {
		t.onWrite()
	}
}

func (t *transcript) Display(d wire.Display) { t.WriteString(d.Data[wire.Plain].(string)) }

func newSession(t *testing.T) *Session {
	t.Helper()
	s := testenv.Must(New(t.Context(), t.TempDir()))
	t.Cleanup(func() {
		pipes := testenv.Must(filepath.Glob(filepath.Join(s.buildDir, "pipe*")))
		if err := s.Close(); err != nil || len(pipes) > 0 {
			t.Errorf("closing: %v, with the pipes %v left", err, pipes)
		}
	})
	return s
}

// step is a cell, and what its output and then its error must contain.
type step struct{ source, want string }

func play(t *testing.T, s *Session, lookAhead bool, steps []step) {
	t.Helper()
	cells := make([]cell.Cell, len(steps))
	for i, st := range steps {
		cells[i] = cell.Cell{Number: i + 1, Source: st.source}
	}
	for i, st := range steps {
		var out transcript
		var upcoming []cell.Cell
		if lookAhead {
			upcoming = cells[i+1:]
		}
		if failure := (*Failure)(nil); errors.As(s.Execute(t.Context(), cells[i], &out, upcoming...), &failure) {
			out.WriteString(failure.Kind + ": " + failure.Message)
		}
		if got := "^" + out.String() + "$"; !strings.Contains(got, st.want) {
			t.Errorf("cell %d gave %q, want %q", i+1, got, st.want)
		}
	}
}

var dialect = []step{
	{"const (\n\ta = iota\n\tb\n)\nvar x, y = 1, next()\nfunc next() int { fmt.Print(\"init \"); return b + 1 }", "^init $"},
	{"type T struct{ n int }\nfunc (t T) Twice() int { return 2 * t.n }\n%%\nx++\nfmt.Print(x, T{y}.Twice())", "^init 2 4$"},
	{"func main() { fmt.Print(x) }", "where it is declared.\ninit 1$"},
	{"const a = 7\nvar x = strings.NewReader(\"\")\nfunc next() int { return a + b }\nfunc (t *T) Twice() int { return -t.n }\n%%\nfmt.Print((&T{y}).Twice(), x.Len())", "^-8 0$"},
	{"func next() int { return 0 }\n%%\n\nfmt.Print(missing)", "CompileError: cell 5, line 4: undefined: missing"},
	{"import r \"math/rand/v2\"\nvar n = flag.Int(\"n\", 0, \"\")\nfunc init_n() { *n = 3 }\n%% -n 5\nfmt.Print(y, *n, r.IntN(1))", "^8 5 0$"},
	{"%args -n \"6\"\nfunc main() { fmt.Print(*n, os.Args[1:]) }", "^3 [-n 6]$"},
	{"func boom() {\n\tpanic(\"oh\")\n}", "^$"},
	{"%%\nboom()", "\tcell 8, line 2"},
	{"%%\nboom()", "RuntimeError: cell 10: panic: oh$"},
	{"%%\nfmt.Printf(\"%T\", T{})", "^main.T$"},
	{"x := 1", "cell 12, line 1: expected declaration, found x; statements go below"},
	{"%env WORD \"two words\"\n!mkdir sub && echo $WORD \\\n  again\n%cd sub\n!*ls go.mod\n%%\nfmt.Print(filepath.Base(os.Getenv(\"PWD\")))", "^two words again\ngo.mod\nsub$"},
	{"!echo ran\n%wasm", "^DirectiveError: cell 14, line 2: Graunt does not have the directive %wasm; use GoNB"},
	{"%%\nfmt.Print(len(os.Args))", "^1$"},
	{"%%\nfmt.Printf(`Deaths:\n%d in all`, 3) /* ` \n!not run */\n%args 1\nfmt.Print(\"`\", len(os.Args))",
		"^Deaths:\n3 in all`2$"},
	{"var total float64\n%%\ntotal = 42", "^$"},
	{"%%\nfmt.Print(total)", "^Note: total starts afresh in each cell, so what cell 17 assigned to it is gone."},
	{"var total float64\n%%\nfmt.Print(total)", "^0$"},
	{"%%\nfor i := range 400000 { fmt.Println(i, strings.Repeat(\"x\", 50)) }\nfmt.Println(\"LAST\")", "xxx\nLAST\n$"},
	{"%reset\n%%\nfmt.Print(y)", "undefined: y"},
}

func TestTheDialect(t *testing.T) {
	for name, lookAhead := range map[string]bool{"one at a time": false, "linked together": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			play(t, newSession(t), lookAhead, dialect)
		})
	}
}

func TestCellsMeanWhatTheyDoUnderGoNB(t *testing.T) {
	for _, lookAhead := range []bool{false, true} {
		play(t, newSession(t), lookAhead, []step{
			{"var n int\nfunc next() int { n++; return n }\nvar zeta = next()", "^$"},
			{"var alpha = next()\n%%\nfmt.Print(zeta, alpha)", "^2 1$"},
			{"var zeta = next()\n%%\nfmt.Print(zeta, alpha)", "^2 1$"},
			{"package main\n\nfunc main() { fmt.Print(1204) }", "^1204$"},
			{"!*printf 1662 > n.txt", "^$"},
			{"import \"embed\"\n//go:embed n.txt\nvar files embed.FS", "^$"},
			{"%%\ntext, _ := files.ReadFile(\"n.txt\")\nfmt.Print(string(text))", "^1662$"},
		})
	}
}

func TestANotebookCopiedOutOfACloneStillFindsGraunt(t *testing.T) {
	play(t, newSession(t), false, []step{
		{"!*rm -f go.work && go work init . \"$GONB_DIR/..\"\n%goworkfix", "^$"},
		{"import \"example.org/graunt/analysis\"\n%%\nfmt.Print(analysis.Year(1662))", "^1662$"},
	})
}

func TestCellsAreLinkedOnceAndDisplaysArrive(t *testing.T) {
	t.Parallel()
	s := newSession(t)
	play(t, s, true, []step{
		{"!*go work init . " + strconv.Quote(testenv.Must(filepath.Abs("../../.."))) + "\n%goworkfix", "^$"},
		// The variable's type is from a package that no cell imports.
		{"var data = islamexcess.FindData(\"x\")\n%%\nfor i := range 300 { nb.Show(i) }", "298\n299\n$"},
		{"%%\nnb.Show(data.Table(\"absent.csv\"))", "RuntimeError: cell 3: x/absent.csv: no such file"},
	})
	if len(s.kept) > 0 || len(s.linked) != 2 {
		t.Errorf("a cell was linked alone, or not all of %d together", len(s.linked))
	}
	if mod := string(testenv.Must(os.ReadFile(filepath.Join(s.buildDir, "go.mod")))); !strings.Contains(mod, "replace example.org/graunt") {
		t.Errorf("go.mod is %q", mod)
	}
}

func TestTextComesBeforeTheDisplayOrPanicThatFollowsIt(t *testing.T) {
	t.Parallel()
	s := newSession(t)
	play(t, s, false, []step{{"!*go work init . " + strconv.Quote(testenv.Must(filepath.Abs("../../.."))), "^$"}})
	// An output that is slow, as a busy machine's is, lets text gather in the pipe.
	out := &transcript{onWrite: func() { time.Sleep(time.Millisecond) }}
	source := "%%\nfor range 100 { fmt.Print(1); fmt.Print(2); nb.Show(3) }\nfmt.Print(4); fmt.Print(5); panic(6)"
	err := s.Execute(t.Context(), cell.Cell{Number: 2, Source: source}, out)
	if err == nil || !strings.HasPrefix(out.String(), strings.Repeat("123\n", 100)+"45panic: 6") {
		t.Errorf("error %v, output %q", err, out.String())
	}
}

func TestAnEndlessCellIsInterruptedAndLeavesNoProcess(t *testing.T) {
	t.Parallel()
	s := newSession(t)
	ctx, interrupt := context.WithCancel(t.Context())
	out := &transcript{onWrite: interrupt}
	err := s.Execute(ctx, cell.Cell{Number: 1, Source: `%%
signal.Ignore(os.Interrupt)
child := exec.Command("sleep", "600")
child.Start()
fmt.Println(os.Getpid(), child.Process.Pid)
for {}`}, out)
	pids := strings.Fields(out.String())
	if err == nil || !strings.Contains(err.Error(), "interrupted") || len(pids) != 2 {
		t.Fatalf("error %v, output %q", err, out.String())
	}
	for deadline := time.Now().Add(time.Minute); slices.ContainsFunc(pids, isRunning); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("one of the processes %v still runs", pids)
		}
	}
	play(t, s, false, []step{{"%%\nfmt.Print(1)", "^1$"}})
}

// isRunning does not count a process that has ended but that nobody has waited for.
func isRunning(pid string) bool {
	stat, _ := os.ReadFile("/proc/" + pid + "/stat")
	return syscall.Kill(testenv.Must(strconv.Atoi(pid)), 0) == nil && !strings.Contains(string(stat), ") Z ")
}

func TestAnUnchangedCellIsNotLinkedAgainUnlessItsLibraryChanges(t *testing.T) {
	t.Parallel()
	s := newSession(t)
	library := func(word string) string {
		return `!*mkdir -p own && echo 'package own; const Word = "` + word + `"' >own/own.go`
	}
	const source = "import \"graunt_cells/own\"\n%%\npanic(own.Word)"
	play(t, s, false, []step{{library("first"), "^$"}, {source, "^panic: first"}})
	before := testenv.Must(os.Stat(s.kept[0]))
	play(t, s, false, []step{{"", ""}, {"", ""}, {source, "\tcell 3, line 3"}})
	if len(s.kept) != 1 || !os.SameFile(before, testenv.Must(os.Stat(s.kept[0]))) {
		t.Errorf("it was linked again, into %v", s.kept)
	}
	play(t, s, false, []step{{library("second"), "^$"}, {source, "^panic: second"}})
}

func TestNamesAreCompletedAndExplained(t *testing.T) {
	t.Parallel()
	s := newSession(t)
	play(t, s, false, []step{{"// größe is of my own.\nfunc größe() analysis.Years { return analysis.Year(1) }", "^$"}})
	for typed, want := range map[string]string{
		"nb.Sh‸":                              "Show",
		"%%\nnb.Show(grö‸":                    "größe",
		"%%\nnb.Show(größe().Fi‸)":            "First",
		"%%\nvar t analysis.Table\nt.sel‸":    "Select",
		"%%\nif größe().Contains(größe().La‸": "Last",
		"var h = excess.Harmonic{Tr‸":         "Train",
		"%%\nlocal := 1\nloc‸\nlocale := 2":   "local",
		"leec‸":                               "leecarter",
		"%%\nfmt.Print(\"nb.Sh‸":              "",
		"%%\nunknown.Sh‸":                     "",
	} {
		symbols, _ := s.Complete(t.Context(), strings.Replace(typed, "‸", "", 1), strings.Index(typed, "‸"))
		var names []string
		for _, symbol := range symbols {
			names = append(names, symbol.Name)
		}
		if strings.Join(names, " ") != want {
			t.Errorf("%q gave %q, want %q", typed, names, want)
		}
	}
	for typed, want := range map[string]string{
		"%%\nnb.Sh‸ow(1)":                   "func nb.Show(values ...any)\n\nShow displays each value",
		"%%\nnb.Show(1, ‸":                  "Show displays each value",
		"größe‸()":                          "größe is of my own.",
		"// n counts.\nvar n = 1\n%%\nn‸++": "var n int\n\nn counts.",
		"excess.Harmonic‸":                  "\tTrain analysis.Years\n",
		"cmor.Paper().Lag‸":                 "The weeks by which",
		"lifetable‸":                        "Package lifetable",
		"strings.Cut‸":                      "Cut slices s around",
		"len‸":                              "len",
	} {
		got := s.Inspect(t.Context(), strings.Replace(typed, "‸", "", 1), strings.Index(typed, "‸"))
		if !strings.Contains(got, want) {
			t.Errorf("%q gave %q, want %q", typed, got, want)
		}
	}
}
