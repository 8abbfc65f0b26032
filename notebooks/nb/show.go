// Package nb shows Graunt's results in a notebook cell, under GoNB or Graunt's
// own kernel. Outside a notebook it prints plain text.
//
//	nb.Show(s.TableS3())
package nb

import (
	"fmt"
	"html"
	"os"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/delay"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/notebook/carried"
	"example.org/graunt/internal/notebook/record"
	"example.org/graunt/internal/notebook/wire"
	"example.org/graunt/internal/provenance"
	"example.org/graunt/internal/vector"
)

// Show displays each value, and returns when the kernel has it. It knows the data, results and charts of
// package mortality, exhibits and slices of them, gonum plots, charts, tidy rows, fitted models, tables of
// deaths, baselines, excess results and notes. Any other slice of structs is a table, and the rest is text.
//
// It takes a function's results as they come. If one is an error that is not
// nil, only the error is shown, and the cell counts as failed.
func Show(values ...any) {
	values = slices.Clone(values)
	for i := range values {
		values[i] = settled(values[i])
		if err, ok := values[i].(error); ok {
			send(errorDisplay(err))
			return
		}
	}
	displays, err := displaysOfAll(values)
	if err != nil {
		displays = []wire.Display{errorDisplay(err)}
	}
	send(displays...)
}

// displaysOfAll gives an error of one line where gonum/plot panics, as it does for 0 on a log axis.
func displaysOfAll(values []any) (displays []wire.Display, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it cannot be drawn: %v", cause)
		}
		if err != nil && strings.Contains(err.Error(), "log scale") {
			err = fmt.Errorf("%w Set the axis's Min and Max above 0, and leave out the values that are not", err)
		}
	}()
	for _, value := range values {
		displays = append(displays, displaysOf(value)...)
	}
	return displays, nil
}

// settled draws a declared chart, and gives the mistake in place of a chart or of rows that hold one.
func settled(value any) any {
	switch v := value.(type) {
	case chart.Declared:
		figure, err := v.Figure()
		if err != nil {
			return err
		}
		return figure
	case tidy.Frame:
		if _, err := v.Data(); err != nil {
			return err
		}
	case Named:
		return v.settled()
	case Exhibiter:
		e, err := v.Exhibit()
		if err != nil {
			return err
		}
		if t, isTable := e.(*exhibit.Table); isTable {
			return shortened(t)
		}
		return e
	}
	return value
}

// Must returns the value, or shows the error and ends the cell.
func Must[T any](value T, err error) T {
	if err != nil {
		Show(err)
		os.Exit(1)
	}
	return value
}

// Needs ends the cell, without failing it, unless it has what it needs.
func Needs(isThere bool, what string) {
	if !isThere {
		Show("This cell needs " + what + ".")
		os.Exit(0)
	}
}

// Viewer is a result that can make an exhibit of itself, for [Show].
type Viewer interface {
	View() exhibit.Exhibit
}

// Exhibiter is a [Viewer] that may fail, as the data and the results of package mortality are.
type Exhibiter interface {
	Exhibit() (exhibit.Exhibit, error)
}

func displaysOf(value any) []wire.Display {
	v := reflect.ValueOf(value)
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil
	}
	if e := exhibitOf(value); e != nil {
		return exhibitDisplays(e)
	}
	if notes, ok := value.(analysis.Notes); ok {
		var displays []wire.Display
		for _, line := range notes.Lines() {
			displays = append(displays, displaysOf("Note: "+line)...)
		}
		return displays
	}
	if v.Kind() == reflect.Slice && v.Len() > 0 && exhibitOf(v.Index(0).Interface()) != nil {
		var displays []wire.Display
		for i := range v.Len() {
			displays = append(displays, displaysOf(v.Index(i).Interface())...)
		}
		return displays
	}
	if rows, ok := rowsOf(value); ok {
		return exhibitDisplays(tableOf(rows))
	}
	if v.Kind() == reflect.Slice && v.Len() == 0 && v.Type().Elem().Implements(reflect.TypeFor[exhibit.Exhibit]()) {
		return nil
	}
	return []wire.Display{{Data: map[wire.MIME]any{wire.Plain: fmt.Sprintln(value)}}}
}

