package record

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Two numbers agree within this share of the larger, plus this amount. The
// first allows for the 7 stored digits, and both for another processor's rounding.
const (
	RelativeTolerance = 1e-6
	AbsoluteTolerance = 1e-9
)

// Count returns the number of values other than keys.
func (r Record) Count() int { return r.rows() * (len(r.Columns) - r.Keys) }

func (r Record) rows() int {
	if len(r.Values) == 0 {
		return 0
	}
	return len(r.Values[0])
}

// rowNames numbers the rows whose keys are missing or repeated.
func (r Record) rowNames() []string {
	names, seen := make([]string, r.rows()), map[string]int{}
	for i := range names {
		keys := make([]string, r.Keys)
		for j := range keys {
			keys[j] = r.Values[j][i]
		}
		names[i] = strings.Join(keys, " ")
		if seen[names[i]]++; seen[names[i]] > 1 || names[i] == "" {
			names[i] = strings.TrimSpace(fmt.Sprintf("%s #%d", names[i], seen[names[i]]))
		}
	}
	return names
}

// Change is a value that moved. Without a Column it is a row that is gone or new, and without a Row a column that is gone.
type Change struct {
	Row, Column   string
	Before, After string
	IsNew         bool
	// StoredAt and FreshAt are the positions of a value's row.
	StoredAt, FreshAt int
}

// Changes lists what moved from the stored record to the fresh one. A new
// column is no change, as later versions may add some.
func Changes(stored, fresh Record) []Change {
	var changes []Change
	freshNames, storedNames := fresh.rowNames(), stored.rowNames()
	unmatched := make(map[string]int, len(freshNames))
	for i, name := range freshNames {
		unmatched[name] = i
	}
	columns := make([]int, len(stored.Columns))
	for j, name := range stored.Columns {
		if columns[j] = slices.Index(fresh.Columns, name); columns[j] < 0 {
			changes = append(changes, Change{Column: name})
		}
	}
	for i, name := range storedNames {
		k, found := unmatched[name]
		if delete(unmatched, name); !found {
			changes = append(changes, Change{Row: name})
			continue
		}
		for j := stored.Keys; j < len(columns); j++ {
			if columns[j] >= 0 && !agree(stored.Values[j][i], fresh.Values[columns[j]][k]) {
				changes = append(changes, Change{Row: name, Column: stored.Columns[j], Before: stored.Values[j][i],
					After: fresh.Values[columns[j]][k], StoredAt: i, FreshAt: k})
			}
		}
	}
	for _, name := range freshNames {
		if _, isNew := unmatched[name]; isNew {
			changes = append(changes, Change{Row: name, IsNew: true})
		}
	}
	return changes
}

// Differences is [Changes] in words.
func Differences(stored, fresh Record) (differences []string) {
	for _, c := range Changes(stored, fresh) {
		differences = append(differences, c.String())
	}
	return differences
}

func (c Change) String() string {
	switch {
	case c.IsNew:
		return fmt.Sprintf("the row %q is new", c.Row)
	case c.Column == "":
		return fmt.Sprintf("the row %q is gone", c.Row)
	case c.Row == "":
		return fmt.Sprintf("the column %s is gone", c.Column)
	}
	return fmt.Sprintf("%s of %q was %s and is %s", c.Column, c.Row, cmp.Or(c.Before, "missing"),
		cmp.Or(c.After, "missing"))
}

func agree(a, b string) bool {
	if a == b {
		return true
	}
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	gap := math.Abs(x - y)
	return errX == nil && errY == nil && !math.IsInf(gap, 0) && gap <= RelativeTolerance*max(math.Abs(x), math.Abs(y))+AbsoluteTolerance
}

// OtherInputs lists how the inputs of a fresh run differ from the stored ones.
func OtherInputs(stored, fresh map[string]string) []string {
	var differences []string
	all := maps.Clone(stored)
	if all == nil {
		all = map[string]string{}
	}
	maps.Copy(all, fresh)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		switch was, is := stored[name], fresh[name]; {
		case was == "":
			differences = append([]string{"only this run read " + name}, differences...)
		case is == "":
			differences = append(differences, "only the stored run read "+name)
		case was != is:
			differences = append([]string{fmt.Sprintf("%s had the hash %s and has %s", name, was, is)}, differences...)
		}
	}
	return differences
}
