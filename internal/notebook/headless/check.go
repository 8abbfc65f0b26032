package headless

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/graunt/internal/notebook/ipynb"
	"example.org/graunt/internal/notebook/record"
)

// Shown is an exhibit among a notebook's outputs.
type Shown struct {
	// Cell counts the code cells from 1, as In [n] does after a whole run.
	Cell int
	record.Record
}

// Exhibits returns the exhibits among a notebook's outputs, in order.
func Exhibits(n *ipynb.Notebook) ([]Shown, error) {
	var all []Shown
	for i, c := range codeCells(n) {
		for _, out := range c.Outputs {
			raw, ok := out.Metadata[record.Key]
			if !ok {
				continue
			}
			var text string
			_ = json.Unmarshal(raw, &text) // anything else fails to decode
			r, err := record.Decode(text)
			if err != nil {
				return nil, fmt.Errorf("cell %d: %w", i+1, err)
			}
			all = append(all, Shown{i + 1, r})
		}
	}
	return all, nil
}

// Verdict is the result of a check.
type Verdict struct {
	Exhibits, Values int
	// OtherData says how the inputs differ. If it has entries, nothing was compared.
	OtherData []string
	// Moved names each cell, exhibit and value that differs.
	Moved []string
}

// Holds reports that everything agrees.
func (v Verdict) Holds() bool { return len(v.OtherData) == 0 && len(v.Moved) == 0 }

// Check runs the notebook at path again, and compares its exhibits with the stored ones. It writes nothing.
func Check(ctx context.Context, path string, options Options) (Verdict, error) {
	n, err := Open(path)
	if err != nil {
		return Verdict{}, err
	}
	stored, err := Exhibits(n)
	if err == nil && len(stored) == 0 {
		err = errors.New("it has no stored exhibits to check against; run it first")
	}
	if err != nil {
		return Verdict{}, fmt.Errorf("%s: %w", path, err)
	}
	if err := Run(ctx, path, n, options); err != nil {
		return Verdict{}, err
	}
	fresh, err := Exhibits(n)
	return Compare(stored, fresh), err
}

// Compare matches exhibits by cell and name, in order.
func Compare(stored, fresh []Shown) Verdict {
	v := Verdict{Exhibits: len(stored), OtherData: record.OtherInputs(inputsOf(stored), inputsOf(fresh))}
	if len(v.OtherData) > 0 {
		return v
	}
	fresh = slices.Clone(fresh)
	for _, was := range stored {
		v.Values += was.Count()
		i := slices.IndexFunc(fresh, func(is Shown) bool { return is.Cell == was.Cell && is.Exhibit == was.Exhibit })
		if i < 0 {
			v.Moved = append(v.Moved, was.name()+": no longer shown")
			continue
		}
		for _, difference := range FirstFew(record.Differences(was.Record, fresh[i].Record)) {
			v.Moved = append(v.Moved, was.name()+": "+difference)
		}
		fresh = slices.Delete(fresh, i, i+1)
	}
	for _, is := range fresh {
		v.Moved = append(v.Moved, is.name()+": not among the stored outputs")
	}
	return v
}

func (s Shown) name() string {
	return fmt.Sprintf("cell %d, %s", s.Cell, strings.TrimSuffix(s.Exhibit, ":"))
}

func inputsOf(shown []Shown) map[string]string {
	inputs := map[string]string{}
	for _, s := range shown {
		maps.Copy(inputs, s.Inputs)
	}
	return inputs
}

// FirstFew shortens a long list, and says by how much.
func FirstFew(lines []string) []string {
	const most = 3
	if len(lines) <= most+1 {
		return lines
	}
	return append(lines[:most:most], fmt.Sprintf("and %d more", len(lines)-most))
}
