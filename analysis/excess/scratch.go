package excess

import (
	"sync"

	"example.org/graunt/analysis/internal/vector"
	"example.org/graunt/analysis/stats/glm"
)

// scratch is working memory that passes from one stratum to the next, and so stays in the processor's cache.
type scratch struct{ values []float64 }

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// fitMemory is that of a regression's baseline, which passes to a later one when it is discarded.
type fitMemory struct {
	expected []float64
	fit      glm.Fit
}

var fitMemories = sync.Pool{New: func() any { return new(fitMemory) }}

// borrow returns n values, which are not cleared.
func borrow(n int) *scratch {
	s := scratches.Get().(*scratch)
	s.values = vector.Resized(s.values, n)
	return s
}

func (s *scratch) giveBack() { scratches.Put(s) }
