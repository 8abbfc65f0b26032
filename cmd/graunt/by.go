package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/suggest"
)

// byFlag is the value of --by.
type byFlag struct {
	names []string
	flag  *pflag.Flag
}

func (b *byFlag) addTo(cmd *cobra.Command, defaults []string) {
	const help = "the `parts` to keep apart, among them any stratum of your own; the others are summed (none: " +
		"one total)"
	cmd.Flags().StringSliceVar(&b.names, "by", defaults, help)
	b.flag = cmd.Flags().Lookup("by")
}

var usualParts = []string{"place", "sex", "age", "none", "total"}

func partName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// others returns the names that can only be columns of the user's own.
func (b *byFlag) others() []string {
	return slices.DeleteFunc(slices.Clone(b.names), func(name string) bool {
		return slices.Contains(usualParts, partName(name)) ||
			slices.Contains(analysis.Units(), analysis.Unit(partName(name)))
	})
}

// validate refuses, before any file is read, another word for a usual part.
func (b *byFlag) validate() error {
	for _, name := range b.others() {
		if usual := map[string]string{"gender": "sex", "agegroup": "age",
			"age_group": "age"}[partName(name)]; usual != "" {
			return fmt.Errorf("--by has no part %q; did you mean %q?", name, usual)
		}
	}
	return nil
}

// parts returns what the flag keeps apart in a table, and the shortest of the allowed units that it names.
// Unless the flag is given, every stratum of the user's own is kept apart.
func (b *byFlag) parts(table *analysis.Table,
	units ...analysis.Unit) (by analysis.Parts, unit analysis.Unit, err error) {
	own := analysis.OwnNames(table.Places()...)
	known := slices.Concat(usualParts[:4], own)
	for _, u := range units {
		known = append(known, string(u))
	}
	isKept := map[string]bool{}
	for _, name := range b.names {
		i := slices.IndexFunc(known, func(part string) bool { return lettersOf(part) == lettersOf(name) })
		if i < 0 && partName(name) != "total" {
			return by, unit, usage(fmt.Errorf("--by has no part %q; %s", name, suggest.Hint(name, known)))
		} else if i >= 0 {
			isKept[known[i]] = true
		}
	}
	by = analysis.Parts{Place: isKept["place"], Sex: isKept["sex"], Age: isKept["age"]}
	by.Own = slices.DeleteFunc(own, func(name string) bool { return b.flag.Changed && !isKept[name] })
	for _, u := range units {
		if isKept[string(u)] {
			unit = u
		}
	}
	return by, unit, nil
}

// lettersOf lets "Cause of death" name the stratum cause_of_death.
func lettersOf(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
