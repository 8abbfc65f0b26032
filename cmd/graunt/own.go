package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/own"
)

// ownFlags are the choices of a supplement on the user's own files, as report and init take them.
type ownFlags struct {
	inputFlags
	config          own.Config
	model, interval string
	trainings       []analysis.Range
	about           []string
	isExample       bool
	// set has these flags alone.
	set *pflag.FlagSet
}

func (f *ownFlags) addTo(cmd *cobra.Command) {
	f.set = pflag.NewFlagSet("", pflag.ContinueOnError)
	f.inputFlags.addTo(f.set)
	f.set.Var(listFlag[analysis.Range, *analysis.Range]{&f.config.Exclude}, "exclude", excludeHelp)
	f.set.StringSliceVar(&f.config.By, "by", nil,
		"the `parts` to break the excess down by (default: all, and the year)")
	f.set.Var(listFlag[analysis.Range, *analysis.Range]{&f.trainings}, "train",
		"the `range` that the baselines are fitted to; repeat it for more (default: chosen)")
	f.set.Var(rangeFlag{&f.config.Period.Range}, "period", periodHelp+" (default: chosen)")
	f.set.StringVar(&f.model, "model", "", "the baseline's `name`, as in graunt excess")
	f.set.StringVar(&f.interval, "interval", "", "the interval's `name`, as in graunt excess")
	f.set.StringVar(&f.config.Standard, "standard", "",
		"standardise rates to esp2013, who2000, or the ages in a `file`")
	f.set.BoolVar(&f.config.Weekdays, "weekdays", false, "give daily deaths an effect of each weekday")
	f.set.BoolVar(&f.config.Cumulative, "cumulative", false, "add a table of running totals")
	f.set.BoolVar(&f.config.Series, "series", false, "attach a table of each week, month or day")
	f.set.BoolVar(&f.config.Coefficients, "coefficients", false, "attach a table of the baselines' coefficients")
	f.set.BoolVar(&f.config.Diagnostics, "diagnostics", false, "print the fit of every baseline")
	addAdjustments(f.set, &f.config.Events, &f.config.Covariate, &f.config.Covariates)
	f.set.StringSliceVar(&f.about, "about", nil, "the `subjects`: excess, trend, life, inequality (default: excess)")
	f.set.StringVar(&f.config.Joinpoints, "joinpoints", "", "for the trend: their `number`, or a range such as 0-3")
	f.set.Var(wordsFlag{words: &f.config.To}, "to", "for life expectancy: the side to set against --from, as `PART=VALUE`")
	f.set.StringVar(&f.config.Groups, "groups", "", "for inequality: the `column` that has the groups, or place")
	f.set.StringVar(&f.config.Reference, "reference", "", "for inequality: the `group` to set the others against")
	f.set.Var(wordsFlag{words: &f.config.Order}, "order", "for inequality: the `groups` in order")
	f.set.IntVar(&f.config.Suppress, "suppress", 0, "show no count of deaths from 1 to `N`−1, nor what gives one away")
	cmd.Flags().AddFlagSet(f.set)
	cmd.Flags().BoolVar(&f.isExample, "example", false, "take simulated deaths in place of a file")
}

// given returns the name of one of the flags that was given, if any was.
func (f *ownFlags) given() (name string) {
	f.set.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			name = "--" + flag.Name
		}
	})
	return name
}

// isFile reports a standard that is not one of the names.
func isFile(name string) bool {
	_, isNamed := standard.Named(name)
	return name != "" && !isNamed
}

// otherFiles returns where a configuration names each file that is not of deaths.
func otherFiles(c *own.Config) []*string {
	files := []*string{&c.Population, &c.Hierarchy, &c.Events, &c.Covariates}
	if isFile(c.Standard) {
		files = append(files, &c.Standard)
	}
	return slices.DeleteFunc(files, func(name *string) bool { return *name == "" })
}

// withFiles returns the configuration with the paths of the flags that name files.
func (f *ownFlags) withFiles() own.Config {
	c := f.config
	c.Population, c.Hierarchy = f.population, f.hierarchy
	return c
}

// paths returns those of every file that the study reads.
func (f *ownFlags) paths(deaths []string) []string {
	paths, c := slices.Clone(deaths), f.withFiles()
	for _, path := range otherFiles(&c) {
		paths = append(paths, *path)
	}
	return paths
}

// configuration takes a name for each of [ownFlags.paths].
func (f *ownFlags) configuration(deaths int, names []string) (own.Config, error) {
	c := f.withFiles()
	c.Deaths = names[:deaths]
	if f.isExample {
		c.Deaths = own.Example().Deaths
	}
	for i, name := range otherFiles(&c) {
		*name = names[deaths+i]
	}
	for _, r := range f.trainings {
		if c.Train.IsZero() {
			c.Train.Range = r
		} else if r != c.Train.Range {
			c.AlsoTrain = append(c.AlsoTrain, r)
		}
	}
	for _, word := range f.about {
		c.About = append(c.About, own.Subject(strings.ToLower(strings.TrimSpace(word))))
	}
	c.SamePopulation = f.samePopulation
	c.Columns, c.Where, c.Sheets, c.Zeros = f.options.Columns, f.options.Where, f.options.Sheets, f.options.Zeros
	c.Drop, c.Set, c.Labels, c.Cells = f.options.Drop, f.options.Set, f.options.Labels, f.options.Cells
	if f.options.RunningTotals || f.options.NotRunningTotals {
		c.RunningTotals = &f.options.RunningTotals
	}
	c.Calendar = analysis.Calendar(f.calendar)
	c.Places, c.Sexes, c.Age = f.places, f.sexes, f.age
	var err error
	if c.Ages, c.FitAges, err = f.bounds(); err != nil {
		return c, err
	}
	c.Model = excess.ModelName(strings.ToLower(f.model))
	c.Interval = excess.Interval(strings.ToLower(f.interval))
	return c, usage(c.Validate())
}

// study returns that of some files of deaths, or with --example of none.
func (f *ownFlags) study(deaths []string, bar progress) (*own.Study, error) {
	if f.isExample && len(deaths) > 0 {
		return nil, usage(errors.New("--example stands in for a file; give one or the other"))
	}
	data, names := study.Files(f.paths(deaths)...)
	if f.isExample {
		data = study.Demonstration()
	}
	data.Progress = bar.computing
	config, err := f.configuration(len(deaths), names)
	return own.New(data, config), err
}

// rangeFlag implements pflag.Value.
type rangeFlag struct{ *analysis.Range }

func (r rangeFlag) Set(s string) error { return r.UnmarshalText([]byte(s)) }
func (rangeFlag) Type() string         { return "range" }

func (r rangeFlag) String() string {
	if r.Range == nil {
		return ""
	}
	return r.Range.String()
}
