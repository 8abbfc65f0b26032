// Package suggest words the remedy for a misspelt name.
package suggest

import (
	"fmt"
	"slices"
	"strings"
)

// Hint returns `did you mean "x"?` if one of the known names is close to the
// given one, and otherwise lists some of them.
func Hint[T ~string](given T, known []T) string {
	known = slices.Sorted(slices.Values(known))
	if len(known) == 0 {
		return "there are none"
	}
	away := func(name T) int { return distance(strings.ToLower(string(given)), strings.ToLower(string(name))) }
	if best := slices.MinFunc(known, func(a, b T) int { return away(a) - away(b) }); away(best) <= 1+len(given)/4 {
		return fmt.Sprintf("did you mean %q?", best)
	}
	const most = 12
	names := make([]string, min(len(known), most))
	for i := range names {
		names[i] = string(known[i])
	}
	if len(known) > most {
		names = append(names, "…")
	}
	return "choose from " + strings.Join(names, ", ")
}

// distance counts the insertions, deletions, changes and swaps that turn a into b.
func distance(a, b string) int {
	var twoBack, previous []int
	for i := range len(a) + 1 {
		row := make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = previous[j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				row[j] = 1 + min(twoBack[j-2], previous[j], row[j-1])
			default:
				row[j] = 1 + min(previous[j-1], previous[j], row[j-1])
			}
		}
		twoBack, previous = previous, row
	}
	return previous[len(b)]
}
