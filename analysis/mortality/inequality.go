package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/inequality"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/suggest"
)

// Inequality asks how the standardised rates of some groups differ. Its fields are the flags of graunt inequality.
type Inequality struct {
	// Groups names the column that has them, or is place.
	Groups string
	// Standard is as in [Standardise].
	Standard string
	// Reference is the group that the others are set against. It is the first if empty.
	Reference string
	// Order lists the groups with commas between them. Groups that are numbers need none.
	Order string
	// By is place,sex and any other strata if it is empty.
	By string
}

// Inequality gives each group's rate, ratio and difference, and the slope and relative indices.
func (d Data) Inequality(q Inequality) Result {
	return resultOf(func() (a answer, err error) {
		gradients, notes, err := d.Gradients(q)
		a.notes = notes.Lines()
		a.table = func() *exhibit.Table { return view.Inequality(gradients...) }
		a.figure = func() (*exhibit.Figure, error) { return view.InequalityPlot(gradients...) }
		return a, err
	})
}

// Gradients is [Data.Inequality] with each place, sex and year as a value.
func (d Data) Gradients(q Inequality) (all []view.Gradient, notes analysis.Notes, err error) {
	table, g, err := d.grouped(q)
	if err != nil {
		return nil, nil, err
	}
	population, err := d.Standard(q.Standard)
	if err != nil {
		return nil, nil, err
	}
	rates, lacking := standard.DirectAll(table, population, "")
	notes = slices.Concat(table.Notes, lacking, g.notes)
	positions := map[standard.Yearly[bool]]int{}
	for _, r := range rates {
		name, rest := g.split(r.Place)
		key := standard.Yearly[bool]{Place: rest, Sex: r.Sex, Year: r.Year}
		if !slices.Contains(g.order, name) {
			continue
		}
		if _, isKnown := positions[key]; !isKnown {
			positions[key] = len(all)
			all = append(all, view.Gradient{Place: rest, Sex: r.Sex, Year: r.Year, Reference: g.reference})
		}
		own := &all[positions[key]]
		own.Groups = append(own.Groups, inequality.Group{Name: name, Rate: r.Result,
			PersonYears: totalOf(table, r.Place, r.Sex, r.Year).Exposure})
	}
	for i := range all {
		own := &all[i]
		slices.SortFunc(own.Groups, func(a, b inequality.Group) int {
			return slices.Index(g.order, a.Name) - slices.Index(g.order, b.Name)
		})
		indices, err := inequality.Of(own.Groups)
		switch {
		case !g.isOrdered:
		case len(own.Groups) < len(g.order):
			notes.AddIn(own.Place, analysis.Year(own.Year),
				"in %d there are no indices for sex %s, since a group lacks its rate.", own.Year, own.Sex)
		case err != nil:
			notes.Add(own.Place, "there are no indices, since %v.", err)
		default:
			own.Indices = &indices
		}
	}
	if all == nil {
		return nil, nil, errNothing("no rate could be computed", notes.Lines())
	}
	return all, notes, nil
}

// grouping is the part that has the groups, and their order.
type grouping struct {
	part, reference string
	order           []string
	isOrdered       bool
	notes           analysis.Notes
}

// split returns a place's group, and the place without it.
func (g grouping) split(place analysis.Place) (group string, rest analysis.Place) {
	group, rest = place.Value(g.part), place.Base()
	if g.part == analysis.PlacePart {
		group, rest = place.Base().Name(), analysis.AllPlaces
	}
	for _, own := range place.Own() {
		if own.Name != g.part {
			rest = rest.With(own.Name, own.Value)
		}
	}
	return group, rest
}

func (d Data) grouped(q Inequality) (table *analysis.Table, g grouping, err error) {
	if q.Groups == "" || slices.Contains(usualParts[1:], lower(q.Groups)) {
		return nil, g, intake.Refuse(errors.New("name the column that has the groups, such as a decile of " +
			"deprivation, or place"))
	}
	by := q.By + "," + q.Groups
	switch d = d.KeepApart(q.Groups); lower(q.By) {
	case "":
		by = ""
	case "none":
		by = q.Groups
	}
	if table, err = d.annual(by); err != nil {
		return nil, g, err
	}
	parts := append(analysis.OwnNames(table.Places()...), analysis.PlacePart)
	i := slices.IndexFunc(parts, func(name string) bool { return namesPart(q.Groups, name) })
	if i < 0 {
		return nil, g, intake.Refuse(fmt.Errorf("the data have no stratum %q; %s", q.Groups, suggest.Hint(q.Groups, parts)))
	}
	if g.part = parts[i]; g.part == table.CauseName() {
		return nil, g, errors.New("the values of " + g.part +
			" divide the deaths and not the people, so they are no groups")
	}
	isWhole := table.Wholes()
	for _, place := range table.Places() {
		name, _ := g.split(place)
		if analysis.FoldLabel(name) == "unknown" {
			g.notes.Add("", "Deaths whose %s is unknown are in no group.", g.part)
		} else if !isWhole(place, g.part) && !slices.Contains(g.order, name) {
			g.order = append(g.order, name)
		}
	}
	slices.SortFunc(g.order, analysis.CompareLabels)
	err = g.arrange(q)
	return table, g, intake.Refuse(err)
}

func (g *grouping) arrange(q Inequality) error {
	known := g.order
	find := func(words string) (string, error) {
		i := slices.IndexFunc(known, func(name string) bool {
			return analysis.FoldLabel(name) == analysis.FoldLabel(words)
		})
		if i < 0 {
			return "", fmt.Errorf("there is no group %q; %s", words, suggest.Hint(words, known))
		}
		return known[i], nil
	}
	g.isOrdered = !slices.ContainsFunc(known, func(name string) bool {
		_, err := strconv.ParseFloat(name, 64)
		return err != nil
	})
	if q.Order != "" {
		g.order, g.isOrdered = nil, true
		for words := range strings.SplitSeq(q.Order, ",") {
			name, err := find(strings.TrimSpace(words))
			if err != nil {
				return err
			}
			g.order = append(g.order, name)
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(g.order))); len(distinct) != len(known) ||
		len(g.order) != len(known) || len(known) < 2 {
		return fmt.Errorf("there must be two groups or more, and an order must name each once; they are %s",
			analysis.FirstFew(known, 12))
	}
	if !g.isOrdered {
		g.notes.Add("", "The groups have no order, so there are no indices; if they have one, give it with --order.")
	}
	var err error
	g.reference, err = find(cmp.Or(q.Reference, g.order[0]))
	return err
}
