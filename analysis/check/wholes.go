package check

import "example.org/graunt/analysis"

// Sets returns, for each place and stratum of the user's own that is kept apart, the
// [Disjoint] table of the places that are summed into it. Each has only the notes on that.
//
// Deprecated: use [analysis.Table.Partition].
func Sets(table *analysis.Table, by analysis.Parts) []*analysis.Table {
	var tables []*analysis.Table
	for _, set := range table.Partition(by) {
		if set.Doubt != nil {
			set.Notes.Add("", "%v.", set.Doubt)
		}
		tables = append(tables, set.Table)
	}
	return tables
}

// Disjoint returns the table with each death in one place only, so that its places can be summed.
//
// Deprecated: use [analysis.Table.Partition].
func Disjoint(table *analysis.Table) *analysis.Table {
	sets := Sets(table, analysis.Parts{})
	if len(sets) == 0 {
		return table
	}
	disjoint := table.WithSeries(sets[0].Series)
	disjoint.Notes.Merge(sets[0].Notes)
	return disjoint
}
