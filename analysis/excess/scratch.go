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
	s.values = resized(s.values, n)
	return s
}

func (s *scratch) giveBack() { scratches.Put(s) }

// resized returns n values in the memory of old ones, if that is large enough. They are not cleared.
func resized[T any](old []T, n int) []T { return slices.Grow(old[:0], n)[:n] }
