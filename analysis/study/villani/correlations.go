package villani

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/bootstrap"
	"example.org/graunt/analysis/stats/rank"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Correlation is that of an indicator with the SMRs of a wave.
type Correlation struct {
	rank.Correlation
	// Lower and Upper are rho ± 1.96 bootstrap standard errors.
	Lower, Upper float64

	pairs rank.Pairs
}

// Correlations holds them by wave and indicator. An indicator that a wave lacks is absent.
type Correlations struct {
	Of map[Wave]map[string]Correlation

	ratios *Ratios
	traits *Indicators
}

func (c *Correlations) notes() analysis.Notes {
	return slices.Concat(c.ratios.inputNotes(), c.traits.Notes)
}

// Correlations returns Spearman's rho of each indicator with the SMRs of each wave.
func (s *Study) Correlations() (*Correlations, error) { return s.correlations() }

func (s *Study) resampling() bootstrap.Options {
	return bootstrap.Options{Draws: s.config.Draws, Seed: s.config.Seed}
}

func (s *Study) correlate(smrs func() (*Ratios, error)) (*Correlations, error) {
	r, err := smrs()
	if err != nil {
		return nil, err
	}
	traits, _ := s.Indicators()
	all := &Correlations{map[Wave]map[string]Correlation{First: {}, Later: {}}, r, traits}
	for _, wave := range waves {
		for _, in := range traits.list {
			if x := traits.Column(in.key, wave); x != nil {
				c := Correlation{Correlation: rank.Spearman(x, r.column(wave)), pairs: rank.NewPairs(x, r.column(wave))}
				c.Lower, c.Upper = bootstrap.Run(len(x), s.resampling(), c.pairs.Rho).Normal()
				all.Of[wave][in.key] = c
			}
		}
	}
	return all, nil
}

// Table2 shows [Study.Correlations].
func (s *Study) Table2() (*exhibit.Table, error) {
	all, err := s.Correlations()
	if err != nil {
		return nil, err
	}
	return s.correlationTable(table2, all)
}

// smallP has the digits that a threshold of 0.005 needs.
func smallP(p float64) string {
	if p < 0.0001 {
		return "<0.0001"
	}
	return exhibit.Fixed(4)(p)
}

func (s *Study) correlationTable(text study.Text, all *Correlations) (*exhibit.Table, error) {
	type row struct {
		Indicator, Wave tidy.Name
		Rho             analysis.Estimate `tidy:"rho,lower,upper"`
		P               float64
		N               int
		PDifference     float64
		Position        int
	}
	var list []row
	for _, wave := range waves {
		for i, in := range all.traits.list {
			c, ok := all.Of[wave][in.key]
			if !ok {
				continue
			}
			rho := analysis.Estimate{Value: c.Rho, Lower: c.Lower, Upper: c.Upper}
			difference := rank.FisherZ(all.Of[First][in.key].Correlation, all.Of[Later][in.key].Correlation)
			list = append(list, row{in.name(), wave.name(), rho, c.P, c.N, difference, i})
		}
	}
	layout := table.Layout{
		Down:   []string{"indicator"},
		Across: []string{"wave"},
		Cells: []table.Cell{
			{Column: "rho", Heading: "Rho (95% interval)", Format: two, Interval: table.Beside},
			{Column: "p", Heading: "p", Format: smallP},
		},
		After: []table.Cell{{Column: "p_difference", Span: "Difference", Heading: "p", Format: smallP}},
		Print: func(rows tidy.Frame) tidy.Frame { return rows.Sort("position") },
	}
	rows := tidy.Of(list).Export("indicator wave", "rho lower upper p n p_difference")
	return s.data.Tabulate(text, layout, rows, all.notes())
}

