package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/version"
)

type inputRow struct {
	File, Provider, Terms string
	SHA256                string `tidy:"sha256"`
	Vintage               string
}

// credit adds table:inputs, and the values version, demonstration, providers and other-vintage.
func (d *Data) credit(set *exhibit.Set) error {
	var rows []inputRow
	var providers, otherVintage []string
	for _, s := range set.Sources {
		vintage := "pinned"
		switch {
		case s.OtherVintage:
			vintage = "other"
			otherVintage = append(otherVintage, s.Name)
		case s.Provider == "":
			vintage = "own"
		}
		if provider := cmp.Or(s.Provider, ownProvider); !slices.Contains(providers, provider) {
			providers = append(providers, provider)
		}
		rows = append(rows, inputRow{s.Name, s.Provider, s.Terms, s.SHA256, vintage})
	}
	if len(rows) > 0 {
		inputs, err := inputsTable(rows)
		if err != nil {
			return err
		}
		set.Exhibits = append(set.Exhibits, inputs)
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
	return nil
}

const ownProvider = "files supplied by the user"

// inputsTable has a line for the files that share a provider and terms.
func inputsTable(rows []inputRow) (*exhibit.Table, error) {
	const hashDigits = 8
	file := func(r tidy.Row) string {
		hash := r.Code("sha256")
		return r.Code("file") + "\u00a0(" + hash[:min(len(hash), hashDigits)] + ")"
	}
	source := func(r tidy.Row) string {
		text := fmt.Sprintf("%s. Terms: %s.",
			cmp.Or(r.Code("provider"), tidy.Heading(ownProvider)), cmp.Or(r.Code("terms"), "not known to Graunt"))
		if r.Code("vintage") == "other" {
			return "Another vintage than the file pinned under this name. " + text
		}
		return text
	}
	t, err := table.Layout{
		Title:   "Input files",
		Caption: "Each file that was read, with the start of its SHA-256 hash. The CSV file has the whole.",
		Cells:   table.Columns("provider_and_terms", "files"),
		Print: func(rows tidy.Frame) tidy.Frame {
			return rows.
				DeriveText("files", file).
				DeriveText("provider_and_terms", source).
				GroupBy("provider_and_terms").
				Summarise(tidy.List("files", ", "))
		},
	}.Of(tidy.Of(rows).Export("file", "provider terms sha256 vintage"))
	if err != nil {
		return nil, err
	}
	t.ID = "inputs"
	return t, nil
}
