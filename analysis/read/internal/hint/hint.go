// Package hint has what the user says about a table, and the refusals that ask them for more.
package hint

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/raised"
)

// Role is what a column stands for.
type Role string

// The roles that the user can give.
const (
	Place      Role = "place"
	Sex        Role = "sex"
	Age        Role = "age"
	Year       Role = "year"
	Week       Role = "week"
	Month      Role = "month"
	Date       Role = "date"
	Deaths     Role = "deaths"
	Population Role = "population"
	Exposure   Role = "exposure"
	Day        Role = "day"
	Quarter    Role = "quarter"
	Birth      Role = "birth"
	Stratum    Role = "stratum"
	Ignore     Role = "ignore"
)

// Roles returns those that the user can give.
func Roles() []Role {
	return []Role{Place, Sex, Age, Year, Week, Month, Date, Deaths,
		Population, Exposure, Day, Quarter, Birth, Stratum, Ignore}
}

// IsTime reports a role that gives a part of the time.
func (r Role) IsTime() bool { return slices.Contains([]Role{Year, Quarter, Month, Week, Day, Date}, r) }

// IsMeasure reports a role whose numbers are counts.
func (r Role) IsMeasure() bool { return r == Deaths || r == Population || r == Exposure }

// Two names stand for more than one column.
const (
	// AllColumns is the headers of the numbers as labels, or as a measure the numbers under them.
	AllColumns = "columns"
	// AllRows as the deaths says that each row is one.
	AllRows = "rows"
)

// Assignment gives the column with a header a role.
type Assignment struct {
	Role   Role
	Header string
}

// Filter keeps, or else drops, the rows or columns with a value under a header.
type Filter struct {
	Header, Value string
	Drops         bool
}

// Label reads one as another. Header is empty unless it holds for one column only.
type Label struct {
	Header, Old, New string
}

// Name is that under which [Hints.Used] has the label.
func (l Label) Name() string { return "label " + strings.TrimPrefix(l.Header+":", ":") + l.Old }

// SetName is that under which [Hints.Used] has a role that is set.
func SetName(role Role) string { return "set " + string(role) }

// Name is that under which [Hints.Used] has a filter that matches some label.
func (f Filter) Name() string { return "filter " + f.Header + "=" + f.Value }

// Hints are what the user, and the file around a table, say of it.
type Hints struct {
	Columns []Assignment
	Filters []Filter
	// Set has the values of roles that the table does not state.
	Set map[Role]string
	// Codes are the labels that depend on their column. The others have been replaced in the grid.
	Codes []Label
	// Strata name columns to keep apart even where the rows do not need them.
	Strata   []string
	Calendar analysis.Calendar
	// Expect is what numbers are if nothing says.
	Expect      Role
	Sheet, File string
	// AsCounted keeps a population of 1 January or 31 December as it is.
	AsCounted bool
	// IsOneOfSeveral says that the sheet's name tells it from others of its kind.
	IsOneOfSeveral bool
	// AsValues says that the column named as the deaths holds any measured values, such as temperatures.
	AsValues bool
	// WantsLedger asks for the fate of every cell, and not only for what is unexplained.
	WantsLedger bool
	// Used has each header, sheet, role that is set and old label that some table has.
	Used map[string]bool
}

// Use records that the table has something that the user named.
func (h Hints) Use(name string) {
	if h.Used != nil {
		h.Used[name] = true
	}
}

// fits reports whether a text matches a pattern in which * is any text, whatever their letter case.
func fits(pattern, text string) bool {
	if !strings.Contains(pattern, "*") {
		return false
	}
	// Brackets and question marks may be meant as in a shell, or as they stand.
	asShell, _ := path.Match(strings.ToLower(pattern), strings.ToLower(text))
	literal := "(?is)^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*") + "$"
	matched, _ := regexp.MatchString(literal, text) // a pattern that is no UTF-8 matches nothing
	return matched || asShell
}

// Matches reports whether the user's name is that of a header: apart from case and punctuation, or as a pattern with *.
func Matches(name, header string) bool {
	if fits(name, header) {
		return true
	}
	if name == header || strings.HasPrefix(name, "#") || strings.HasPrefix(header, "#") {
		return name == header
	}
	code, label, _ := strings.Cut(header, ": ")
	bare, _, _ := strings.Cut(header, " (")
	key := words.Key(name)
	return key != "" && slices.ContainsFunc([]string{header, code, label, bare, raised.Lowered(header)},
		func(form string) bool { return words.Key(form) == key })
}

// MatchesValue reports whether the user's value is that of a cell, or of its code, its label or its place alone.
func MatchesValue(value, cell string) bool {
	code, _, _ := strings.Cut(cell, ":")
	for _, form := range []string{cell, code, words.Label(cell), words.PlaceName(cell), raised.Lowered(cell)} {
		if strings.EqualFold(value, form) {
			return true
		}
	}
	// Workbooks store their truth values as 1 and 0.
	return fits(value, cell) || value == "1" && cell == "TRUE" || value == "0" && cell == "FALSE"
}

// Keeps returns whether the filters of one header keep each of its labels. unmatched is one that should keep some,
// and matches none. One that drops may be meant for another table.
func (h Hints) Keeps(filters []Filter, labels []string) (isKept []bool, unmatched *Filter) {
	choosesSome := slices.ContainsFunc(filters, func(f Filter) bool { return !f.Drops })
	isChosen, isDropped := make([]bool, len(labels)), make([]bool, len(labels))
	for _, filter := range filters {
		marks, isFound := isChosen, false
		if filter.Drops {
			marks = isDropped
		}
		for i, label := range labels {
			if MatchesValue(filter.Value, label) {
				marks[i], isFound = true, true
			}
		}
		if h.Use(filter.Header); isFound {
			h.Use(filter.Name())
		} else if !filter.Drops && unmatched == nil {
			unmatched = &filter
		}
	}
	for i := range labels {
		isKept = append(isKept, (isChosen[i] || !choosesSome) && !isDropped[i])
	}
	return isKept, unmatched
}

// FiltersByHeader returns the filters of each header, in the order in which they were given.
func (h Hints) FiltersByHeader() [][]Filter {
	var groups [][]Filter
	for _, filter := range h.Filters {
		i := slices.IndexFunc(groups, func(group []Filter) bool { return group[0].Header == filter.Header })
		if i < 0 {
			groups, i = append(groups, nil), len(groups)
		}
		groups[i] = append(groups[i], filter)
	}
	return groups
}
