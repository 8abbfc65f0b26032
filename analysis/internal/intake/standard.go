package intake

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/internal/suggest"
)

// Standard returns esp2013, who2000, or the standard population in a file that load finds.
func Standard(name string, load func(string) (read.Input, error)) (standard.Population, error) {
	if population, ok := standard.Named(name); ok {
		return population, nil
	}
	input, err := load(name)
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`) {
		hint := suggest.Hint(name, []string{"esp2013", "who2000", "us2000"})
		err = ChoiceError{fmt.Errorf("there is no standard or file %q; %s", name, hint)}
	}
	if err != nil {
		return standard.Population{}, err
	}
	ages, weights, err := read.Weights(input)
	return standard.Population{Name: name, Ages: ages, Weights: weights}, err
}
