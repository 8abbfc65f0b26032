// Package own is the study of a user's own deaths, as far as the data allow: their excess by year and by stratum,
// with a sensitivity analysis and a backtest; the trend of their rates; life expectancy; and inequality.
package own

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/suggest"
)

// Name is that of the study in a project's configuration.
const Name = "own"

// Config has a key for each flag of graunt excess that is not about where its output goes.
type Config struct {
	Deaths         []string `toml:"deaths" comment:"The files of deaths. They may hold the population too."`
	Population     string   `toml:"population" comment:"A file of populations or exposures, if the deaths lack them."`
	SamePopulation []string `toml:"same_population" comment:"Strata, such as the cause, in each of whose values everyone is at risk."`
	Hierarchy      string   `toml:"hierarchy,omitempty" comment:"A file with the columns stratum, value and parent, which says which values hold which."`

	Columns  []read.Column     `toml:"column" comment:"How to read the files, as the flags of these names do: ROLE=HEADER, such as 'deaths=Total'."`
	Where    []read.Filter     `toml:"where" comment:"The rows to keep, as HEADER=VALUE."`
	Sheets   []string          `toml:"sheet" comment:"The sheets of a workbook, or the files of an archive."`
	Calendar analysis.Calendar `toml:"calendar" comment:"iso or mmwr. If empty, what the file says, or iso."`
	Zeros    bool              `toml:"zeros" comment:"Whether a period without a row had no deaths."`

	Drop   []read.Filter  `toml:"drop,omitempty" comment:"The rows to leave out, as HEADER=VALUE."`
	Set    []read.Setting `toml:"set,omitempty" comment:"What the files nowhere state, as ROLE=VALUE, such as 'year=2019'."`
	Labels []read.Label   `toml:"label,omitempty" comment:"Labels to read as others, as OLD=NEW."`
	Cells  string         `toml:"cells,omitempty" comment:"The part of the sheet to read, such as A5:BB40."`
	// RunningTotals is nil if the numbers are left to tell.
	RunningTotals *bool `toml:"running_totals,omitempty" comment:"Whether the deaths are cumulative."`

	Places  []string `toml:"place" comment:"The places to keep. If empty, all; likewise for the sexes and the ages."`
	Sexes   []string `toml:"sex" comment:"female, male or total."`
	Age     string   `toml:"age" comment:"Such as 65+ or 15-64."`
	Ages    []int    `toml:"ages,omitempty" comment:"The ages at which groups start, such as [0, 65, 85]. If empty, the data's own."`
	FitAges bool     `toml:"fit_ages,omitempty" comment:"Whether to sum the deaths to those ages before baselines are fitted."`
	By      []string `toml:"by" comment:"The parts to break the excess down by: place, sex, age, strata of your own, and year, quarter,\nmonth or week. If empty, all of the data's, and the year."`

	Train    Range            `toml:"train" comment:"The time that the baselines are fitted to, such as 2015-2019. If empty, it is chosen."`
	Period   Range            `toml:"period" comment:"The time whose excess is wanted: 2020-2021, 2020-03..2020-05, 2020-W10..2020-W22, or days."`
	Exclude  []analysis.Range `toml:"exclude" comment:"Ranges to leave out of the training, such as a heat wave."`
	Model    excess.ModelName `toml:"model" comment:"auto, drift, harmonic, mean, trend, serfling or spline. If empty, harmonic, or for annual deaths drift."`
	Interval excess.Interval  `toml:"interval" comment:"calibrated, student, long-run, delta, overdispersed or poisson. If empty, calibrated."`
	Weekdays bool             `toml:"weekdays" comment:"Whether daily deaths get an effect of each weekday."`
	Standard string           `toml:"standard" comment:"For standardised rates: esp2013, who2000, or a file. If empty, esp2013."`

	AlsoTrain  []analysis.Range `toml:"also_train,omitempty" comment:"Further ranges to train on, such as the years after the period."`
	Events     string           `toml:"events,omitempty" comment:"A file of named periods, with the columns name, from and to."`
	Covariate  string           `toml:"covariate,omitempty" comment:"Columns to allow for, as HEADER[:spline][:lag=N], with commas between them."`
	Covariates string           `toml:"covariates,omitempty" comment:"The file that has them, if that of the deaths does not."`

	About      []Subject `toml:"about,omitempty" comment:"The subjects: excess, trend, life and inequality. If empty, excess."`
	Joinpoints string    `toml:"joinpoints,omitempty" comment:"For the trend: their number, or a range such as 0-3."`
	From       string    `toml:"from,omitempty" comment:"For life expectancy: one side of the difference, such as year=2019."`
	To         string    `toml:"to,omitempty" comment:"The other side."`
	Groups     string    `toml:"groups,omitempty" comment:"For inequality: the column that has the groups."`
	Reference  string    `toml:"reference,omitempty" comment:"The group that the others are set against."`
	Order      string    `toml:"order,omitempty" comment:"The groups in order, with commas between them."`
	Suppress   int       `toml:"suppress,omitempty" comment:"The least count of deaths, above zero, that may show."`

	Cumulative   bool `toml:"cumulative" comment:"Whether to print a table of running totals, beside their figure."`
	Series       bool `toml:"series" comment:"Whether to attach a table of each stratum's every week, month or day, with its z-score."`
	Coefficients bool `toml:"coefficients" comment:"Whether to attach a table of the baselines' coefficients."`
	Diagnostics  bool `toml:"diagnostics" comment:"Whether to print the fit of every baseline, and not only of the largest."`
}