// PairedDifferences tests each change in rho with a bootstrap of whole countries, beside Fisher's z.
func (s *Study) PairedDifferences() (*exhibit.Table, error) {
	all, err := s.Correlations()
	if err != nil {
		return nil, err
	}
	type row struct {
		Indicator  tidy.Name
		Difference analysis.Estimate `tidy:"difference,lower,upper"`
		BCa        analysis.Estimate `tidy:"bca"`
		P, PFisher float64
	}
	var list []row
	for _, in := range all.traits.list {
		first, later := all.Of[First][in.key], all.Of[Later][in.key]
		if first.N == 0 || later.N == 0 {
			continue
		}
		paired := bootstrap.Paired(len(all.ratios.Places), s.resampling(), later.pairs.Rho, first.pairs.Rho)
		r := row{Indicator: in.name(), P: paired.P(), PFisher: rank.FisherZ(first.Correlation, later.Correlation)}
		r.Difference.Value, r.BCa.Value = paired.Estimate, paired.Estimate
		r.Difference.Lower, r.Difference.Upper = paired.Percentile()
		r.BCa.Lower, r.BCa.Upper = paired.BCa()
		list = append(list, r)
	}
	change := table.Cell{Column: "difference", Heading: "Change", Format: two}
	layout := table.Layout{
		Down: []string{"indicator"},
		Cells: []table.Cell{
			change,
			change.Limits("95% percentile interval"),
			{Column: "bca", Heading: "95% BCa interval", Format: two, Interval: table.Alone},
			{Column: "p", Heading: "Paired p", Format: smallP},
			{Column: "p_fisher", Heading: "Fisher's p", Format: smallP},
		},
	}
	notes := all.notes()
	notes.Add("", "The paired p cannot be below 2 over the number of resamples.")
	rows := tidy.Of(list).Export("indicator", "difference lower upper bca_lower bca_upper p p_fisher")
	return s.data.Tabulate(pairedDifferences, layout, rows, notes)
}

// Figure1 draws the later waves' SMRs against the first wave's.
func (s *Study) Figure1() (*exhibit.Figure, error) { return s.waveScatter("1", "", s.input) }

// Figure2 draws the SMRs of the younger ages against those of all ages.
func (s *Study) Figure2() (*exhibit.Figure, error) { return s.ageScatter("2", "", s.input) }

func (s *Study) waveScatter(id, suffix string, smrs func() (*Ratios, error)) (*exhibit.Figure, error) {
	r, err := smrs()
	if err != nil {
		return nil, err
	}
	text := study.Text{ID: id, Title: "SMRs of the later waves against those of the first" + suffix}
	return s.scatter(text, r, r.Places, axis{First, "SMR in the first wave"}, axis{Later, "SMR in the later waves"})
}

func (s *Study) ageScatter(id, suffix string, smrs func() (*Ratios, error)) (*exhibit.Figure, error) {
	r, err := smrs()
	if err != nil {
		return nil, err
	}
	traits, _ := s.Indicators()
	ages := "at ages " + analysis.AgeGroup{To: s.config.YoungBelow}.Label()
	text := study.Text{ID: id, Title: "SMRs " + ages + " against those at all ages" + suffix}
	return s.scatter(text, r, traits.youngPlaces(), axis{Overall, "SMR at all ages"}, axis{young, "SMR " + ages})
}

// axis is the SMRs on one side of a scatter plot.
type axis struct {
	wave  Wave
	label string
}

func (s *Study) scatter(text study.Text, r *Ratios, places []analysis.Place, x, y axis) (*exhibit.Figure, error) {
	notes := r.inputNotes()
	for _, place := range places {
		if math.IsNaN(r.Of(place, x.wave).Value + r.Of(place, y.wave).Value) {
			notes.Add(place, "not shown, since an SMR is missing.")
		}
	}
	smr := func(wave Wave) func(tidy.Row) float64 {
		return func(row tidy.Row) float64 { return r.Of(analysis.Place(row.Code("place")), wave).Value }
	}
	across, up := string(x.wave), string(y.wave)
	rows := study.PlaceRows(places).Derive(across, smr(x.wave)).Derive(up, smr(y.wave)).Known(across, up)
	if rows.Len() == 0 {
		notes.Add("", "No place has both SMRs.")
	}
	c := rank.Spearman(rows.Numbers(across), rows.Numbers(up))
	rows = rows.
		Derive("rho", func(tidy.Row) float64 { return c.Rho }).
		Derive("p", func(tidy.Row) float64 { return c.P })
	points := chart.Of(rows).
		X(across, x.label).
		Y(up, y.label).
		PanelHeight(250).
		Rules(chart.Rule{At: 1, Dashed: true}, chart.Rule{At: 1, Dashed: true, Vertical: true}).
		Rules(chart.Rule{Vertical: true}, chart.Rule{}).
		Labels("place").Points()
	text.Caption = scatterCaption
	text = text.With("rho", two(c.Rho)).With("p", smallP(c.P)).With("n", c.N)
	return s.data.Draw(text.With("reference", s.config.Reference.Name()), points, notes)
}
