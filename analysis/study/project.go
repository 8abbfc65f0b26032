package study

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/pinned"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/settings"
)

const (
	// ConfigurationFile is the name of the configuration in a project's folder.
	ConfigurationFile = "graunt.toml"
	// ConfigurationFormat is the version of that file.
	ConfigurationFormat = 1
)

// Project is a folder with a user's own configuration of a study.
type Project struct {
	// Study is the name of the study, and File the path of the configuration.
	Study, File string
	// Settings is the configuration less its head, with the same line numbers.
	Settings string
	// Reading is its tables [read.NAME], which say how to read each input, and are not in Settings.
	Reading string
	// Data looks for each input in the project's folder first.
	Data *Data
}

var (
	headLine  = lazy.Regexp(`(?m)^[ \t]*(format|study)[ \t]*=.*$`)
	simulated = lazy.Regexp(`(?m)^[^#\n]*['"]demonstration/`)
)

// NewConfiguration returns the text of a project's configuration, with the choices that suit the data.
func (def Definition) NewConfiguration(data *Data) (string, error) {
	choices, err := def.Settings(data)
	return def.Head() + choices, err
}

// Head returns the start of a project's configuration.
func (def Definition) Head() string {
	return fmt.Sprintf(`# The inputs and choices of your supplement. Change them, then run: graunt report FOLDER
# A file is looked for beside this one, then in the data folder. Names that start with
# demonstration/ are simulated data: replace all of them, or none.
format = %d
study = '%s'

`, ConfigurationFormat, def.Name)
}

// OpenProject reads the configuration in a folder. dataDir may name the data folder.
func OpenProject(dir, dataDir string) (*Project, error) {
	p := &Project{File: filepath.Join(dir, ConfigurationFile)}
	content, err := safefile.Read(p.File, 4<<20)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s has no %s; `graunt init` writes one", dir, ConfigurationFile)
	} else if err != nil {
		return nil, err
	}
	source := strings.TrimPrefix(string(content), "\ufeff")
	var head struct {
		Format int    `toml:"format"`
		Study  string `toml:"study"`
	}
	var headOnly strings.Builder
	for line := range strings.Lines(source) {
		headOnly.WriteString(strings.TrimSpace(headLine.FindString(line)) + "\n")
	}
	switch err := settings.Decode(p.File, headOnly.String(), &head); {
	case err != nil:
		return nil, err
	case head.Format > ConfigurationFormat:
		return nil, fmt.Errorf("%s has format %d, and this Graunt reads up to %d; install a later one", p.File, head.Format, ConfigurationFormat)
	case head.Format < 1 || head.Study == "":
		return nil, fmt.Errorf("%s must start with format = %d and the key study", p.File, ConfigurationFormat)
	}
	p.Study = head.Study
	p.Settings, p.Reading = splitReading(headLine.ReplaceAllString(source, ""))
	options, err := p.options()
	if err != nil {
		return nil, err
	}
	if p.Data = Demonstration(); !simulated.MatchString(source) {
		p.Data = &Data{own: dir, dir: cmp.Or(dataDir, os.Getenv("GRAUNT_DATA")), options: options}
		if exists(pinned.CacheFolder()) {
			p.Data.dir = cmp.Or(p.Data.dir, pinned.CacheFolder())
		}
	}
	return p, nil
}

var tableHead = lazy.Regexp(`^\s*\[\[?\s*([A-Za-z_]\w*)\s*[.\]]`)

// splitReading returns the source without the tables on reading, and those alone. Both keep their line numbers.
func splitReading(source string) (settings, reading string) {
	var parts [2]strings.Builder
	into := 0
	for line := range strings.Lines(source) {
		if head := tableHead.FindStringSubmatch(line); head != nil && head[1] == "read" {
			into = 1
		} else if head != nil {
			into = 0
		}
		parts[into].WriteString(line)
		if strings.HasSuffix(line, "\n") {
			parts[1-into].WriteString("\n")
		}
	}
	return parts[0].String(), parts[1].String()
}

func (p *Project) options() (map[string]read.Options, error) {
	var tables struct {
		Read map[string]read.Options `toml:"read"`
	}
	if err := settings.Decode(p.File, p.Reading, &tables); err != nil {
		return nil, err
	}
	for name, options := range tables.Read {
		if err := options.Validate(); err != nil {
			return nil, fmt.Errorf("%s: [read.'%s']: %w", p.File, name, err)
		}
		if !strings.Contains(p.Settings, "'"+name+"'") && !strings.Contains(p.Settings, `"`+name+`"`) {
			return nil, fmt.Errorf("%s: [read.'%s'] names no input of the study; put the file's name in quotes, "+
				"as it is written above", p.File, name)
		}
	}
	return tables.Read, nil
}

// Choices returns a project's configuration as the Config of its study.
func Choices[C any](p *Project) (config C, err error) {
	err = settings.Decode(p.File, p.Settings, &config)
	return config, err
}
