// Package mixed fits linear models with a random intercept for each group, by
// restricted maximum likelihood.
package mixed

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/internal/search"
)

// Fit is the model y = Xβ + u(group) + ε, fitted.
type Fit struct {
	// Terms are the fixed effects, with normal intervals and p values.
	Terms []stats.Term
	// GroupVariance is that of u, which may be 0, and ResidualVariance that of ε.
	GroupVariance, ResidualVariance float64
	// ICC is the groups' share of the two variances. The R² are Nakagawa and
	// Schielzeth's, without and with the random intercepts.
	ICC, MarginalR2, ConditionalR2 float64
	Observations, Groups           int
}

// New fits the frame, with a group label for each of its rows. The matrix must have full rank.
func New[T comparable](frame design.Frame, groups []T) (*Fit, error) {
	if err := frame.Validate(); err != nil {
		return nil, err
	}
	n, p := frame.X.Dims()
	of, count := design.Groups(groups)
	if len(groups) != n || count < 2 || count >= n || n <= p {
		return nil, errors.New("a mixed model needs a group for each row, at least two groups, and more rows than groups or terms")
	}
	s := summarise(frame, of, count)
	if math.IsNaN(s.criterion(0)) {
		return nil, errors.New("some terms of the mixed model determine others, or the response; leave one out")
	}
	root, _ := search.Minimise(s.criterion, append([]float64{0}, search.Geometric(1e-3, 1e4, 15)...), 36)
	if s.criterion(0) <= s.criterion(root)+1e-9 {
		root = 0
	} else {
		root = search.Polish(s.criterion, root)
	}
	s.criterion(root)
	var u, inverse mat.TriDense
	s.cholesky.UTo(&u)
	if err := inverse.InverseTri(u.SliceTri(0, p)); err != nil {
		return nil, errors.New("some terms of the mixed model nearly determine others; leave one out")
	}
	f := &Fit{Observations: n, Groups: count, ResidualVariance: u.At(p, p) * u.At(p, p) / float64(n-p)}
	f.GroupVariance = root * root * f.ResidualVariance
	beta, standardErrors, projected := make([]float64, p), make([]float64, p), mat.Col(nil, p, &u)[:p]
	for j := range p {
		row := mat.Row(nil, j, &inverse)
		beta[j], standardErrors[j] = floats.Dot(row, projected), math.Sqrt(f.ResidualVariance*floats.Dot(row, row))
	}
	f.Terms = stats.WaldTerms(frame.Names, beta, standardErrors, math.Inf(1))
	var fixed mat.VecDense
	fixed.MulVec(frame.X, mat.NewVecDense(p, beta))
	explained, random := stat.Variance(fixed.RawVector().Data, nil), f.GroupVariance+f.ResidualVariance
	f.ICC, f.MarginalR2, f.ConditionalR2 = f.GroupVariance/random, explained/(explained+random), (explained+f.GroupVariance)/(explained+random)
	return f, nil
}

// sums are all that the likelihood needs of [X y]: each group's size and means,
// and the products within groups. A step of the search then costs nothing per row.
type sums struct {
	n, p     int
	sizes    []float64
	means    *mat.Dense
	within   *mat.SymDense
	cholesky mat.Cholesky
}

func summarise(frame design.Frame, of []int, count int) *sums {
	n, p := frame.X.Dims()
	s := &sums{n: n, p: p, sizes: make([]float64, count), means: mat.NewDense(count, p+1, nil), within: mat.NewSymDense(p+1, nil)}
	for i, g := range of {
		s.sizes[g]++
		floats.Add(s.means.RawRowView(g)[:p], frame.X.RawRowView(i))
		s.means.RawRowView(g)[p] += frame.Y[i]
	}
	for g, size := range s.sizes {
		floats.Scale(1/size, s.means.RawRowView(g))
	}
	row := make([]float64, p+1)
	for i, g := range of {
		row[copy(row, frame.X.RawRowView(i))] = frame.Y[i]
		floats.Sub(row, s.means.RawRowView(g))
		addOuter(s.within, 1, row)
	}
	return s
}

func addOuter(m *mat.SymDense, weight float64, x []float64) {
	raw := m.RawSymmetric()
	for a, xa := range x {
		row := raw.Data[a*raw.Stride:]
		for b := a; b < len(x); b++ {
			row[b] += weight * xa * x[b]
		}
	}
}

// criterion returns −2 log restricted likelihood, less a constant, at a ratio
// of the two standard deviations, and leaves the factorisation at that ratio.
func (s *sums) criterion(root float64) float64 {
	products := mat.NewSymDense(s.p+1, slices.Clone(s.within.RawSymmetric().Data))
	var value float64
	for g, size := range s.sizes {
		addOuter(products, size/(1+size*root*root), s.means.RawRowView(g))
		value += math.Log1p(size * root * root)
	}
	if !s.cholesky.Factorize(products) {
		return math.NaN()
	}
	u := s.cholesky.RawU()
	for j := range s.p + 1 {
		if u.At(j, j)*u.At(j, j) < 1e-13*products.At(j, j) {
			return math.NaN()
		}
		value += 2 * math.Log(u.At(j, j))
	}
	return value + 2*float64(s.n-s.p-1)*math.Log(u.At(s.p, s.p))
}

// Summary returns the table of fixed effects.
func (f *Fit) Summary() stats.Summary {
	s := stats.Summary{Model: "mixed model", Terms: f.Terms, Statistics: []stats.Statistic{
		{Name: "observations", Value: float64(f.Observations)}, {Name: "groups", Value: float64(f.Groups)},
		{Name: "group variance", Value: f.GroupVariance}, {Name: "residual variance", Value: f.ResidualVariance}, {Name: "ICC", Value: f.ICC},
	}}
	if f.GroupVariance == 0 {
		s.Warnings = []string{"the groups' variance is estimated as zero, so the fit is that of least squares"}
	}
	return s
}
