package cells

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/internal/xlsxfile"
)

// member is a value of a record, under the keys that lead to it.
type member struct {
	name  string
	value node
}

// recordTable is the records at one path of keys.
type recordTable struct {
	spreadsheet
	path    string
	columns map[string]int
}

// recordTables finds the lists of objects in a JSON file. A record within another has that one's values too.
type recordTables struct {
	tables []*recordTable
	cells  int
}

func recordSheets(root node) ([]Sheet, error) {
	var r recordTables
	if root.kind == jsonList || isColumns(root) {
		r.visit("", asRecords(root), nil)
	} else {
		// What stands beside the lists, such as their count, is about the file and not about each record.
		_, lists := flatten("", root)
		for _, list := range lists {
			r.visit(list.name, list.value, nil)
		}
	}
	var sheets []Sheet
	for _, t := range r.tables {
		grid, err := t.finish()
		if err != nil || r.cells > xlsxfile.MaxCells {
			return nil, fmt.Errorf("the JSON has over the limit of %d values; save it as CSV", xlsxfile.MaxCells)
		}
		if len(grid.Columns) > 0 {
			grid.Names = grid.Names[:len(grid.Columns)]
			sheets = append(sheets, Sheet{Name: t.path, Grid: func() (*Grid, error) { return grid, nil }})
		}
	}
	if len(sheets) == 0 {
		return nil, errors.New("the JSON is neither JSON-stat nor a list of records")
	}
	return sheets, nil
}

// isColumns reports an object of equally long lists of plain values.
func isColumns(n node) bool {
	return n.kind == jsonObject && len(n.items) > 1 && !slices.ContainsFunc(n.items, func(column node) bool {
		return column.kind != jsonList || len(column.items) != len(n.items[0].items) || holdsRecords(column)
	})
}

func holdsRecords(list node) bool {
	return slices.ContainsFunc(list.items, func(item node) bool { return item.kind >= jsonList })
}

func asRecords(n node) node {
	if n.kind == jsonList {
		return n
	}
	records := make([]node, len(n.items[0].items))
	for row := range records {
		records[row] = node{kind: jsonObject, keys: n.keys}
		for _, column := range n.items {
			records[row].items = append(records[row].items, column.items[row])
		}
	}
	return node{kind: jsonList, items: records}
}

// flatten returns the plain values under an object or a list, and the lists of records.
func flatten(prefix string, n node) (values, lists []member) {
	for i, item := range n.items {
		name := fmt.Sprint(prefix, i+1)
		if n.kind == jsonObject {
			name = prefix + n.keys[i]
		}
		switch {
		case item.kind < jsonList:
			values = append(values, member{name, item})
		case item.kind == jsonList && holdsRecords(item), isColumns(item):
			lists = append(lists, member{name, asRecords(item)})
		default:
			inner, innerLists := flatten(name+".", item)
			values, lists = append(values, inner...), append(lists, innerLists...)
		}
	}
	return values, lists
}

func (r *recordTables) visit(path string, list node, outer []member) {
	for _, record := range list.items {
		if record.kind == jsonList && holdsRecords(record) {
			r.visit(path+"[]", record, outer)
			continue
		}
		values, lists := flatten("", record)
		values = slices.Concat(outer, values)
		for _, inner := range lists {
			r.visit(strings.TrimPrefix(path+"."+inner.name, "."), inner.value, values)
		}
		if r.cells += len(values); r.cells > xlsxfile.MaxCells {
			return
		}
		if len(lists) == 0 {
			r.tableAt(path).add(values)
		}
	}
}

func (r *recordTables) tableAt(path string) *recordTable {
	i := slices.IndexFunc(r.tables, func(t *recordTable) bool { return t.path == path })
	if i < 0 && len(r.tables) == maxMembers {
		r.cells, i = xlsxfile.MaxCells+1, 0
	} else if i < 0 {
		r.tables, i = append(r.tables, &recordTable{path: path, columns: map[string]int{}}), len(r.tables)
	}
	return r.tables[i]
}

func (t *recordTable) add(values []member) {
	t.row = t.grid.Rows
	isSet := map[string]bool{}
	for _, m := range values {
		// An inner record may have a key of the outer one.
		for isSet[m.name] {
			m.name += "'"
		}
		isSet[m.name] = true
		if _, isKnown := t.columns[m.name]; !isKnown {
			t.columns[m.name], t.grid.Names = len(t.grid.Names), append(t.grid.Names, m.name)
		}
		t.column = t.columns[m.name]
		t.set(m.value.cell)
	}
}
