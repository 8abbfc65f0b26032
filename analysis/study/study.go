// Package study holds what the studies in its subpackages share: where their
// data come from, and how their exhibits are marked and gathered.
//
// A study is a configuration, a few named steps, and the exhibits made from
// them. A paper is one configuration of its study.
package study

import (
	"sync/atomic"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/parallel"
)

// Definition is a study as the commands see it.
type Definition struct {
	Name string
	// Inputs are the pinned files that the paper's configuration needs. It does without those under more/.
	Inputs []string
	// SelfContained says that without its inputs the study runs on numbers that the paper prints, and not on the demonstration data.
	SelfContained bool
	// Build computes every exhibit, in the paper's configuration or, on the
	// demonstration data, in the one for those.
	Build func(*Data) (*exhibit.Set, error)
	// Settings returns that configuration as commented TOML, and BuildFrom is Build for a
	// user's own. name is that of its file, for errors. [Configure] sets all three.
	Settings  func(*Data) (string, error)
	BuildFrom func(data *Data, name, source string) (*exhibit.Set, error)
	// Printed returns the numbers that the paper prints.
	Printed func(*Data) (*verify.Paper, error)
}

// Sexes are female and male, in the order of every exhibit.
var Sexes = []analysis.Sex{analysis.Female, analysis.Male}

// SexesAndTotal have the total first.
var SexesAndTotal = []analysis.Sex{analysis.BothSexes, analysis.Female, analysis.Male}

// Maker computes some exhibits.
type Maker func() ([]exhibit.Exhibit, error)

// One returns the maker of a single exhibit.
func One[E exhibit.Exhibit](build func() (E, error)) Maker {
	return func() ([]exhibit.Exhibit, error) {
		e, err := build()
		return []exhibit.Exhibit{e}, err
	}
}

// Several returns the maker of a family of exhibits.
func Several[E exhibit.Exhibit](build func() ([]E, error)) Maker {
	return func() ([]exhibit.Exhibit, error) {
		family, err := build()
		exhibits := make([]exhibit.Exhibit, len(family))
		for i, e := range family {
			exhibits[i] = e
		}
		return exhibits, err
	}
}

// Gather runs the makers side by side, and returns their exhibits in order,
// with the table and the values that say where the data came from.
func (d *Data) Gather(makers ...Maker) (*exhibit.Set, error) {
	var done atomic.Int64
	made, err := parallel.Map(makers, func(m Maker) ([]exhibit.Exhibit, error) {
		exhibits, err := m()
		if d.Progress != nil {
			d.Progress(int(done.Add(1)), len(makers))
		}
		return exhibits, err
	})
	if err != nil {
		return nil, err
	}
	set := &exhibit.Set{Stamp: d.stamp(), Sources: d.Sources(), PathOf: d.Path}
	for _, exhibits := range made {
		set.Exhibits = append(set.Exhibits, exhibits...)
	}
	return set, d.credit(set)
}

// LaterVintage is the value that names the places for which a pinned file nearer to the paper's was not read.
const LaterVintage = "later-vintage"

// Stamp is on everything that is made from the demonstration data.
const Stamp = "Demonstration data: fictional countries, simulated numbers"

func (d *Data) stamp() string {
	if d.IsDemonstration() {
		return Stamp
	}
	return ""
}

// Finish adds the notes to an exhibit, and marks it if the data are simulated.
func (d *Data) Finish(e exhibit.Exhibit, notes analysis.Notes) {
	info := e.About()
	info.Notes = append(info.Notes, notes.Lines()...)
	if d.IsDemonstration() {
		MarkSimulated(e)
	}
}

// MarkSimulated stamps an exhibit, once, and gives its numbers a last column that says that they are simulated.
func MarkSimulated(e exhibit.Exhibit) {
	info := e.About()
	if info.Stamp == Stamp {
		return
	}
	if info.Stamp = Stamp; info.Data != nil {
		info.Data.Columns = append(info.Data.Columns, "data")
		for i, row := range info.Data.Rows {
			info.Data.Rows[i] = row.Texts("demonstration")
		}
	}
}

// Letter returns the suffix of the i-th part of an exhibit: A, B, …, Z, AA, AB.
func Letter(i int) string {
	if i >= 26 {
		return Letter(i/26-1) + Letter(i%26)
	}
	return string(rune('A' + i))
}

// Figure returns a finished figure.
func (d *Data) Figure(id, title, caption string, data *exhibit.Data, drawing exhibit.Drawing, notes analysis.Notes) *exhibit.Figure {
	f := &exhibit.Figure{Info: exhibit.Info{ID: id, Title: title, Caption: caption, Data: data}, Drawing: drawing}
	d.Finish(f, notes)
	return f
}

// Places returns the configured places in order of name or, if there are none, all that the table has.
func Places(configured []analysis.Place, table *analysis.Table) []analysis.Place {
	if len(configured) == 0 {
		configured = table.Places()
	}
	return analysis.SortedByName(configured)
}

// Dagger returns a mark if only the paper's interval excludes zero.
func Dagger(paper, sound analysis.Estimate) string {
	if sound.Covers(0) && !paper.Covers(0) {
		return "† "
	}
	return ""
}
