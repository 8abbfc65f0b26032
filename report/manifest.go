package report

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/version"
)

const (
	manifestName = "manifest.json"
	// manifestFormat is the version of manifest.json. A new field does not change it.
	manifestFormat = 1
)

type manifest struct {
	Format        int              `json:"format"`
	Graunt        string           `json:"graunt"`
	Study         string           `json:"study,omitempty"`
	Origin        string           `json:"origin,omitempty"`
	Stamp         string           `json:"stamp,omitempty"`
	Date          string           `json:"date,omitempty"`
	Configuration map[string]any   `json:"configuration,omitempty"`
	Inputs        []exhibit.Source `json:"inputs"`
	Outputs       []output         `json:"outputs"`
}

type output struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

func hash(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func (r *Report) addManifest(set *exhibit.Set, sources []exhibit.Source, options Options) error {
	m := manifest{Format: manifestFormat, Graunt: version.Number, Study: options.Study,
		Stamp: set.Stamp, Inputs: append([]exhibit.Source{}, sources...)}
	if !options.Date.IsZero() {
		m.Date = options.Date.UTC().Format(time.RFC3339)
	}
	if options.Origin != "" {
		m.Origin = hash([]byte(options.Origin))
	}
	var err error
	if m.Configuration, err = configurationTree(set.Configuration); err != nil {
		return err
	}
	for _, f := range r.files {
		m.Outputs = append(m.Outputs, output{f.Name, hash(f.Content)})
	}
	r.manifest = m
	file, err := m.file()
	r.files = append(r.files, file)
	return err
}

// file is the last of a report's.
func (m manifest) file() (safefile.File, error) {
	content, err := json.MarshalIndent(m, "", "  ")
	return safefile.File{Name: manifestName, Content: append(content, '\n')}, err
}

// readManifest returns an empty manifest if the folder has no readable one.
func readManifest(dir string) manifest {
	var m manifest
	content, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil || json.Unmarshal(content, &m) != nil || m.Graunt == "" {
		return manifest{}
	}
	return m
}
