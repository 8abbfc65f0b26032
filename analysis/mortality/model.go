package mortality

import (
	"cmp"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/internal/intake"
)

type (
	// Model is a baseline of your own. [NewModel] makes one of a function; for an interval of its own, fill in the fields.
	Model = excess.Method
	// Series is one stratum over time. Each of its Points has a Year, a Period, Deaths and a Population.
	Series = analysis.Series
)

// NewModel returns a baseline that expects what a function gives: the deaths of each point of a series.
// The function sees only the deaths of the training; the others are NaN. It is called concurrently.
//
// The interval comes from the residuals in training, and from the errors of earlier forecasts where there are enough.
func NewModel(name string, expected func(Series) []float64) Model {
	return Model{
		Name:    excess.ModelName(name),
		Trained: func(train analysis.Years) excess.Model { return formula{train, expected} },
	}
}

type formula struct {
	train    analysis.Years
	expected func(Series) []float64
}

// Fit implements [excess.Model].
func (f formula) Fit(s analysis.Series) (*excess.Baseline, error) {
	known := s
	known.Points = slices.Clone(s.Points)
	for i, p := range known.Points {
		if !f.train.Contains(p.Year) {
			known.Points[i].Deaths = math.NaN()
		}
	}
	return &excess.Baseline{Series: s, Expected: f.expected(known)}, nil
}

// Usual is the name for the model that the commands take by default: harmonic, or for annual deaths drift.
const Usual = "usual"

// models are those that a question names.
type models struct {
	names string
	own   Model
}

// methods returns them, or the default if there are none.
func (m models) methods() ([]excess.Method, error) {
	var names []excess.ModelName
	for _, word := range intake.Words(lower(m.names)) {
		switch word {
		case "all":
			names = append(names, excess.Models()...)
		case Usual:
			names = append(names, excess.HarmonicModel)
		default:
			names = append(names, excess.ModelName(word))
		}
	}
	if len(names) == 0 && m.own.Trained == nil {
		names = append(names, excess.AutoModel)
	}
	var methods []excess.Method
	for i, name := range names {
		method, err := name.Method()
		if err != nil {
			return nil, err
		}
		if slices.Index(names, name) == i {
			methods = append(methods, method)
		}
	}
	if m.own.Trained != nil {
		m.own.Name = cmp.Or(m.own.Name, "own")
		methods = append(methods, m.own)
	}
	return methods, nil
}

// on returns the methods for deaths on a calendar. Where "all" do not serve it, they give way to its default.
func (m models) on(calendar analysis.Calendar) ([]excess.Method, error) {
	methods, err := m.methods()
	if err != nil {
		return nil, err
	}
	for _, method := range methods {
		err = cmp.Or(err, method.Serves(calendar))
	}
	if m.names == Usual || err != nil && slices.Contains(intake.Words(lower(m.names)), "all") {
		return models{string(excess.DefaultModel(calendar)), m.own}.methods()
	}
	return methods, err
}
