package read

import (
	"strings"

	"example.org/graunt/analysis/read/internal/bulk"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/meaning"
	"example.org/graunt/analysis/read/internal/provider"
	"example.org/graunt/analysis/read/internal/shape"
)

// bulkFrom is the size of text from which its usual rows are read apart. Tests lower it.
var bulkFrom = 1 << 20

// readLong reads a large text that is a plain long table. For any other, and at any
// fault, it reports false, and the whole text then goes through the stages.
func (f *file) readLong(text string, a attempt, hints meaning.Hints) (attempt, bool) {
	const headSize = 1 << 16
	if len(text) < bulkFrom {
		return a, false
	}
	head, err := cells.TextGrid(text[:strings.LastIndexByte(text[:min(len(text), headSize)], '\n')+1])
	if err != nil || head.IsInBlanks() || provider.Knows(head) {
		return a, false
	}
	table, err := shape.Find(head)
	if err != nil {
		return a, false
	}
	classes, ok := meaning.Classes(table, hints)
	if !ok {
		return a, false
	}
	start := 0
	for range table.Rows[0] {
		start += strings.IndexByte(text[start:], '\n') + 1
	}
	if hints.Bulk, ok = bulk.Read(text[:start], text[start:], head.Separator(), classes); !ok {
		return a, false
	}
	rest, err := cells.TextGrid(hints.Bulk.Rest)
	if err != nil || rest.Separator() != head.Separator() {
		return a, false
	}
	a = f.readTable(rest, a, hints)
	return a, a.err == nil && a.isPlain
}