// Subject is something that a supplement can be about.
type Subject string

// The subjects.
const (
	AboutExcess     Subject = "excess"
	AboutTrend      Subject = "trend"
	AboutLife       Subject = "life"
	AboutInequality Subject = "inequality"
)

var subjects = []Subject{AboutExcess, AboutTrend, AboutLife, AboutInequality}

// IsAbout reports whether the supplement has a subject.
func (c Config) IsAbout(subject Subject) bool {
	return slices.Contains(c.About, subject) || len(c.About) == 0 && subject == AboutExcess
}

// Range is one that may be left empty.
type Range struct{ analysis.Range }

// UnmarshalText takes an empty text for no range.
func (r *Range) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*r = Range{}
		return nil
	}
	return r.Range.UnmarshalText(text)
}

// Example returns the configuration for the demonstration data.
func Example() Config { return Config{Deaths: []string{study.DemoWeekly}} }

// Definition returns the study as the commands see it. It has no paper, and so no inputs of its own.
func Definition() study.Definition {
	example := func(*study.Data) Config { return Example() }
	supplement := func(data *study.Data, c Config) (*exhibit.Set, error) { return New(data, c).Supplement() }
	return study.Configure(study.Definition{Name: Name}, example, supplement)
}

func (c Config) by() string { return strings.Join(c.By, ",") }

// narrow reads and narrows some data as the configuration says.
func (c Config) narrow(d mortality.Data) mortality.Data {
	if c.RunningTotals != nil {
		d = d.RunningTotals(*c.RunningTotals)
	}
	d = d.Reading(read.Options{Columns: c.Columns, Where: c.Where, Sheets: c.Sheets, Zeros: c.Zeros}).
		Reading(read.Options{Drop: c.Drop, Set: c.Set, Labels: c.Labels, Cells: c.Cells}).
		Calendar(string(c.Calendar)).
		Population(c.Population).
		SamePopulation(c.SamePopulation...).
		Hierarchy(c.Hierarchy).
		KeepApart(c.by()).
		KeepApart(c.Groups)
	if len(c.Places) > 0 {
		d = d.Where("place", c.Places...)
	}
	if len(c.Sexes) > 0 {
		d = d.Where("sex", c.Sexes...)
	}
	if c.Age != "" {
		d = d.Where("age", c.Age)
	}
	if c.FitAges {
		return d.FitAges(c.Ages...)
	}
	return d.Ages(c.Ages...)
}

// Validate reports what is wrong without a look at the files.
func (c Config) Validate() error {
	failures := []error{c.narrow(mortality.Open()).Validate(), c.Interval.Validate()}
	if len(c.Deaths) == 0 || slices.Contains(c.Deaths, "") {
		failures = append(failures, errors.New("name a file of deaths under the key deaths"))
	}
	if c.Model == "all" || strings.Contains(string(c.Model), ",") {
		failures = append(failures,
			fmt.Errorf("a supplement has one model, and not %s; its sensitivity analysis tries all", c.Model))
	} else if _, err := c.Model.Trained(analysis.Years{}); err != nil {
		failures = append(failures, err)
	}
	return errors.Join(append(failures, c.validateSubjects(), c.validateSuppression())...)
}

func (c Config) validateSubjects() error {
	for _, subject := range c.About {
		if !slices.Contains(subjects, subject) {
			return fmt.Errorf("there is no subject %q; %s", subject, suggest.Hint(subject, subjects))
		}
	}
	choices := map[Subject]string{
		AboutExcess:     c.Events + c.Covariate + string(c.Model) + string(c.Interval),
		AboutTrend:      c.Joinpoints,
		AboutLife:       c.From + c.To,
		AboutInequality: c.Groups + c.Reference + c.Order,
	}
	for _, subject := range subjects {
		if choices[subject] != "" && !c.IsAbout(subject) {
			return fmt.Errorf("a choice is given for the subject %s, which the supplement lacks; add it to --about",
				subject)
		}
	}
	if (c.From == "") != (c.To == "") {
		return errors.New("a difference in life expectancy needs both of its sides, --from and --to")
	}
	return nil
}

func (c Config) validateSuppression() error {
	switch {
	case c.Suppress < 0 || c.Suppress == 1:
		return fmt.Errorf("--suppress takes the least count that may show, such as 5 or 10, and not %d", c.Suppress)
	case c.Suppress > 0 && (c.Events != "" || c.Series || c.Coefficients):
		return errors.New("--events, --series and --coefficients would give small counts away; " +
			"leave them out, or leave out --suppress")
	}
	return nil
}
