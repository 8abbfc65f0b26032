// Package catalog lists the studies.
package catalog

import (
	"fmt"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/bilinski"
	"example.org/graunt/analysis/study/cmor"
	"example.org/graunt/analysis/study/islamexcess"
	"example.org/graunt/analysis/study/islamlife"
	"example.org/graunt/analysis/study/own"
	"example.org/graunt/analysis/study/villani"
	"example.org/graunt/internal/suggest"
)

// studies gives the names without making the definitions, which every command would wait for.
var studies = []struct {
	name   string
	define func() study.Definition
}{
	{"islam-excess", islamexcess.Definition},
	{"islam-life", islamlife.Definition},
	{"cmor", cmor.Definition},
	{"bilinski", bilinski.Definition},
	{"villani", villani.Definition},
}

// All returns every study.
func All() []study.Definition {
	var all []study.Definition
	for _, s := range studies {
		all = append(all, s.define())
	}
	return all
}

// Names returns the names of all studies.
func Names() []string {
	var names []string
	for _, s := range studies {
		names = append(names, s.name)
	}
	return names
}

// Select returns the named studies, or all if none is named.
func Select(names ...string) ([]study.Definition, error) {
	if len(names) == 0 {
		return All(), nil
	}
	byName := map[string]study.Definition{}
	for _, def := range All() {
		byName[def.Name] = def
	}
	var chosen []study.Definition
	for _, name := range names {
		def, ok := byName[name]
		if !ok {
			return nil, fmt.Errorf("there is no study %q; %s", name, suggest.Hint(name, Names()))
		}
		chosen = append(chosen, def)
	}
	return chosen, nil
}

// OfProject returns the study that a project names, which may be that of the user's own data.
func OfProject(name string) (study.Definition, error) {
	if name == own.Name {
		return own.Definition(), nil
	}
	studies, err := Select(name)
	if err != nil {
		return study.Definition{}, err
	}
	return studies[0], nil
}

// Build returns a project's exhibits.
func Build(project *study.Project) (*exhibit.Set, error) {
	def, err := OfProject(project.Study)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", project.File, err)
	}
	set, err := def.BuildFrom(project.Data, project.File, project.Settings)
	if reading := strings.TrimSpace(project.Reading); err == nil && reading != "" {
		set.Configuration += "\n" + reading + "\n"
	}
	return set, err
}
