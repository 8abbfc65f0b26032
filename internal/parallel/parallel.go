// Package parallel spreads independent work over the cores, with results and
// errors that do not depend on how many there are.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Map returns work(item) for each item, in order. If any fail, it returns the
// error of the earliest.
func Map[In, Out any](items []In, work func(In) (Out, error)) ([]Out, error) {
	results, errs := make([]Out, len(items)), make([]error, len(items))
	Each(len(items), func(i int) { results[i], errs[i] = work(items[i]) })
	for _, err := range errs {
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

// Each calls work with every index below n.
func Each(n int, work func(i int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	drain := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	// The caller works too, so one item costs no goroutine.
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		workers.Go(drain)
	}
	drain()
	workers.Wait()
}

// Loop calls work with every index below n, as [Each] does.
type Loop func(n int, work func(i int))

// Within returns the loop for the work inside each of so many items that run in parallel.
// If those alone fill the cores, it starts no goroutine.
func Within(items int) Loop {
	if items < runtime.GOMAXPROCS(0) {
		return Each
	}
	return func(n int, work func(i int)) {
		for i := range n {
			work(i)
		}
	}
}
