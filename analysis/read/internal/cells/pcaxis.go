package cells

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
)

var (
	pcAxisStart = lazy.Regexp(`(?m)\A[A-Z][-A-Z_.]+ ?=[^=]*;\s*[A-Z][-A-Z_.]+(\[\w+\])? ?[=(]`)
	// keyword matches one, with its language and what it is about, and then its value up to a semicolon outside quotes.
	keyword = lazy.Regexp(`\A\s*([-A-Z_.\d]+)(\[[-\w]*\])?\s*(?:\(((?:"[^"]*"|[^")])*)\))?\s*=((?:"[^"]*"|[^";])*);`)
	dataKey = lazy.Regexp(`\A\s*DATA\s*=`)
)

func isPCAxis(start string) bool { return pcAxisStart.MatchString(start) }

// pcAxisGrid reads a .px file in its main language, as Statistics Sweden's "PX file format" describes it.
func pcAxisGrid(text string) (*Grid, error) {
	said := map[[2]string][]string{}
	for !dataKey.MatchString(text) {
		m := keyword.FindStringSubmatch(text)
		if m == nil {
			return nil, errCutShort
		}
		if m[1] == "KEYS" {
			return nil, errors.New("this PC-Axis file lists its cells by KEYS; save it as an ordinary .px or CSV file")
		}
		if m[2] == "" {
			said[[2]string{m[1], strings.Join(pcAxisList(m[3]), ",")}] = pcAxisList(m[4])
		}
		text = text[len(m[0]):]
	}
	one := func(key string) string { return strings.Join(said[[2]string{key}], " ") }
	c := cube{titles: []string{one("UNITS"), cmp.Or(one("TITLE"), one("DESCRIPTION")), one("CONTENTS")}}
	for _, name := range slices.Concat(said[[2]string{"STUB"}], said[[2]string{"HEADING"}]) {
		c.dimensions = append(c.dimensions, dimension{name, said[[2]string{"VALUES", name}]})
	}
	size, err := c.size()
	if err != nil {
		return nil, err
	}
	values, err := pcAxisValues(text[len(dataKey.FindString(text)):], size)
	if err != nil {
		return nil, err
	}
	return c.grid(values), nil
}

// pcAxisList reads quoted texts. Those with no comma between them are the lines of one.
func pcAxisList(list string) []string {
	var items []string
	pieces := strings.Split(list, `"`)
	for i := 1; i < len(pieces); i += 2 {
		if i == 1 || strings.Contains(pieces[i-1], ",") {
			items = append(items, pieces[i])
		} else {
			items[len(items)-1] += pieces[i]
		}
	}
	return items
}

func pcAxisValues(data string, size int) (*Column, error) {
	values := NewColumn(0)
	isBetween := func(r rune) bool { return r <= ' ' || r == ',' || r == ';' }
	for field := range strings.FieldsFuncSeq(data, isBetween) {
		if len(values.Cells) == size {
			return nil, errValues(size+1, size)
		}
		var cell Cell
		if x, err := strconv.ParseFloat(field, 64); err == nil {
			cell = values.NumberCell(x)
		} else if field != `"-"` {
			cell = values.TextCell(strings.Trim(field, `"`))
		} else {
			cell = values.NumberCell(0) // the format defines the dash as nil
		}
		values.Cells = append(values.Cells, cell)
	}
	// The last value may have lost digits, unless something ends it.
	if len(values.Cells) < size || !strings.ContainsAny(data[len(data)-1:], "; \t\n") {
		return nil, errValues(min(len(values.Cells), size-1), size)
	}
	return values, nil
}
