package study

import (
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/settings"
)

// Configure gives a definition its Build, Settings and BuildFrom. The
// configuration C is a struct with toml tags, and defaults returns the paper's.
func Configure[C any](def Definition, defaults func(*Data) C, supplement func(*Data, C) (*exhibit.Set, error)) Definition {
	build := func(data *Data, config C) (*exhibit.Set, error) {
		set, err := supplement(data, config)
		if err != nil {
			return nil, err
		}
		if set.Configuration == "" { // a study may have settled what the configuration left open
			set.Configuration, err = Encode(config)
		}
		return set, err
	}
	def.Build = func(data *Data) (*exhibit.Set, error) { return build(data, defaults(data)) }
	def.Settings = func(data *Data) (string, error) { return Encode(defaults(data)) }
	def.BuildFrom = func(data *Data, name, source string) (*exhibit.Set, error) {
		var config C
		if err := settings.Decode(name, source, &config); err != nil {
			return nil, err
		}
		return build(data, config)
	}
	return def
}

var (
	midnight     = lazy.Regexp(`(?m)^(\w+ = \d{4}-\d\d-\d\d)T00:00:00Z$`)
	keyAfterNone = lazy.Regexp(`(?m)^([^#\n].*\n)#`)
)

// Encode returns a configuration as commented TOML.
func Encode[C any](config C) (string, error) {
	content, err := toml.Marshal(config)
	if err != nil {
		return "", fmt.Errorf("writing the configuration: %w", err)
	}
	return strings.TrimSpace(keyAfterNone.ReplaceAllString(midnight.ReplaceAllString(string(content), "$1"), "$1\n#")) + "\n", nil
}
