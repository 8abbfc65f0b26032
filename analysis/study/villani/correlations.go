package villani

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/bootstrap"
	"example.org/graunt/analysis/stats/rank"
	"example.org/graunt/analysis/view"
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
	return s.correlationTable("2", "Correlations of the SMRs with each indicator", all), nil
}

// smallP has the digits that a threshold of 0.005 needs.
func smallP(p float64) string {
	if p < 0.0001 {
		return "<0.0001"
	}
	return exhibit.Fixed(4)(p)
}

func (s *Study) correlationTable(id, title string, all *Correlations) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: id, Title: title,
		Caption: "Spearman's rho on the countries that have both values, with rho ± 1.96 bootstrap standard errors. The difference is tested by Fisher's z.",
		Data:    exhibit.NewData("indicator wave", "rho lower upper p n p_difference")}}
	t.Grid.Columns, t.Grid.Spans = exhibit.TextColumns("Indicator"), [][]exhibit.Span{{{Columns: 1}, {Text: First.label(), Columns: 2}, {Text: Later.label(), Columns: 2}, {Text: "Difference", Columns: 1}}}
	t.Grid.AddNumeric("Rho (95% interval)", "p", "Rho (95% interval)", "p", "p")
	difference := func(key string) float64 {
		return rank.FisherZ(all.Of[First][key].Correlation, all.Of[Later][key].Correlation)
	}
	for _, wave := range waves {
		for _, in := range all.traits.list {
			if c, ok := all.Of[wave][in.key]; ok {
				t.Data.Add(exhibit.Keys(in.key, string(wave)).Numbers(c.Rho, c.Lower, c.Upper, c.P).Int(c.N).Numbers(difference(in.key)))
			}
		}
	}
	for _, in := range all.traits.list {
		line := []string{in.label}
		for _, wave := range waves {
			if c, ok := all.Of[wave][in.key]; ok {
				line = append(line, two(c.Rho)+" "+two.Interval(c.Lower, c.Upper), smallP(c.P))
			} else {
				line = append(line, exhibit.Missing, exhibit.Missing)
			}
		}
		t.Grid.AddLine(append(line, smallP(difference(in.key)))...)
	}
	s.data.Finish(t, all.notes())
	return t
}

// PairedDifferences tests each change in rho with a bootstrap of whole countries, beside Fisher's z.
func (s *Study) PairedDifferences() (*exhibit.Table, error) {
	all, err := s.Correlations()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "paired-differences", Title: "The change in each correlation, with the waves paired",
		Caption: "Rho in the later waves less that in the first. Each resample of countries serves for both waves.",
		Data:    exhibit.NewData("indicator", "difference lower upper bca_lower bca_upper p p_fisher")}}
	t.Grid.Columns = exhibit.TextColumns("Indicator")
	t.Grid.AddNumeric("Change", "95% percentile interval", "95% BCa interval", "Paired p", "Fisher's p")
	for _, in := range all.traits.list {
		first, later := all.Of[First][in.key], all.Of[Later][in.key]
		if first.N == 0 || later.N == 0 {
			continue
		}
		paired, fisher := bootstrap.Paired(len(all.ratios.Places), s.resampling(), later.pairs.Rho, first.pairs.Rho), rank.FisherZ(first.Correlation, later.Correlation)
		lower, upper := paired.Percentile()
		low, high := paired.BCa()
		t.Data.Add(exhibit.Keys(in.key).Numbers(paired.Estimate, lower, upper, low, high, paired.P(), fisher))
		t.Grid.AddLine(in.label, two(paired.Estimate), two.Range(lower, upper), two.Range(low, high), smallP(paired.P()), smallP(fisher))
	}
	notes := all.notes()
	notes.Add("", "The paired p cannot be below 2 over the number of resamples.")
	s.data.Finish(t, notes)
	return t, nil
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
	return s.scatter(id, "SMRs of the later waves against those of the first"+suffix, r, r.Places, [2]Wave{First, Later}, [2]string{"SMR in the first wave", "SMR in the later waves"}), nil
}

func (s *Study) ageScatter(id, suffix string, smrs func() (*Ratios, error)) (*exhibit.Figure, error) {
	r, err := smrs()
	if err != nil {
		return nil, err
	}
	traits, _ := s.Indicators()
	ages := "at ages " + analysis.AgeGroup{To: s.config.YoungBelow}.Label()
	return s.scatter(id, "SMRs "+ages+" against those at all ages"+suffix, r, traits.youngPlaces(), [2]Wave{Overall, young}, [2]string{"SMR at all ages", "SMR " + ages}), nil
}

func (s *Study) scatter(id, title string, r *Ratios, places []analysis.Place, of [2]Wave, labels [2]string) *exhibit.Figure {
	data, notes := exhibit.NewData("place", string(of[0])+" "+string(of[1])+" rho p"), r.inputNotes()
	var x, y []float64
	var shown []analysis.Place
	for _, place := range places {
		if a, b := r.Of(place, of[0]).Value, r.Of(place, of[1]).Value; math.IsNaN(a + b) {
			notes.Add(place, "not shown, since an SMR is missing.")
		} else {
			x, y, shown = append(x, a), append(y, b), append(shown, place)
		}
	}
	c := rank.Spearman(x, y)
	for i, place := range shown {
		data.Add(exhibit.Keys(place).Numbers(x[i], y[i], c.Rho, c.P))
	}
	var layers []chart.Layer
	if len(shown) > 0 {
		layers = append([]chart.Layer{chart.Rule{At: 1, Dashed: true}, chart.Rule{At: 1, Dashed: true, Vertical: true}, chart.Rule{At: 0, Vertical: true}, chart.Rule{}}, view.Scatter(x, y, view.Names(shown))...)
	} else {
		notes.Add("", "No place has both SMRs.")
	}
	caption := fmt.Sprintf("Spearman's rho is %s (p %s) over %d countries. The dashed lines mark the standard, %s.", two(c.Rho), smallP(c.P), c.N, s.config.Reference.Name())
	return s.data.Figure(id, title, caption, data, chart.Facets{Panels: []chart.Panel{{Layers: layers}}, X: chart.Axis{Label: labels[0]}, Y: chart.Axis{Label: labels[1]}, PanelHeight: 250}, notes)
}
