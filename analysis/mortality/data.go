// Package mortality is the way from a file of deaths to a result: open it, narrow it, ask a question,
// and show the answer.
//
//	deaths := mortality.Open("deaths.xlsx").Population("people.csv")
//	women := deaths.Where("sex", "female").Ages(0, 65, 85)
//	excess := women.Excess(mortality.Excess{Train: "2015-2019", Period: "2020-03..2021-12", By: "place,year"})
//	nb.Show(excess, excess.Chart())
//
// Nothing is read until a result is used, and a mistake in any step travels to that point. Every command of graunt
// is a question here, and takes the same words as its flags. Values never change, and are safe for concurrent use.
package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/read"
)

// ChoiceError is a fault in what was asked for, and not in the files.
type ChoiceError = intake.ChoiceError

// Data is deaths, with their population if they have one.
type Data struct {
	files  files
	choice choice
	// readings has a func() (intake.Source, error) for each way in which the files have been read.
	readings *sync.Map
	err      error
}

// files says what to read, and how.
type files struct {
	paths                 []string
	table                 *analysis.Table
	population, hierarchy string
	samePopulation        []string
	options               read.Options
	load                  func(name string) (read.Input, error)
}

// Open returns the data in some files, which are joined by stratum and time.
func Open(paths ...string) Data {
	return Data{}.reading(func(f *files) { f.paths = slices.Clone(paths) })
}

// From returns the data in a table.
func From(table *analysis.Table) Data {
	return Data{}.reading(func(f *files) { f.table = table })
}

func (d Data) reading(change func(*files)) Data {
	change(&d.files)
	d.readings = &sync.Map{}
	return d
}

func (d Data) failing(err error) Data {
	d.err = cmp.Or(d.err, intake.Refuse(err))
	return d
}

// Population takes the people from a file of their own, as --population does.
func (d Data) Population(path string) Data {
	return d.reading(func(f *files) { f.population = path })
}

// SamePopulation names strata, such as the cause, in each of whose values everyone is at risk.
func (d Data) SamePopulation(strata ...string) Data {
	return d.reading(func(f *files) { f.samePopulation = slices.Concat(f.samePopulation, strata) })
}

// Hierarchy names a file with the columns stratum, value and parent, which says which values hold which.
func (d Data) Hierarchy(path string) Data {
	return d.reading(func(f *files) { f.hierarchy = path })
}

// Column gives the column with a header a role, as --column ROLE=HEADER does.
func (d Data) Column(role, header string) Data {
	var column read.Column
	err := column.UnmarshalText([]byte(role + "=" + header))
	return d.Reading(read.Options{Columns: []read.Column{column}}).failing(err)
}

// Set gives a year, month, sex, age or place that the file nowhere states, as --set ROLE=VALUE does.
func (d Data) Set(role, value string) Data {
	return d.Reading(read.Options{Set: []read.Setting{{Role: read.Role(lower(role)), Value: value}}})
}

// Drop leaves out the rows with any of the values under a header. The header "columns" leaves out columns.
func (d Data) Drop(header string, values ...string) Data {
	for _, value := range values {
		d = d.Reading(read.Options{Drop: []read.Filter{{Header: header, Value: value}}})
	}
	return d
}

// Label reads a label that Graunt does not know as one that it does, as --label OLD=NEW does.
func (d Data) Label(old, meaning string) Data {
	var label read.Label
	err := label.UnmarshalText([]byte(old + "=" + meaning))
	return d.Reading(read.Options{Labels: []read.Label{label}}).failing(err)
}

// Cells reads only a range of the sheet, such as A5:BB40.
func (d Data) Cells(area string) Data { return d.Reading(read.Options{Cells: area}) }

// RunningTotals says whether the deaths are cumulative. If they are, each period gets its increase.
func (d Data) RunningTotals(are bool) Data {
	return d.Reading(read.Options{RunningTotals: are, NotRunningTotals: !are})
}

