package main

import (
	"encoding"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/read"
	_ "example.org/graunt/analysis/read/parquet" // the command reads every format
)

// inputFlags say how to read the user's own files, and which part of them to keep.
type inputFlags struct {
	options               read.Options
	calendar              string
	population, hierarchy string
	samePopulation        []string

	places, sexes []string
	age           string
	ages, fitAges []int
}

// fitSameAges is what --fit-ages stands for without bounds of its own.
const fitSameAges = -1

func (f *inputFlags) addTo(flags *pflag.FlagSet) {
	flags.StringVar(&f.population, "population", "", "a `file` of populations or exposures, if the deaths lack them")
	flags.StringSliceVar(&f.samePopulation, "same-population", nil,
		"a `stratum`, such as cause, in each of whose values everyone is at risk")
	flags.StringVar(&f.hierarchy, "hierarchy", "",
		"a `file` with the columns stratum, value and parent, which says which values hold which")
	flags.Var(listFlag[read.Column, *read.Column]{&f.options.Columns}, "column",
		"give a column a role, as `ROLE=HEADER`: place, sex, age, year, week, month, date, deaths, population, "+
			"exposure, stratum, ignore, rate, se or expected")
	flags.Var(listFlag[read.Filter, *read.Filter]{&f.options.Where}, "where",
		"keep the rows with `HEADER=VALUE`; repeat it for more values or headers")
	flags.Var(listFlag[read.Filter, *read.Filter]{&f.options.Drop}, "drop",
		"leave out the rows with `HEADER=VALUE`, or with columns=HEADER a column")
	flags.Var(listFlag[read.Setting, *read.Setting]{&f.options.Set}, "set",
		"give a year, month, sex, age or place that the file nowhere states, as `ROLE=VALUE`")
	flags.Var(listFlag[read.Label, *read.Label]{&f.options.Labels}, "label",
		"read a label that is not known as one that is, as `OLD=NEW`")
	flags.StringVar(&f.options.Cells, "cells", "", "read only this `range` of the sheet, such as A5:BB40")
	flags.BoolFunc("running-totals", "the deaths are cumulative: take their differences (=false: they are not)",
		func(text string) (err error) {
			f.options.RunningTotals, err = strconv.ParseBool(text)
			f.options.NotRunningTotals = !f.options.RunningTotals
			return err
		})
	flags.StringArrayVar(&f.options.Sheets, "sheet", nil,
		"the `name` of a workbook's sheet, or of a file in an archive")
	flags.StringVar(&f.calendar, "calendar", "", "iso or mmwr (default: what the file says, or iso)")
	flags.BoolVar(&f.options.Zeros, "zeros", false, "take a period without a row to have had no deaths")
	flags.StringArrayVar(&f.places, "place", nil, "keep this `place`; repeat it for more")
	flags.StringSliceVar(&f.sexes, "sex", nil, "keep this `sex`: female, male or total")
	flags.StringVar(&f.age, "age", "", "keep these `ages`, such as 65+ or 15-64")
	flags.IntSliceVar(&f.ages, "ages", nil, "sum results to the age groups that start at these `bounds`, such as 0,65,85")
	flags.IntSliceVar(&f.fitAges, "fit-ages", nil, "sum the deaths to those `bounds` before baselines are fitted")
	flags.Lookup("fit-ages").NoOptDefVal = "-1"
}

// joinFitAges lets bounds follow --fit-ages after a space, though the flag may also stand alone.
func joinFitAges(args []string) []string {
	i := slices.Index(args, "--fit-ages")
	if i < 0 || i+1 == len(args) || args[i+1] == "" || strings.Trim(args[i+1], "0123456789,") != "" {
		return args
	}
	return slices.Concat(args[:i], []string{"--fit-ages=" + args[i+1]}, args[i+2:])
}

// bounds returns those of the age groups, and whether the deaths are summed to them before a fit.
func (f *inputFlags) bounds() (bounds []int, areFitted bool, err error) {
	isBare := slices.Equal(f.fitAges, []int{fitSameAges})
	switch {
	case f.fitAges == nil, isBare && f.ages != nil:
		return f.ages, isBare, nil
	case isBare || f.ages != nil && !slices.Equal(f.ages, f.fitAges):
		return nil, false, usage(errors.New("--fit-ages takes one list of bounds, as in --ages 0,65,85 --fit-ages"))
	}
	return f.fitAges, true, nil
}

func (f *inputFlags) open(paths []string) (mortality.Data, error) {
	d := mortality.Open(paths...).
		Reading(f.options).
		Calendar(f.calendar).
		Population(f.population).
		SamePopulation(f.samePopulation...).
		Hierarchy(f.hierarchy)
	if f.places != nil {
		d = d.Where("place", f.places...)
	}
	if f.sexes != nil {
		d = d.Where("sex", f.sexes...)
	}
	if f.age != "" {
		d = d.Where("age", f.age)
	}
	bounds, areFitted, err := f.bounds()
	if areFitted {
		return d.FitAges(bounds...), err
	}
	return d.Ages(bounds...), err
}

// listFlag implements pflag.Value for a flag that may be repeated, and whose values parse themselves.
type listFlag[T any, P interface {
	*T
	encoding.TextUnmarshaler
}] struct{ list *[]T }

func (l listFlag[T, P]) Set(text string) error {
	var item T
	err := P(&item).UnmarshalText([]byte(text))
	*l.list = append(*l.list, item)
	return err
}

func (listFlag[T, P]) String() string { return "" }
func (listFlag[T, P]) Type() string   { return "list" }

// wordsFlag implements pflag.Value for a list with commas, which repeating the flag adds to.
// It stays empty unless it is given, so that the library chooses the default, which help shows.
type wordsFlag struct {
	words *string
	shown string
}

func (w wordsFlag) Set(text string) error {
	*w.words = strings.TrimPrefix(*w.words+","+text, ",")
	return nil
}

func (w wordsFlag) String() string { return w.shown }
func (wordsFlag) Type() string     { return "list" }
