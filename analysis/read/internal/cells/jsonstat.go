package cells

import (
	"cmp"
	"slices"
	"strconv"
	"sync"
)

// jsonStatSheets returns the datasets of JSON-stat 2, or of a bundle of version 1, as json-stat.org describes them.
func jsonStatSheets(root node) []Sheet {
	var sheets []Sheet
	add := func(name string, dataset node) {
		if dataset.get("dimension").kind == jsonObject && dataset.get("value").kind >= jsonList {
			grid := sync.OnceValues(func() (*Grid, error) { return jsonStatGrid(dataset) })
			sheets = append(sheets, Sheet{Name: name, Grid: grid})
		}
	}
	add("", root)
	for i, key := range root.keys {
		add(key, root.items[i])
	}
	return sheets
}

func jsonStatGrid(dataset node) (*Grid, error) {
	dimensions, ids := dataset.get("dimension"), dataset.get("id")
	if ids.kind != jsonList {
		ids = dimensions.get("id")
	}
	var c cube
	for _, id := range ids.items[:min(len(ids.items), MaxColumns)] {
		d := dimensions.get(id.text)
		category := d.get("category")
		c.dimensions = append(c.dimensions, dimension{cmp.Or(d.get("label").text, id.text), categoryLabels(category)})
		if units := category.get("unit").items; len(units) == 1 {
			c.titles = append(c.titles, cmp.Or(units[0].get("label").text, units[0].get("base").text))
		}
	}
	c.titles = append(c.titles, dataset.get("label").text)
	size, err := c.size()
	if err != nil {
		return nil, err
	}
	stated := dataset.get("value")
	if stated.kind == jsonList && len(stated.items) != size {
		return nil, errValues(len(stated.items), size)
	}
	values := NewColumn(size)
	for i, value := range stated.items {
		if stated.kind == jsonObject {
			if i, err = strconv.Atoi(stated.keys[i]); err != nil || i < 0 || i >= size {
				return nil, errCutShort
			}
		}
		values.Cells[i] = value.cell(values)
	}
	return c.grid(values), nil
}

// categoryLabels returns them in the order of the index, which is a list of codes or gives each its position.
func categoryLabels(category node) []string {
	index, labels := category.get("index"), category.get("label")
	codes := slices.Clone(index.keys)
	switch index.kind {
	case jsonList:
		for _, code := range index.items {
			codes = append(codes, code.text)
		}
	case jsonObject:
		positions := map[string]float64{}
		for i, code := range index.keys {
			positions[code] = index.items[i].number
		}
		slices.SortFunc(codes, func(a, b string) int { return cmp.Compare(positions[a], positions[b]) })
	default:
		codes = slices.Clone(labels.keys)
	}
	byCode := map[string]string{}
	for i, code := range labels.keys {
		byCode[code] = labels.items[i].text
	}
	for i, code := range codes {
		codes[i] = cmp.Or(byCode[code], code)
	}
	return codes
}
