package excess

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/internal/vector"
)

// Drift is a Gaussian process on the ratio of each month's deaths to a prior. Its level wanders, its trend is pulled
// towards what is usual at the age, and its winters vary more than its summers. It serves annual deaths too, and has
// an interval of its own. Its constants suit rich countries, and it takes a shock late in training for a new level.
type Drift struct {
	Train analysis.Years
}

// driftConstants are the usual trend m, its spread τ, the level's step q, and the size of a winter without a season.
type driftConstants struct {
	trend, trendSpread, step, winter float64
}

func constantsOf(age analysis.AgeGroup, hasPopulation bool) driftConstants {
	isEveryone := age.IsOpen() && age.From < 60
	switch {
	case isEveryone && hasPopulation:
		return driftConstants{0.005, 0.01, 0.015, 0.12}
	case isEveryone:
		return driftConstants{0.01, 0.01, 0.015, 0.12}
	case !hasPopulation:
		return driftConstants{0.01, 0.023, 0.027, 0.10}
	case age.To <= 15:
		return driftConstants{-0.027, 0.01, 0.045, 0.05}
	case age.To <= 75:
		return driftConstants{-0.008, 0.01, 0.02, 0.05}
	case !age.IsOpen() && age.From < 85:
		return driftConstants{-0.015, 0.01, 0.015, 0.10}
	}
	return driftConstants{-0.002, 0.01, 0.015, 0.15}
}

// driftFit is the process, given the training blocks.
type driftFit struct {
	kernel
	dispersion float64
	// blocks are the months of training, and periods has a stretch for each point.
	blocks, periods []stretch
	shared          *sharedFactors
	// factor is the Cholesky factor of the blocks' covariance.
	factor blas64.Triangular
	// firsts has the first point of each block.
	firsts []int
}

// driftFits has those of discarded baselines, for their memory.
var driftFits = sync.Pool{New: func() any { return new(driftFit) }}

// Fit implements [Model].
func (d Drift) Fit(s analysis.Series) (*Baseline, error) { return d.fitWith(s, nil) }

func (d Drift) fitWith(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	return d.fitTrend(s, adjusted, func(_ *Baseline, usual float64) float64 { return usual })
}

// fitTrend takes a function that gives the trend of the prior.
func (d Drift) fitTrend(s analysis.Series, adjusted *adjustment,
	trend func(b *Baseline, usual float64) float64) (*Baseline, error) {
	b, err := d.season(s, adjusted)
	if err != nil {
		return nil, err
	}
	f := driftFits.Get().(*driftFit)
	f.dispersion, b.process = 1, f
	f.driftConstants = constantsOf(s.Age, b.hasPopulation)
	f.trend = trend(b, f.trend)
	f.divide(b)
	if b.Regression != nil {
		f.dispersion = f.dispersionWithin(b)
	}
	f.setPrior(b)
	b.ownDispersion, b.variances = f.dispersion, f.variance
	if b.trainedDeaths == 0 {
		b.variances = func(points []int) (total, poisson float64) {
			for _, i := range points {
				total += b.exposure(i)
			}
			// No death in the training years leaves about one possible in as long a time.
			return total / b.trainedExposure, total / b.trainedExposure
		}
		for i := range b.Expected {
			b.Expected[i] = 0 * b.exposure(i) // missing where the population is
		}
		b.IsConstant = true
		b.noteConstant(d.Train)
		return b, nil
	}
	return b, f.forecast(b)
}

// leastForSeason is the fewest deaths in training that can carry one.
const leastForSeason = 100

// season returns the harmonic baseline where the deaths can carry a season, and else one without a regression.
func (d Drift) season(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	b := &Baseline{Series: s, Trained: make([]bool, len(s.Points))}
	b.hasPopulation = slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return !math.IsNaN(p.Population) })
	if _, ok := s.FirstUndated(); ok {
		return nil, fmt.Errorf("%s: some deaths have no date; call Table.SpreadUnknown first", s.Stratum)
	}
	if len(s.Points) == 0 {
		return nil, fmt.Errorf("%s: there are no deaths", s.Stratum)
	}
	periods := regression{model: modelKey{name: DriftModel, train: d.Train}, train: d.Train}.constant().timetable(s)
	b.lengths = periods.years
	trained := 0
	for i, p := range s.Points {
		b.Trained[i] = periods.usable[i] && b.exposure(i) > 0 && !math.IsNaN(p.Deaths)
		if b.Trained[i] {
			trained++
			b.trainedDeaths += p.Deaths
			b.trainedExposure += b.exposure(i)
		}
	}
	if needed := max(2, min(s.Calendar.PeriodsIn(d.Train.First), 52*7)); trained < needed {
		return nil, fmt.Errorf("%s: %d usable %ss in %s are too few to train a baseline, which needs %d",
			s.Stratum, trained, s.Calendar.PeriodName(), d.Train, needed)
	}
	b.bounds = periods.bounds
	if s.Calendar != analysis.Annual && b.trainedDeaths >= leastForSeason {
		harmonic, err := Harmonic{Train: d.Train}.fitWith(s, adjusted)
		if err != nil {
			return nil, err
		}
		if !harmonic.IsConstant {
			harmonic.bounds = periods.bounds
			return harmonic, nil
		}
	}
	b.Expected = make([]float64, len(s.Points))
	return b, nil
}

