package read

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
)

// Refusal is why a file cannot be read as it is, with the options that have been tried and do read it.
type Refusal struct {
	Cause    error
	Remedies []Remedy
}

// Remedy is options to add to those that were refused.
type Remedy struct {
	Options Options
	// Flags are the same for a command line.
	Flags string
	// Outcome says what they count, and what they leave out.
	Outcome string
}

func (r *Refusal) Error() string {
	text := r.Cause.Error() + "\nGraunt has tried these flags, and each line reads the file:"
	for _, remedy := range r.Remedies {
		text += "\n  " + remedy.Flags + "   # " + remedy.Outcome
	}
	return text
}

func (r *Refusal) Unwrap() error { return r.Cause }

// trial searches for remedies. One that meets another refusal goes on with that one's.
type trial struct {
	inputs []Input
	// left is how many more readings it may make.
	left int
}

const mostRemedies, mostSteps = 6, 4

// withRemedies returns an error with those of its remedies that work.
func withRemedies(err error, inputs []Input) error {
	var refusal *hint.Refusal
	var inFile *Error
	if !errors.As(err, &refusal) || !errors.As(err, &inFile) {
		return err
	}
	const bytesForAll, mostReadings = 40 << 20, 24
	size := 1
	for _, in := range inputs {
		if size += len(in.Content); in.unloaded != "" {
			size += bytesForAll / 8
		}
	}
	inputs = slices.Clone(inputs)
	for i := range inputs {
		inputs[i].opened = &opened{}
	}
	t := &trial{inputs: inputs, left: min(max(bytesForAll/size, 3), mostReadings)}
	var remedies []Remedy
	for _, flags := range refusal.Remedies {
		if remedy, works := t.try(flags, 1); works && len(remedies) < mostRemedies {
			remedies = append(remedies, remedy)
		}
	}
	if remedies == nil {
		return err
	}
	return &Error{File: inFile.File, Line: inFile.Line, Row: inFile.Row, Cause: &Refusal{inFile.Cause, remedies}}
}

func (t *trial) try(flags hint.Remedy, step int) (Remedy, bool) {
	more, err := optionsOf(flags)
	if t.left--; t.left < 0 || err != nil {
		return Remedy{}, false
	}
	inputs := slices.Clone(t.inputs)
	for i := range inputs {
		inputs[i].Options = more.With(inputs[i].Options)
	}
	reading, err := explain(inputs, forTrial)
	if err == nil {
		return Remedy{more, flags.String(), reading.outcome()}, true
	}
	var next *hint.Refusal
	if !errors.As(err, &next) || step == mostSteps {
		return Remedy{}, false
	}
	for _, further := range next.Remedies[:min(len(next.Remedies), 2)] {
		if !mayFollow(flags, further[0]) {
			continue
		}
		if remedy, works := t.try(slices.Concat(flags, further), step+1); works {
			return remedy, true
		}
	}
	return Remedy{}, false
}

// mayFollow keeps a search from forcing a table that is not of deaths to be read, by cutting pieces out of it.
func mayFollow(flags hint.Remedy, next hint.Flag) bool {
	kind := func(f hint.Flag) string {
		role, _, _ := strings.Cut(f.Value, "=")
		if f.Name == "label" || f.Name == "drop" || f.Name == "column" && role == string(Ignore) {
			return "mending"
		}
		return "choosing"
	}
	isList := next == hint.Column(hint.Deaths, hint.AllRows)
	return !slices.Contains(flags, next) && !isList && (kind(next) == "choosing" || kind(flags[0]) == "mending")
}

// optionsOf reads flags as the command does.
func optionsOf(flags hint.Remedy) (o Options, err error) {
	for _, flag := range flags {
		name, value, _ := strings.Cut(flag.Value, "=")
		switch flag.Name {
		case "column":
			o.Columns = append(o.Columns, Column{Role(name), value})
		case "where":
			o.Where = append(o.Where, Filter{name, value})
		case "drop":
			o.Drop = append(o.Drop, Filter{name, value})
		case "set":
			o.Set = append(o.Set, Setting{Role(name), value})
		case "label":
			o.Labels = append(o.Labels, Label{})
			err = errors.Join(err, o.Labels[len(o.Labels)-1].UnmarshalText([]byte(flag.Value)))
		case "sheet":
			o.Sheets = append(o.Sheets, flag.Value)
		case "cells":
			o.Cells = flag.Value
		case "calendar":
			o.Calendar = analysis.Calendar(flag.Value)
		case "running-totals":
			o.RunningTotals, o.NotRunningTotals = flag.Value != "false", flag.Value == "false"
		}
	}
	return o, errors.Join(err, o.Validate())
}

// outcome sums up a reading by its ledger.
func (r *Reading) outcome() string {
	table, what := r.Table, "deaths"
	if table == nil {
		table = r.Population
	}
	if !table.HasDeaths() {
		what = "people"
	}
	var counted, leftOut float64
	numbers := 0
	for _, e := range r.ledger().Entries {
		switch {
		case e.Fate == Counted && (e.Reason == "people") == (what == "people"):
			counted += e.Sum
		case (e.Fate == Dropped || e.Fate == Unexplained) && !math.IsNaN(e.Sum):
			leftOut, numbers = leftOut+e.Sum, numbers+e.Count
		}
	}
	printer := message.NewPrinter(language.English)
	text := printer.Sprintf("counts %.0f %s in %s", counted, what, table.Years().String())
	isDoubtful := slices.ContainsFunc(table.Partition(analysis.Parts{}), func(s analysis.Set) bool {
		return s.Doubt != nil
	})
	if what == "people" || isDoubtful || slices.ContainsFunc(r.attempts, func(a attempt) bool { return a.isRunning }) {
		text = fmt.Sprintf("reads %s in %s", what, table.Years())
	}
	if sex := table.Series[0].Sex; sex != analysis.BothSexes &&
		!slices.ContainsFunc(table.Series, func(s analysis.Series) bool { return s.Sex != sex }) {
		text += ", of " + string(sex) + "s only"
	}
	if numbers > 0 {
		text += printer.Sprintf("; leaves out %d number%s, with a sum of %.0f", numbers, "s"[:min(numbers-1, 1)], leftOut)
	}
	return text
}
