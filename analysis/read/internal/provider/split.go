package provider

import (
	"runtime"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

// leastShare is the number of rows that is worth a core of its own.
const leastShare = 50_000

// shares returns a cursor over each core's part of the rows.
func (s *sheet) shares() []cursor {
	var shares []cursor
	cores := max(runtime.GOMAXPROCS(0), 2) // so that a large sheet takes the same path on any machine
	size := max(s.grid.Rows/cores+1, leastShare)
	for start := s.headerAt; start < s.grid.Rows; start += size {
		shares = append(shares, cursor{s, start - 1, min(start+size, s.grid.Rows)})
	}
	return shares
}

// collectShared reads a large sheet on all cores, and returns what readShare gave for each share, in order. The
// table is nil for a small sheet, and on any fault, which [collect] then finds and reports.
func collectShared[T any](s *sheet, calendar analysis.Calendar, readShare func(*scanner, *analysis.Builder) T) (*analysis.Table, []T) {
	shares := s.shares()
	if len(shares) < 2 || s.book != nil {
		return nil, nil
	}
	results := make([]T, len(shares))
	builders, failures := make([]*analysis.Builder, len(shares)), make([]error, len(shares))
	parallel.Each(len(shares), func(i int) {
		sc := newScanner(s)
		sc.cursor, builders[i] = shares[i], analysis.NewBuilder(calendar)
		results[i] = readShare(sc, builders[i])
		failures[i] = sc.err
	})
	for i, builder := range builders {
		if failures[i] != nil {
			return nil, nil
		} else if i > 0 {
			builders[0].Absorb(builder)
		}
	}
	table, _ := builders[0].Table()
	return table, results
}