// divide makes a stretch of each period, and a block of each run of training periods in one month.
func (f *driftFit) divide(b *Baseline) {
	origin := b.bounds[b.lastTrained()].to
	f.periods, f.blocks, f.firsts = vector.Resized(f.periods, len(b.Points)), f.blocks[:0], f.firsts[:0]
	for i, own := range b.bounds {
		p := stretch{from: own.from - origin, to: own.to - origin, deaths: b.Points[i].Deaths, exposure: b.exposure(i)}
		p.prior = p.exposure
		if b.Regression != nil {
			p.prior *= b.seasonAt(i)
		}
		f.periods[i] = p
		switch n := len(f.blocks) - 1; {
		case !b.Trained[i]:
		case n >= 0 && f.blocks[n].to == p.from && b.bounds[i-1].month == own.month:
			f.blocks[n].extend(p)
		default:
			f.blocks = append(f.blocks, p)
			f.firsts = append(f.firsts, i)
		}
	}
	f.primitives = primitivesUpTo(f.periods[len(f.periods)-1].to - f.periods[0].from)
}

// dispersionWithin is that of the harmonic fit's residuals about their block's mean.
func (f *driftFit) dispersionWithin(b *Baseline) float64 {
	var squares, freedom float64
	for k, first := range f.firsts {
		var n, sum, sumOfSquares float64
		for i := first; i < len(f.periods) && f.periods[i].to <= f.blocks[k].to; i++ {
			r := b.residual(i)
			n++
			sum += r
			sumOfSquares += r * r
		}
		squares += sumOfSquares - sum*sum/n
		freedom += n - 1
	}
	if freedom == 0 {
		return 1
	}
	return max(1, squares/freedom)
}

// setPrior gives each stretch the usual trend, at the level of the training deaths, and the size of its spells.
func (f *driftFit) setPrior(b *Baseline) {
	lowest := math.Inf(1)
	for _, block := range f.blocks {
		lowest = min(lowest, block.prior/block.exposure)
	}
	settle := func(s *stretch) {
		winter := f.winter
		if b.Regression != nil {
			winter = max(0, math.Log(s.prior/s.exposure/lowest))
		}
		s.settle(0.01 + 0.3*winter)
		s.prior *= math.Exp(f.trend * s.x)
	}
	for i := range f.periods {
		settle(&f.periods[i])
	}
	var total float64
	for k := range f.blocks {
		if first := f.periods[f.firsts[k]]; first.to == f.blocks[k].to {
			f.blocks[k] = first
		} else {
			settle(&f.blocks[k])
		}
		total += f.blocks[k].prior
	}
	for _, all := range [][]stretch{f.blocks, f.periods} {
		for i := range all {
			all[i].prior *= b.trainedDeaths / total
		}
	}
}

func (f *driftFit) forecast(b *Baseline) error {
	f.shared = f.share(b)
	n := len(f.blocks)
	covariance := blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: vector.Resized(f.factor.Data, n*n)}
	memory := borrow(2 * n)
	defer memory.giveBack()
	weights, ofSpells := memory.values[:n], memory.values[n:]
	for i := range f.blocks {
		block, row := &f.blocks[i], covariance.Data[i*n:(i+1)*n]
		fixed, spells := f.shared.ofBlocks.fixed.RawRowView(i), f.shared.ofBlocks.spells.RawRowView(i)
		for j := i; j < n; j++ {
			row[j] = fixed[j] + block.spell*f.blocks[j].spell*spells[j]
		}
		row[i] += f.dispersion / block.prior
		weights[i] = block.deaths/block.prior - 1
	}
	var ok bool
	if f.factor, ok = lapack64.Potrf(covariance); !ok {
		return fmt.Errorf("%s: the drifting baseline cannot be solved for", b.Stratum)
	}
	f.solve(weights)
	for j, weight := range weights {
		ofSpells[j] = weight * f.blocks[j].spell
	}
	factors := f.shared.ofPeriods
	for i := range f.periods {
		p := &f.periods[i]
		if p.exposure == 0 {
			b.Expected[i] = 0
			continue
		}
		ratio := 1 + floats.Dot(weights, factors.fixed.RawRowView(i))
		ratio += p.spell * floats.Dot(ofSpells, factors.spells.RawRowView(i))
		b.Expected[i] = p.prior * max(ratio, 0.1)
	}
	return nil
}

// solve multiplies x by the inverse of the blocks' covariance.
func (f *driftFit) solve(x []float64) {
	n, upper := len(x), f.factor.Data
	for i := range n {
		x[i] /= upper[i*n+i]
		vector.AddScaled(x[i+1:], -x[i], upper[i*n+i+1:])
	}
	for i := n - 1; i >= 0; i-- {
		x[i] = (x[i] - floats.Dot(upper[i*n+i+1:(i+1)*n], x[i+1:])) / upper[i*n+i]
	}
}

// variance returns that of observed less expected deaths over some points, and its Poisson part.
func (f *driftFit) variance(points []int) (variance, poisson float64) {
	n := len(f.blocks)
	memory := borrow(3 * n)
	defer memory.giveBack()
	clear(memory.values)
	c, spells, weights := memory.values[:n], memory.values[n:2*n], memory.values[2*n:]
	points = slices.DeleteFunc(points, func(i int) bool { return f.periods[i].exposure == 0 })
	variance = f.ofSum(f.periods, points)
	for _, i := range points {
		p := &f.periods[i]
		vector.AddScaled(c, p.prior, f.shared.ofPeriods.fixed.RawRowView(i))
		vector.AddScaled(spells, p.prior*p.spell, f.shared.ofPeriods.spells.RawRowView(i))
		variance += p.prior * f.dispersion
		poisson += p.prior
	}
	for j := range c {
		c[j] += f.blocks[j].spell * spells[j]
	}
	copy(weights, c)
	f.solve(weights)
	for j, weight := range weights {
		variance -= weight * c[j]
		poisson += weight * weight / f.blocks[j].prior
	}
	return variance, poisson
}
