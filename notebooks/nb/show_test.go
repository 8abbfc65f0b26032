package nb

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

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

func TestAFigureHasAPNGAndItsCaptionOnce(t *testing.T) {
	displays := displaysOf(settled(Named{Title: "Once", Of: plot.New()}))
	drawing := displays[len(displays)-1].Data
	if _, err := png.Decode(bytes.NewReader(drawing[wire.PNG].([]byte))); err != nil {
		t.Error(err)
	}
	if len(displays) != 2 || strings.Contains(fmt.Sprint(drawing[wire.SVG], drawing[wire.Plain]), "Once") {
		t.Errorf("the caption is not alone in the first of %d displays", len(displays))
	}
}

func TestALongSliceOfStructsIsACutTable(t *testing.T) {
	rows := slices.Repeat([]struct {
		Place analysis.Place
		Rate  analysis.Estimate
	}{{"NOR", analysis.Estimate{Value: 200, Lower: 100, Upper: 300}}}, 1000)
	text := displaysOf(rows)[0].Data[wire.Plain].(string)
	if strings.Count(text, "Norway  200 (100 to 300)") != 30 || !strings.Contains(text, "30 of 1000 rows") {
		t.Error(text)
	}
}

func TestZeroOnALogAxisIsAnErrorOfOneLine(t *testing.T) {
	p := plot.New()
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{}
	p.Add(testenv.Must(plotter.NewScatter(plotter.XYs{{X: 1, Y: 0}})))
	if _, err := displaysOfAll([]any{p}); err == nil || strings.Contains(err.Error(), "\n") {
		t.Errorf("error = %v", err)
	}
}

func ExampleSame() {
	Same("Deaths", 100, 101)
	// Output: Error: Deaths: the cells above give 100, and the study 101
}
