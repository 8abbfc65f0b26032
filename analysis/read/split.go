package read

import (
	"runtime"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

// The text, and the rows of a data frame, that are worth a core of their own.
const leastShareBytes, leastShareRows = 1 << 20, 50_000

// shares returns a cursor over each core's part of the rows.
func (s *sheet) shares() []cursor {
	var shares []cursor
	cores := max(runtime.GOMAXPROCS(0), 2) // so that a large sheet takes the same path on any machine
	switch whole := s.rows().(type) {
	case *textCursor:
		size := max(len(whole.rest)/cores, leastShareBytes)
		for whole.rest != "" {
			end := len(whole.rest)
			// A line end inside quotes would leave an odd number of them before it.
			if cut := strings.IndexByte(whole.rest[min(size, end):], '\n'); cut >= 0 && strings.Count(whole.rest[:size+cut], `"`)%2 == 0 {
				end = size + cut + 1
			}
			share := *whole
			if share.rest, whole.rest = whole.rest[:end], whole.rest[end:]; whole.rest != "" {
				whole.lastLine += strings.Count(share.rest, "\n")
			}
			shares = append(shares, &share)
		}
	case *frameCursor:
		size := max(whole.end/cores+1, leastShareRows)
		for start := 0; start < whole.end; start += size {
			shares = append(shares, &frameCursor{whole.columns, start - 1, min(start+size, whole.end)})
		}
	}
	return shares
}

// collectShared reads a large sheet on all cores, and returns what readShare gave for each share, in order. The
// table is nil for a small sheet, and on any fault, which [collect] then finds and reports.
func collectShared[T any](s *sheet, calendar analysis.Calendar, readShare func(*scanner, *analysis.Builder) T) (*analysis.Table, []T) {
	shares := s.shares()
	if len(shares) < 2 {
		return nil, nil
	}
	results := make([]T, len(shares))
	builders, failures := make([]*analysis.Builder, len(shares)), make([]error, len(shares))
	parallel.Each(len(shares), func(i int) {
		// The whole sheet still decides the decimal mark and the order of dates.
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
