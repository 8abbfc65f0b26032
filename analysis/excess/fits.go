package excess

import (
	"sync"
	"unique"

	"example.org/graunt/analysis"
)

// Fits keeps what was fitted, so that plans and backtests that need the same fit it once. All that share it must have
// the same covariates, if any, and one model under each name, and must not change a series' points in place.
// Its zero value is ready, and safe for concurrent use.
type Fits struct {
	mutex sync.Mutex
	// strata has each under the address of its first point, so that other deaths never get its fits.
	strata map[*analysis.Point]*stratumFits
	around map[*analysis.Table]*surroundings
	// models are those that it has been used for.
	models map[ModelName]bool
	// isLean says that it keeps a baseline's parts, and not the means to make others.
	isLean bool
}

// stratumFits is what is kept of one stratum. An earlier forecast is kept as its outcomes,
// which are a small part of the size of its baseline.
type stratumFits struct {
	sync.Mutex
	stratum   analysis.Stratum
	points    int
	baselines memo[fitted]
	parts     memo[[]part]
	outcomes  memo[[]outcome]
}

// fitted is a baseline, or the reason that there is none.
type fitted struct {
	*Baseline
	err error
}

// fitKey differs for any two attempts that could give a stratum different results.
type fitKey struct {
	model ModelName
	ranges
	// first, last and spans tell the spans of one attempt from those of another. They are zero for a baseline.
	first, last analysis.Span
	spans       int
	// around is nil unless the fit depends on it.
	around                           *surroundings
	weekdays, hasCovariates, isUsual bool
}

// memo is a list and not a map, since a stratum has a dozen entries and a study has many thousand strata.
type memo[T any] []memoEntry[T]

type memoEntry[T any] struct {
	key   unique.Handle[fitKey]
	value T
}

// get computes a key's value only if it has none. It keeps none under the zero key.
func (m *memo[T]) get(key unique.Handle[fitKey], compute func() T) T {
	for i := range *m {
		if entry := &(*m)[i]; entry.key == key {
			return entry.value
		}
	}
	value := compute()
	if key != (unique.Handle[fitKey]{}) {
		*m = append(*m, memoEntry[T]{key, value})
	}
	return value
}

// ofEach returns what is kept of some strata, for a model to add to. Nil fits keep nothing from call to call.
func (f *Fits) ofEach(strata []analysis.Series, model ModelName) []*stratumFits {
	all := make([]*stratumFits, len(strata))
	if f == nil {
		for i := range all {
			all[i] = new(stratumFits)
		}
		return all
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.strata == nil {
		f.strata, f.models = make(map[*analysis.Point]*stratumFits, len(strata)), map[ModelName]bool{}
	}
	f.models[model] = true
	for i := range strata {
		s := &strata[i]
		address := addressOf(s)
		all[i] = f.strata[address]
		if all[i] == nil || all[i].points != len(s.Points) || all[i].stratum != s.Stratum {
			all[i] = &stratumFits{stratum: s.Stratum, points: len(s.Points)}
			f.strata[address] = all[i]
		}
	}
	return all
}

// addressOf is nil for a series without points.
func addressOf(s *analysis.Series) *analysis.Point {
	if len(s.Points) == 0 {
		return nil
	}
	return &s.Points[0]
}

// sharedFor returns f if a model has used it, and else new fits, which can be let go when the model is done.
func (f *Fits) sharedFor(model ModelName) *Fits {
	if f == nil {
		return new(Fits)
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.models[model] {
		return f
	}
	return new(Fits)
}

// surroundingsOf gives all groups of one table the same, so that each place is screened once.
func (f *Fits) surroundingsOf(table *analysis.Table) *surroundings {
	if f == nil {
		return surroundingsOf(table)
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.around == nil {
		f.around = map[*analysis.Table]*surroundings{}
	}
	if f.around[table] == nil {
		f.around[table] = surroundingsOf(table)
	}
	return f.around[table]
}
