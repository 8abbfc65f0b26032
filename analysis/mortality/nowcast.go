package mortality

import (
	"fmt"
	"slices"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/delay"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/view"
)

// Nowcast asks how many deaths the newest weeks will have once all are reported. The data are successive releases,
// with the date of each in a column release. Its fields are the flags of graunt nowcast.
type Nowcast struct {
	// Release is the date of the one to correct, such as 2020-12-31. It is the last if empty.
	Release string
	// By is place if it is empty.
	By string
}

// Nowcast makes one.
func (d Data) Nowcast(q Nowcast) Result {
	return resultOf(func() (a answer, err error) {
		var plan delay.Plan
		if q.Release != "" {
			if plan.Release, err = time.Parse(time.DateOnly, q.Release); err != nil {
				return a, intake.Refuse(fmt.Errorf("the release %q is not a date; write it as 2020-12-31", q.Release))
			}
		}
		by := intake.ParseBy(q.By, "place")
		n, err := d.Reading(read.Options{Strata: []string{delay.Release}}).deaths(by)
		if err != nil {
			return a, err
		}
		var table *analysis.Table
		if plan.By, _, err = by.Parts(n.Deaths); err == nil {
			n.People = nil // a nowcast has no use for them
			table, err = d.completed(n, apart(n.Deaths, plan.By))
		}
		if err != nil {
			return a, err
		}
		weeks, notes, err := plan.Nowcast(table)
		a.notes = slices.Concat(table.Notes, notes).Lines()
		a.table = func() *exhibit.Table { return view.Nowcast(weeks...) }
		a.figure = func() (*exhibit.Figure, error) { return view.NowcastPlot(weeks...), nil }
		return a, n.InFiles(err)
	})
}