// Sheet chooses sheets of a workbook, or files of an archive.
func (d Data) Sheet(names ...string) Data { return d.Reading(read.Options{Sheets: names}) }

// Calendar says that the weeks are iso or mmwr.
func (d Data) Calendar(name string) Data {
	return d.Reading(read.Options{Calendar: analysis.Calendar(lower(name))})
}

// Zeros takes a period without a row to have had no deaths.
func (d Data) Zeros() Data { return d.Reading(read.Options{Zeros: true}) }

// Reading adds any options of the reader.
func (d Data) Reading(options read.Options) Data {
	return d.reading(func(f *files) { f.options = f.options.With(options) }).failing(options.Validate())
}

// Through finds each named file with load, in place of looking for it on disk.
func (d Data) Through(load func(name string) (read.Input, error)) Data {
	return d.reading(func(f *files) { f.load = load })
}

// Validate returns the first mistake in the steps so far that shows without a look at the files.
func (d Data) Validate() error { return d.err }

// Err reads the files, and returns the first mistake in them or in the steps so far.
func (d Data) Err() error {
	_, err := d.Table()
	return err
}

// KeepApart makes a stratum of each column that by names, as a question's By does. That lets questions with
// different parts share one reading of the files.
func (d Data) KeepApart(by string) Data {
	words := intake.ParseBy(by, "")
	return d.Reading(read.Options{Strata: words.Others()}).failing(words.Validate())
}

// source reads the files once for each set of further options.
func (d Data) source(more read.Options) (intake.Source, error) {
	switch {
	case d.err != nil:
		return intake.Source{}, d.err
	case d.files.table == nil && len(d.files.paths) == 0:
		return intake.Source{}, errors.New("there are no data; start with mortality.Open")
	case d.headerOf(read.Rate)+d.headerOf(read.SE)+d.headerOf(read.Expected) != "":
		return intake.Source{}, intake.Refuse(errors.New("this question needs counts of deaths; " +
			"the roles rate and se are for a trend, and expected is for an SMR"))
	}
	once, _ := d.readings.LoadOrStore(fmt.Sprintf("%#v", more), sync.OnceValues(func() (intake.Source, error) {
		return d.files.read(more)
	}))
	return once.(func() (intake.Source, error))()
}

func (f files) read(more read.Options) (s intake.Source, err error) {
	inputs, err := f.inputs(more)
	switch {
	case err != nil:
		return s, err
	case f.table == nil:
		s, err = intake.ReadAny(inputs...)
	case len(inputs) > 0:
		s.PeopleFile = f.population
		s.People, err = read.Parse(inputs...)
	}
	if s.Deaths = cmp.Or(s.Deaths, f.table); err != nil {
		return s, err
	}
	var hierarchies []read.Input
	if f.hierarchy != "" {
		hierarchy, err := f.loadWhole(f.hierarchy)
		if err != nil {
			return s, err
		}
		hierarchies = append(hierarchies, hierarchy)
	}
	err = s.Declare(f.samePopulation, hierarchies...)
	return s, err
}

// inputs returns the files with the population last.
func (f files) inputs(more read.Options) (inputs []read.Input, err error) {
	options := f.options.With(more)
	options.KeepTotal = true
	paths := slices.Clone(f.paths)
	if f.population != "" {
		paths = append(paths, f.population)
	}
	if f.load == nil {
		inputs, err = options.Open(paths...)
	}
	for i := 0; f.load != nil && err == nil && i < len(paths); i++ {
		var input read.Input
		input, err = f.load(paths[i])
		input.Options = input.Options.With(options)
		inputs = append(inputs, input)
	}
	if err == nil && f.population != "" {
		inputs[len(inputs)-1].IsPopulation = true
	}
	return inputs, err
}

func (f files) loadWhole(name string) (read.Input, error) {
	if f.load != nil {
		return f.load(name)
	}
	return read.Load(name)
}
