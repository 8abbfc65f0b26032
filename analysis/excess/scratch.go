package excess

import (
	"slices"
	"sync"
)

// scratch is working memory that passes from one stratum to the next, and so stays in the processor's cache.
type scratch struct{ values []float64 }

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// borrow returns n values, which are not cleared.
func borrow(n int) *scratch {
	s := scratches.Get().(*scratch)
	s.values = slices.Grow(s.values[:0], n)[:n]
	return s
}

func (s *scratch) giveBack() { scratches.Put(s) }
