package read

import (
	"runtime"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

// leastShare is the size of text that is worth a core of its own.
const leastShare = 1 << 20

// shares cuts the rows of delimited text into a sheet for each core. Their line numbers mean nothing.
func (s *sheet) shares() []*sheet {
	whole, isText := s.rows().(*textCursor)
	if !isText {
		return nil
	}
	var shares []*sheet
	size := max(len(whole.rest)/runtime.GOMAXPROCS(0), leastShare)
	for start := *whole; start.rest != ""; start.lastLine = s.headerAt + 1 {
		end := len(start.rest)
		// A line end inside quotes would leave an odd number of them before it.
		if cut := strings.IndexByte(start.rest[min(size, end):], '\n'); cut >= 0 && strings.Count(start.rest[:size+cut], `"`)%2 == 0 {
			end = size + cut + 1
		}
		share, own := *s, start
		own.rest, start.rest = start.rest[:end], start.rest[end:]
		share.rows = func() cursor { c := own; return &c }
		shares = append(shares, &share)
	}
	return shares
}

// readShared reads a large plain table on all cores. It returns nil for a small
// one, and on any fault, which a reading from the top then reports with its line.
func (r *plainReader) readShared(s *sheet) *analysis.Table {
	shares := s.shares()
	if len(shares) < 2 {
		return nil
	}
	type result struct {
		*analysis.Builder
		notes analysis.Notes
	}
	results, err := parallel.Map(shares, func(share *sheet) (result, error) {
		own, clock := *r, *r.clock
		clock.periods = memo[analysis.Time]{parse: clock.parsePeriod}
		own.clock, own.notes = &clock, nil
		// The whole sheet still decides the decimal mark and the order of dates.
		builder, sc := analysis.NewBuilder(clock.calendar), newScanner(s)
		sc.cursor = share.rows()
		for add := builder.Add; sc.scan(); {
			own.readRow(sc, add)
		}
		return result{builder, own.notes}, sc.err
	})
	if err != nil {
		return nil
	}
	for i, part := range results {
		if r.notes.Merge(part.notes); i > 0 {
			results[0].Absorb(part.Builder)
		}
	}
	table, _ := results[0].Table()
	return table
}
