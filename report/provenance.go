package report

import (
	"math"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"example.org/graunt/analysis/exhibit"
)

// withConfiguration returns the set with table:configuration, if it has a configuration.
func withConfiguration(set *exhibit.Set) *exhibit.Set {
	if set.Configuration == "" {
		return set
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "configuration", Title: "The configuration", Caption: "Every input and choice, as in a study's configuration file.",
		Stamp: set.Stamp, Data: exhibit.NewData("key", "value")}}
	t.Grid.Columns = exhibit.TextColumns("Key", "Value")
	var rows [][2]string
	inSection := false
	for line := range strings.Lines(set.Configuration) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case line[0] == '[':
			inSection, rows = true, append(rows, [2]string{strings.Trim(line, "[]")})
		case inSection:
			rows[len(rows)-1][1] = strings.TrimPrefix(rows[len(rows)-1][1]+"; "+line, "; ")
		default:
			key, value, _ := strings.Cut(line, " = ")
			rows = append(rows, [2]string{key, value})
		}
	}
	if set.Stamp != "" {
		t.Data.Columns = append(t.Data.Columns, "data")
	}
	for _, row := range rows {
		value := strings.ReplaceAll(row[1], "'", "")
		t.Data.Add(exhibit.Keys(row[0], value, "demonstration")[:len(t.Data.Columns)])
		t.Grid.AddLine(row[0], value)
	}
	own := *set
	own.Exhibits = append(slices.Clone(set.Exhibits), t)
	return &own
}

// configurationTree returns the TOML as values that JSON can hold.
func configurationTree(source string) (map[string]any, error) {
	var tree map[string]any
	err := toml.Unmarshal([]byte(source), &tree)
	withoutNaN(tree)
	return tree, err
}

func withoutNaN(value any) any {
	switch v := value.(type) {
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil
		}
	case []any:
		for i := range v {
			v[i] = withoutNaN(v[i])
		}
	case map[string]any:
		for key := range v {
			v[key] = withoutNaN(v[key])
		}
	}
	return value
}
