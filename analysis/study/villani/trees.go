package villani

import (
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/bootstrap"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/tree"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// candidates returns the indicators whose correlation lets a wave's tree split on them.
func (s *Study) candidates(all *Correlations, wave Wave) (keys []string, columns []design.Column) {
	for _, in := range all.traits.list {
		if c, ok := all.Of[wave][in.key]; ok && c.P <= s.config.TreeP {
			keys = append(keys, in.key)
			columns = append(columns, design.Column{Name: in.label, Values: all.traits.Column(in.key, wave)})
		}
	}
	return keys, columns
}

// Figure3 draws the first wave's regression tree.
func (s *Study) Figure3() (*exhibit.Figure, error) {
	return s.treeFigure("3", "", First, s.Correlations)
}

// Figure4 draws the later waves' regression tree.
func (s *Study) Figure4() (*exhibit.Figure, error) {
	return s.treeFigure("4", "", Later, s.Correlations)
}

func (s *Study) treeFigure(id, suffix string, wave Wave,
	correlations func() (*Correlations, error)) (*exhibit.Figure, error) {
	all, err := correlations()
	if err != nil {
		return nil, err
	}
	_, columns := s.candidates(all, wave)
	root, err := tree.Fit(all.ratios.column(wave), columns, tree.Options{})
	if err != nil {
		return nil, fmt.Errorf("the tree of the %s: %w", strings.ToLower(wave.label()), err)
	}
	f, notes := view.Tree(root, columns, view.Names(all.ratios.Places)), all.notes()
	names := []string{"none"}
	for i, c := range columns {
		names = append(names[:i], c.Name)
	}
	f.ID, f.Title = id, "Regression tree of the SMRs in the "+strings.ToLower(wave.label())+suffix
	f.Caption = fmt.Sprintf(treeCaption, s.config.TreeP, strings.Join(names, ", "))
	if root.IsLeaf() {
		notes.Add("", "The tree has no split: that needs an indicator, and 20 places or more.")
	}
	for i, place := range all.ratios.Places {
		if !slices.Contains(root.Rows, i) {
			notes.Add(place, "left out, since it lacks the SMR or all of these indicators.")
		}
	}
	isPapers := wave == First && all.ratios.IsPrinted && len(s.config.Indicators) == 0
	if c := all.Of[wave]["health_expenditure"]; isPapers && c.P > s.config.TreeP {
		notes.Add("", missedSplit, exhibit.Fixed(3)(c.P))
	}
	s.data.Finish(f, notes)
	return f, nil
}

// SplitStability says how often each indicator splits the trees of resampled countries.
func (s *Study) SplitStability() (*exhibit.Table, error) {
	all, err := s.Correlations()
	if err != nil {
		return nil, err
	}
	var rows []stabilityRow
	for _, wave := range waves {
		keys, columns := s.candidates(all, wave)
		y := all.ratios.column(wave)
		trees := bootstrap.Map(len(y), s.resampling(), func(rows []int) []tree.Split {
			return splitsOf(y, columns, rows)
		})
		for v, column := range columns {
			row := stabilityOf(v, trees)
			row.Wave = wave.name()
			row.Indicator = tidy.Name{Code: keys[v], Label: column.Name}
			rows = append(rows, row)
		}
	}
	layout := table.Layout{
		Down: []string{"wave", "indicator"},
		Cells: []table.Cell{
			{Column: "first_split", Heading: "First split (%)", Format: exhibit.Fixed(0)},
			{Column: "any_split", Heading: "Any split (%)", Format: exhibit.Fixed(0)},
			{
				Column:   "threshold",
				Heading:  "Median threshold (middle 95%)",
				Format:   exhibit.Significant(3, 3),
				Interval: table.Beside,
			},
		},
	}
	return s.data.Tabulate(splitStability, layout, tidy.Of(rows), all.notes())
}

type stabilityRow struct {
	Wave, Indicator      tidy.Name
	FirstSplit, AnySplit float64
	Threshold            analysis.Estimate `tidy:"threshold,lower,upper"`
}

func stabilityOf(variable int, trees [][]tree.Split) stabilityRow {
	var first float64
	var thresholds []float64
	for _, splits := range trees {
		i := slices.IndexFunc(splits, func(split tree.Split) bool { return split.Variable == variable })
		if i >= 0 {
			thresholds = append(thresholds, splits[i].Threshold)
		}
		if i == 0 {
			first++
		}
	}
	percent := 100 / float64(len(trees))
	at := stats.Quantiles(thresholds, 0.5, 0.025, 0.975)
	return stabilityRow{
		FirstSplit: percent * first,
		AnySplit:   percent * float64(len(thresholds)),
		Threshold:  analysis.Estimate{Value: at[0], Lower: at[1], Upper: at[2]},
	}
}

// splitsOf returns the splits of the tree on the given rows, from the root.
func splitsOf(y []float64, columns []design.Column, rows []int) []tree.Split {
	pick := func(values []float64) []float64 { return design.Kept(design.Frame{Rows: rows}, values) }
	columns = slices.Clone(columns)
	for i := range columns {
		columns[i].Values = pick(columns[i].Values)
	}
	root, err := tree.Fit(pick(y), columns, tree.Options{})
	if err != nil {
		return nil // no complete row was drawn, so there is no split
	}
	var splits []tree.Split
	for n := range root.All() {
		if !n.IsLeaf() {
			splits = append(splits, n.Split)
		}
	}
	return splits
}
