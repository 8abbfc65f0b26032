package excess

import (
	"sync"

	"example.org/graunt/analysis"
)

// Fits keeps baselines, so that plans and backtests that need the same one fit it once. All that share it must have
// the same deaths in each stratum, and the same covariates and weekdays. Its zero value is ready, and safe for
// concurrent use.
type Fits struct {
	mutex sync.Mutex
	kept  map[fitKey]*keptFit
	// isLean says that each baseline will be summed over one span, as those of earlier forecasts always are.
	isLean bool
}

type fitKey struct {
	analysis.Stratum
	model ModelName
	train analysis.Span
	// rest has whatever else decides the fit.
	rest string
}

type keptFit struct {
	sync.Mutex
	baseline *Baseline
}

// keyOf differs for any two timings that could fit a stratum differently.
func (t *timing) keyOf(s analysis.Stratum, method Method) fitKey {
	key := fitKey{Stratum: s, model: method.Name, train: t.train}
	switch {
	case t.adjusters != nil && t.adjusters.isUsual:
		key.rest = t.key + " usual"
	case method.Screens || t.adjusters != nil || t.period.First.Year <= t.train.Last.Year || t.isExcluded(t.train):
		key.rest = t.key
	}
	return key
}

// of returns the baseline of a series. One that reaches further ahead mostly serves too.
func (f *Fits) of(s analysis.Series, key fitKey, isTrial bool, fit func() (*Baseline, error)) (*Baseline, error) {
	if f == nil {
		return fit()
	}
	f.mutex.Lock()
	if f.kept == nil {
		f.kept = map[fitKey]*keptFit{}
	}
	if f.kept[key] == nil {
		f.kept[key] = &keptFit{}
	}
	kept := f.kept[key]
	f.mutex.Unlock()

	kept.Lock()
	defer kept.Unlock()
	n := len(s.Points)
	if kept.baseline == nil || len(kept.baseline.Points) < n {
		b, err := fit()
		if err != nil {
			return nil, err
		}
		b.memory = nil // it is never discarded
		if b.variances != nil && (f.isLean || isTrial) {
			b.variances = lean(b.variances, fit)
		}
		kept.baseline = b
	}
	if len(kept.baseline.Points) == n {
		return kept.baseline, nil
	}
	// A fit that fell back to fewer terms may have done so for its last year alone.
	if b := kept.baseline; b.IsConstant || b.Regression == nil &&
		(b.variances == nil || b.trainedDeaths >= leastForSeason) {
		return fit()
	}
	shorter := *kept.baseline
	shorter.Series, shorter.Expected, shorter.Trained = s, shorter.Expected[:n], shorter.Trained[:n]
	return &shorter, nil
}

// lean returns variances that remember their answers, and let go of the fit's matrices after the first.
// Those are many times the size of a baseline. A new question fits again.
func lean(first func([]int) (float64, float64), fit func() (*Baseline, error)) func([]int) (float64, float64) {
	type answer struct {
		from, to, count int
		total, poisson  float64
	}
	var mutex sync.Mutex
	var answers []answer
	return func(points []int) (total, poisson float64) {
		mutex.Lock()
		defer mutex.Unlock()
		a := answer{count: len(points)}
		if len(points) > 0 {
			a.from, a.to = points[0], points[len(points)-1]
		}
		for _, known := range answers {
			if known.from == a.from && known.to == a.to && known.count == a.count {
				return known.total, known.poisson
			}
		}
		if first == nil {
			again, _ := fit() // it succeeded before
			first = again.variances
		}
		a.total, a.poisson = first(points)
		first, answers = nil, append(answers, a)
		return a.total, a.poisson
	}
}
