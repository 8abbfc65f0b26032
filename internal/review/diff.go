package review

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/notebook/record"
)

// Change is a number that moved, or a row, a column or an exhibit that came or went.
type Change struct {
	Exhibit, Row, Column string
	Before, After        string
	// ChangesConclusion says that the number's interval excludes no effect in one run only, or on another side.
	ChangesConclusion bool

	// size is that of the move, in the usual size of its column's numbers. rowSize is that of its row's numbers.
	size, rowSize float64
	isAddition    bool
}

// Comparison is what differs between two runs.
type Comparison struct {
	// Causes are the differences in version, inputs and choices, each as a sentence.
	Causes []string
	// Changes are the largest first, and those of tables before those of figures.
	Changes []Change
	// Numbers counts those that were compared.
	Numbers int
}

// Holds reports that each number of the first run is in the second. Later versions may add exhibits and columns.
func (c Comparison) Holds() bool {
	return !slices.ContainsFunc(c.Changes, func(c Change) bool { return !c.isAddition })
}

// These tables hold what [Comparison.Causes] has, or only words.
var notResults = []string{"table:inputs", "table:configuration", "table:notes"}

// Compare matches exhibits by their ids, and rows by their labels.
func Compare(before, after *Run) Comparison {
	c := Comparison{Causes: slices.Concat(otherInputs(before.Inputs, after.Inputs),
		otherChoices("", before.Configuration, after.Configuration))}
	if before.Graunt != after.Graunt {
		c.Causes = append(c.Causes, fmt.Sprintf("The version of Graunt was %s and is %s.", before.Graunt, after.Graunt))
	}
	for _, e := range before.Set.Exhibits {
		name := exhibit.Reference(e)
		if other := after.Set.Data(name); slices.Contains(notResults, name) {
			continue
		} else if other.Columns == nil {
			c.Changes = append(c.Changes, Change{Exhibit: name, Before: there, After: absent})
		} else {
			c.add(name, e.About().Data, other)
		}
	}
	for _, e := range after.Set.Exhibits {
		if name := exhibit.Reference(e); before.Set.Data(name).Columns == nil && !slices.Contains(notResults, name) {
			c.Changes = append(c.Changes, Change{Exhibit: name, Before: absent, After: there, isAddition: true})
		}
	}
	slices.SortStableFunc(c.Changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(b.Exhibit[0], a.Exhibit[0]), cmp.Compare(b.size, a.size),
			cmp.Compare(a.rowSize, b.rowSize))
	})
	return c
}

// What a change has in place of a number.
const there, absent = "present", "absent"

func (c *Comparison) add(name string, before, after *exhibit.Data) {
	labels := labelsOf(before, after)
	was, is := recordOf(before, labels), recordOf(after, labels)
	c.Numbers += was.Count()
	scales := map[string]float64{}
	for _, moved := range record.Changes(was, is) {
		change := Change{Exhibit: name, Row: moved.Row, Column: moved.Column, Before: moved.Before, After: moved.After}
		switch {
		case moved.IsNew:
			change.Before, change.After = absent, there
		case moved.Row == "" || moved.Column == "":
			change.Before, change.After = there, absent
		default:
			if _, isKnown := scales[moved.Column]; !isKnown {
				scales[moved.Column] = meanSize(before, moved.Column)
			}
			rows := [2]row{{before, moved.StoredAt}, {after, moved.FreshAt}}
			change.weigh(rows, scales[moved.Column])
		}
		c.Changes = append(c.Changes, change)
	}
}

// row is one of some data.
type row struct {
	*exhibit.Data
	at int
}

func (r row) value(column string) exhibit.Value {
	if j := slices.Index(r.Columns, column); j >= 0 {
		return r.Rows[r.at][j]
	}
	return exhibit.Value{Number: math.NaN()}
}

func meanSize(data *exhibit.Data, column string) (mean float64) {
	for i := range data.Rows {
		if x := math.Abs(row{data, i}.value(column).Number); x < math.Inf(1) {
			mean += x / float64(len(data.Rows))
		}
	}
	return mean
}

func (c *Change) weigh(rows [2]row, scale float64) {
	// Rounded, so that the same move in a part and in its total is a tie, which the smaller row wins.
	size := math.Abs(rows[1].value(c.Column).Number-rows[0].value(c.Column).Number) / scale
	if c.size, _ = strconv.ParseFloat(strconv.FormatFloat(size, 'g', 6, 64), 64); !(c.size < math.Inf(1)) {
		c.size = 0
	}
	for _, v := range rows[0].Rows[rows[0].at] {
		if !math.IsNaN(v.Number) {
			c.rowSize += math.Abs(v.Number)
		}
	}
	was, okBefore := rows[0].side(c.Column)
	is, okAfter := rows[1].side(c.Column)
	c.ChangesConclusion = okBefore && okAfter && was != is
}

var (
	ratioName = lazy.Regexp(`(^|_)(ratio|smr|smoothed|rii|rr|irr)($|_)`)
	// An interval of these says nothing of an effect.
	levelName = lazy.Regexp(`^(observed|expected|deaths)`)
)

