package nb

import (
	"errors"
	"os/exec"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/notebook/wire"
	"example.org/graunt/internal/testenv"
)

func TestEachKindOfValueGetsItsForm(t *testing.T) {
	for name, c := range map[string]struct {
		value any
		form  wire.MIME
	}{
		"plot":    {plot.New(), wire.SVG},
		"summary": {stats.Summary{Terms: []stats.Term{{Name: "<b>"}}}, wire.HTML},
		"tables":  {[]*exhibit.Table{{Info: exhibit.Info{Title: "<b>"}}}, wire.HTML},
		"notes":   {analysis.Notes{{Text: "<b>"}}, wire.Plain},
		"text":    {"<b>", wire.Plain},
	} {
		displays := displaysOf(c.value)
		if len(displays) != 1 || displays[0].Data[c.form] == nil {
			t.Errorf("%s: %v", name, displays)
		} else if page, _ := displays[0].Data[wire.HTML].(string); c.form == wire.HTML && !strings.Contains(page, "&lt;b&gt;") {
			t.Errorf("%s is not escaped: %s", name, page)
		}
	}
	if page := errorDisplay(errors.New("<i>")).Data[wire.HTML].(string); strings.Contains(page, "<i>") {
		t.Errorf("an error is not escaped: %s", page)
	}
	if got := displaysOf((*exhibit.Table)(nil)); got != nil {
		t.Errorf("nil is shown as %v", got)
	}
}

func TestASilentKernelIsGivenUpOn(t *testing.T) {
	pipe := t.TempDir() + "/pipe"
	if err := exec.CommandContext(t.Context(), testenv.Program(t, "mkfifo"), pipe).Run(); err != nil {
		t.Fatal(err)
	}
	t.Setenv(wire.PipeVariable, pipe)
	defer func(was time.Duration) { patience, kernel = was, &link{} }(patience)
	patience = time.Millisecond
	Show("still shown")
	if kernel != nil {
		t.Error("the kernel is still relied on")
	}
}

func ExampleShow() {
	data := exhibit.NewData("year", "deaths")
	data.Add(exhibit.Keys("2020").Numbers(1234))
	Show(exhibit.NewTable(exhibit.Info{ID: "1", Title: "Deaths", Data: data}), nil)
	Show("never shown", errors.New("no such file"))
	// Output:
	// Table 1. Deaths
	// year  deaths
	// 2020   1,234
	// Error: no such file
}
