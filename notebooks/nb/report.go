package nb

import (
	"cmp"
	"fmt"
	"math"
	"os"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/notebook/carried"
	"example.org/graunt/internal/notebook/wire"
	"example.org/graunt/internal/provenance"
)

// isForReport says that graunt report is running the notebook.
func isForReport() bool { return os.Getenv(carried.Variable) != "" }

func parcelDisplay(p carried.Parcel) wire.Display {
	p.Inputs = provenance.Inputs()
	return wire.Display{Data: map[wire.MIME]any{wire.Plain: ""}, Metadata: map[string]any{carried.Key: p.Encode()}}
}

// Value names a number or a text for the prose, where {{value "name"}} stands for it in a report.
// A number gets digits that suit its size, and an estimate its interval; for other digits pass a text.
func Value(name string, value any) {
	var text string
	switch v := value.(type) {
	case float64:
		text = formatFor(v)(v)
	case analysis.Estimate:
		format := formatFor(max(math.Abs(v.Value), math.Abs(v.Upper-v.Lower)))
		text = format(v.Value) + " (" + format.Range(v.Lower, v.Upper) + ")"
	case error:
		Show(v)
		return
	default:
		text = fmt.Sprint(value)
	}
	if isForReport() {
		send(parcelDisplay(carried.Parcel{Name: name, Value: text}))
	} else {
		Show(name + " = " + text)
	}
}

// formatFor gives whole numbers from 100 on, and below that about three digits.
func formatFor(x float64) exhibit.Format {
	size := math.Abs(x)
	if !(size < 100) || size == math.Trunc(size) {
		return exhibit.Fixed(0)
	}
	return exhibit.Fixed(min(12, 2-int(math.Floor(math.Log10(size)))))
}

// Named is a table or a figure with the author's words, for [Show].
type Named struct {
	// ID names its files, and {{ref "table:ID"}} refers to it. What is empty stays as it was.
	ID, Title, Caption string
	// Of is anything that [Show] makes one exhibit of.
	Of any
}

// settled returns the exhibit, or an error.
func (n Named) settled() any {
	value := settled(n.Of)
	if err, ok := value.(error); ok {
		return err
	}
	e := exhibitOf(value)
	if rows, ok := rowsOf(value); e == nil && ok {
		e = tableOf(rows)
	}
	var named exhibit.Exhibit
	switch own := e.(type) {
	case *exhibit.Table:
		named = new(*own)
	case *exhibit.Figure:
		named = new(*own)
	default:
		return fmt.Errorf("a %T is not one table or figure, so it cannot be named", n.Of)
	}
	info := named.About()
	info.ID = cmp.Or(n.ID, info.ID)
	info.Title = cmp.Or(n.Title, info.Title)
	info.Caption = cmp.Or(n.Caption, info.Caption)
	return named
}