// side says where the interval that a column belongs to lies: above no effect, below it, or around it.
func (r row) side(column string) (side int, ok bool) {
	stem := strings.TrimSuffix(strings.TrimSuffix(column, "lower"), "upper")
	name := strings.TrimSuffix(stem, "_")
	first := slices.Index(r.Columns, "lower")
	switch {
	case stem == "" && first > 0:
		name = r.Columns[first-1]
	case stem == column && first > 0 && r.Columns[first-1] == column:
		stem = ""
	case stem == column:
		stem += "_"
	}
	lower, upper := r.value(stem+"lower").Number, r.value(stem+"upper").Number
	var none float64
	if ratioName.MatchString(name) || ratioName.MatchString(r.value("measure").Text) {
		none = 1
	}
	if lower > none {
		side = 1
	} else if upper < none {
		side = -1
	}
	return side, !math.IsNaN(lower+upper) && !levelName.MatchString(name)
}

// labelsOf returns the columns that name a row: the keys, and those other texts without which two rows would be one.
func labelsOf(before, after *exhibit.Data) []string {
	var labels []string
	for j, name := range before.Columns {
		isText := len(before.Rows) > 0 && !before.Rows[0][j].IsNumber
		if (j < before.Keys || isText || slices.Contains(timeColumns, name)) && slices.Contains(after.Columns, name) {
			labels = append(labels, name)
		}
	}
	distinct := func(labels []string) int {
		return len(namesOf(before, labels)) + len(namesOf(after, labels))
	}
	most := distinct(labels)
	// Those that describe a result go before those that may be strata.
	describing := []string{"lacks", "suppressed", "interval", "model", "verdict", "reason"}
	for _, name := range slices.Concat(describing, labels) {
		fewer := slices.DeleteFunc(slices.Clone(labels), func(other string) bool { return other == name })
		if slices.Index(before.Columns, name) >= before.Keys && len(fewer) < len(labels) && distinct(fewer) == most {
			labels = fewer
		}
	}
	return labels
}

func namesOf(data *exhibit.Data, labels []string) map[string]bool {
	names := map[string]bool{}
	for i := range data.Rows {
		var name strings.Builder
		for _, label := range labels {
			name.WriteString(row{data, i}.value(label).String() + "\x00")
		}
		names[name.String()] = true
	}
	return names
}

// recordOf has the labels and then the numbers. Other texts are wording, which may change between versions.
func recordOf(data *exhibit.Data, labels []string) record.Record {
	r := record.Record{Columns: slices.Clone(labels), Keys: len(labels)}
	for j, name := range data.Columns {
		hasNumber := slices.ContainsFunc(data.Rows, func(row exhibit.Row) bool {
			_, err := strconv.ParseFloat(row[j].Text, 64)
			return row[j].IsNumber && !math.IsNaN(row[j].Number) || err == nil
		})
		if !slices.Contains(labels, name) && hasNumber {
			r.Columns = append(r.Columns, name)
		}
	}
	for _, name := range r.Columns {
		j, texts := slices.Index(data.Columns, name), make([]string, len(data.Rows))
		for i, row := range data.Rows {
			texts[i] = row[j].String()
		}
		r.Values = append(r.Values, texts)
	}
	return r
}

func otherInputs(before, after []exhibit.Source) (causes []string) {
	after = slices.Clone(after)
	const shown = 8
	start := func(hash string) string { return hash[:min(len(hash), shown)] }
	var gone []exhibit.Source
	for _, was := range before {
		if i := slices.IndexFunc(after, func(is exhibit.Source) bool { return is.SHA256 == was.SHA256 }); i >= 0 {
			after = slices.Delete(after, i, i+1)
		} else {
			gone = append(gone, was)
		}
	}
	for _, was := range gone {
		i := slices.IndexFunc(after, func(is exhibit.Source) bool { return path.Base(is.Name) == path.Base(was.Name) })
		if i < 0 {
			causes = append(causes, "The input "+was.Name+" is no longer read.")
			continue
		}
		causes = append(causes, fmt.Sprintf("The input %s has changed: its hash was %s and is %s.", was.Name,
			start(was.SHA256), start(after[i].SHA256)))
		after = slices.Delete(after, i, i+1)
	}
	for _, is := range after {
		causes = append(causes, "The input "+is.Name+" is new.")
	}
	return causes
}

func otherChoices(prefix string, before, after map[string]any) (causes []string) {
	keys := slices.Concat(slices.Collect(maps.Keys(before)), slices.Collect(maps.Keys(after)))
	slices.Sort(keys)
	inWords := func(value any) string {
		text, _ := json.Marshal(value) // it came from JSON
		if plain := strings.Trim(string(text), `"`); plain != "" && plain != "null" && plain != "[]" {
			return plain
		}
		return "not set"
	}
	for _, key := range slices.Compact(keys) {
		was, wasTable := before[key].(map[string]any)
		is, isTable := after[key].(map[string]any)
		if wasTable || isTable {
			causes = append(causes, otherChoices(prefix+key+".", was, is)...)
		} else if was, is := inWords(before[key]), inWords(after[key]); was != is {
			causes = append(causes, fmt.Sprintf("The choice %s was %s and is %s.", prefix+key, was, is))
		}
	}
	return causes
}
