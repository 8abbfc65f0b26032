package study

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/version"
)

// credit adds table:inputs, and the values version, demonstration, providers and other-vintage.
func (d *Data) credit(set *exhibit.Set) {
	table := &exhibit.Table{Info: exhibit.Info{ID: "inputs", Title: "Input files",
		Caption: "Each file that was read. Its note gives the provider and the terms of use.",
		Data:    exhibit.NewData("file", "provider terms sha256 vintage")}}
	table.Grid.Columns = exhibit.TextColumns("File", "Note", "SHA-256")
	var providers, otherVintage []string
	for _, s := range set.Sources {
		vintage, provider := "pinned", cmp.Or(s.Provider, "files supplied by the user")
		note := fmt.Sprintf("Provider: %s. Terms: %s.", provider, cmp.Or(s.Terms, "not known to Graunt"))
		switch {
		case s.OtherVintage:
			vintage, otherVintage = "other", append(otherVintage, s.Name)
			note = "Another vintage than the file pinned under this name. " + note
		case s.Provider == "":
			vintage = "own"
		}
		if !slices.Contains(providers, provider) {
			providers = append(providers, provider)
		}
		if !slices.Contains(table.Notes, note) {
			table.Notes = append(table.Notes, note)
		}
		table.Data.Add(exhibit.Keys(s.Name, s.Provider, s.Terms, s.SHA256, vintage))
		table.Grid.AddLine(s.Name, strconv.Itoa(slices.Index(table.Notes, note)+1), s.SHA256)
	}
	if len(set.Sources) > 0 {
		set.Exhibits = append(set.Exhibits, table)
	}
	for i, provider := range providers {
		if source, maker, ok := strings.Cut(provider, "; "); ok {
			providers[i] = source + " (" + maker + ")"
		}
	}
	set.Values = map[string]string{
		"version":       version.Number,
		"demonstration": set.Stamp,
		"providers":     strings.Join(providers, "; "),
		"other-vintage": strings.Join(otherVintage, ", "),
	}
}