func exhibitOf(value any) exhibit.Exhibit {
	switch v := value.(type) {
	case exhibit.Exhibit:
		return v
	case tidy.Frame:
		data, _ := v.Data() // Show has reported any mistake
		return shortened(exhibit.NewTable(exhibit.Info{ID: "rows", Data: data, Notes: v.Notes().Lines()}))
	case Viewer:
		return v.View()
	case *plot.Plot:
		return &exhibit.Figure{Drawing: exhibit.Plot(v, chart.PageWidth, 0.6*chart.PageWidth)}
	case exhibit.Drawing:
		return &exhibit.Figure{Drawing: v}
	case stats.Summary:
		return view.Summary(v)
	case interface{ Summary() stats.Summary }:
		return view.Summary(v.Summary())
	case *analysis.Table:
		return view.Table(v)
	case *excess.Baseline:
		return view.Baseline(v)
	case *excess.Change:
		return view.Change(v)
	case lifetable.Labelled:
		return view.LifeTables(v)
	case *lifetable.Table:
		return view.LifeTables(lifetable.Labelled{Place: analysis.AllPlaces, Table: v})
	case *leecarter.Forecast:
		return view.LeeCarter(v)
	case []excess.Estimate:
		return shortened(view.Periods(v...))
	case []excess.Specification:
		return view.SpecificationCurve(v...)
	case []delay.Week:
		return view.NowcastPlot(v...)
	case excess.Result:
		return view.Excess(v)
	case []excess.Result:
		return shortened(view.Excess(v...))
	}
	return nil
}

// shortened cuts a long table, with a note that counts its rows. A report has room for more than a cell.
func shortened(t *exhibit.Table) *exhibit.Table {
	const inCell, inReport = 30, 300
	if isForReport() {
		return t.Head(inReport)
	}
	return t.Head(inCell)
}

func exhibitDisplays(e exhibit.Exhibit) []wire.Display {
	if isSimulated() {
		study.MarkSimulated(e)
	}
	if isForReport() {
		return []wire.Display{parcelDisplay(carried.Of(e))}
	}
	figure, isFigure := e.(*exhibit.Figure)
	if !isFigure {
		return []wire.Display{{Data: map[wire.MIME]any{wire.HTML: e.HTML(), wire.Plain: e.Text()}, Metadata: numbersOf(e)}}
	}
	// The drawing is an output of its own, since viewers strip SVG
	// from HTML. They show the PNG until a notebook is trusted.
	canvas := vector.Record(figure)
	forms := map[wire.MIME]any{wire.SVG: canvas.SVG("Figure"), wire.PNG: preview(canvas), wire.Plain: "(A figure.)\n"}
	displays := []wire.Display{{Data: forms, Metadata: numbersOf(e)}}
	if words := strings.TrimSpace(exhibit.Heading(e) + "\n" + figure.Caption); words != "" {
		caption := map[wire.MIME]any{wire.HTML: figure.CaptionHTML(), wire.Plain: words + "\n"}
		displays = slices.Insert(displays, 0, wire.Display{Data: caption})
	}
	if len(figure.Notes) > 0 {
		notes := map[wire.MIME]any{wire.HTML: figure.NotesHTML(), wire.Plain: strings.Join(figure.Notes, "\n") + "\n"}
		displays = append(displays, wire.Display{Data: notes})
	}
	return displays
}

// rowsOf takes a slice of structs that have something to print.
func rowsOf(value any) (tidy.Frame, bool) {
	rows := tidy.OfSlice(value)
	return rows, rows.Err() == nil && len(rows.Columns()) > 0
}

// tableOf prints each column as its kind suggests.
func tableOf(rows tidy.Frame) exhibit.Exhibit {
	cells := table.Columns(rows.Columns()...)
	for i, cell := range cells {
		if rows.Kind(cell.Column) == tidy.Estimate {
			cells[i].Interval = table.Beside
		}
	}
	t, err := table.Layout{Cells: cells}.Of(rows)
	if err != nil {
		return exhibitOf(rows)
	}
	t.ID = "rows"
	return shortened(t)
}

func isSimulated() bool { return provenance.Inputs()[provenance.Demonstration] != "" }

// numbersOf returns the metadata that graunt notebook check compares.
func numbersOf(e exhibit.Exhibit) map[string]any {
	data := e.About().Data
	if data == nil {
		return nil
	}
	r := record.Record{Exhibit: exhibit.Reference(e), Inputs: provenance.Inputs(), Columns: data.Columns, Keys: data.Keys, Values: make([][]string, len(data.Columns))}
	for name, hash := range r.Inputs {
		r.Inputs[name] = hash[:min(len(hash), 12)]
	}
	for _, row := range data.Rows {
		for j, v := range row {
			if v.IsNumber {
				v.Text = record.Number(v.Number)
			}
			r.Values[j] = append(r.Values[j], v.Text)
		}
	}
	return map[string]any{record.Key: r.Encode()}
}

func errorDisplay(err error) wire.Display {
	return wire.Display{Metadata: map[string]any{wire.ErrorKey: err.Error()}, Data: map[wire.MIME]any{
		wire.Plain: "Error: " + err.Error() + "\n",
		wire.HTML:  `<pre style="color:#c8324a;white-space:pre-wrap"><b>Error:</b> ` + html.EscapeString(err.Error()) + "</pre>",
	}}
}
