package main

import (
	"cmp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.org/graunt/analysis/mortality"
)

const (
	periodHelp  = "the `range` whose excess is wanted: 2020, 2020-2021, 2020-03..2020-05, 2020-W10..2020-W22, or days"
	excludeHelp = "leave this `range` out of the training; repeat it for more"
)

// addModel adds --model and --interval. The model stays empty unless it is given, since its default depends on the data.
func addModel(cmd *cobra.Command, model, interval *string, usualModel, usualInterval string) {
	cmd.Flags().Var(wordsFlag{model, `"` + usualModel + `"`}, "model",
		"the baselines' `names`: auto (the best start), harmonic, mean, trend, serfling, spline, all of those five, "+
			"or drift, which annual deaths take")
	cmd.Flags().StringVar(interval, "interval", usualInterval,
		"the interval's `name`: calibrated, student, long-run, delta, overdispersed or poisson")
}

func addAdjustments(flags *pflag.FlagSet, events, covariate, covariates *string) {
	flags.StringVar(events, "events", "", "a `file` of named periods, with the columns name, from and to")
	flags.Var(wordsFlag{words: covariate}, "covariate",
		"allow for a column, as `HEADER[:spline][:lag=N]`; repeat it for more")
	flags.StringVar(covariates, "covariates", "", "the `file` that has the covariates, if that of the deaths does not")
}

func excessCommand() *cobra.Command {
	var e mortality.Excess
	var series, coefficients, diagnostics bool
	cmd := &cobra.Command{
		Use:   "excess FILE… --train 2015-2019 --period 2020",
		Short: "Estimate excess deaths against a seasonal baseline",
		Example: "  graunt excess stmf.csv --train 2015-2019 --period 2020-2021 --model auto --by place --plot " +
			"excess.svg\n" +
			"  graunt excess deaths.xlsx --train 2015-2019 --period 2020 --model all\n" +
			"  graunt excess deaths.xlsx --train 2015-2019 --period 2020-03..2021-06 --by month --model drift",
	}
	q := newQuestion(cmd, &e.By, "place,sex,age", func(data mortality.Data) mortality.Result {
		e.Progress, e.Model = newProgress(cmd, "fitting").set, cmp.Or(e.Model, mortality.Usual)
		switch result := data.Excess(e); {
		case series:
			return result.Series()
		case coefficients:
			return result.Coefficients()
		case diagnostics:
			return result.Diagnostics()
		default:
			return result.Result
		}
	})
	q.files = []*string{&e.Standard, &e.Events, &e.Covariates}
	addModel(cmd, &e.Model, &e.Interval, "harmonic", "calibrated")
	flags := cmd.Flags()
	flags.Var(wordsFlag{words: &e.Train}, "train",
		"the `range` that the baseline is fitted to, such as 2015-2019; repeat it for more")
	addAdjustments(flags, &e.Events, &e.Covariate, &e.Covariates)
	flags.StringVar(&e.Period, "period", "", periodHelp)
	flags.Var(wordsFlag{words: &e.Exclude}, "exclude", excludeHelp)
	flags.BoolVar(&e.Cumulative, "cumulative", false,
		"give running totals, by the unit of time in --by or else the data's own")
	flags.BoolVar(&e.Weekdays, "weekdays", false, "give daily deaths an effect of each weekday")
	flags.StringVar(&e.Standard, "standard", "", "add the rate standardised to esp2013, who2000, or the ages in a `file`")
	flags.BoolVar(&series, "series", false, "print each week, month or day in place of the totals")
	flags.BoolVar(&coefficients, "coefficients", false, "print each baseline's coefficients in place of the totals")
	flags.BoolVar(&diagnostics, "diagnostics", false, "print each baseline's dispersion and fit in place of the totals")
	cmd.MarkFlagsMutuallyExclusive("series", "coefficients", "diagnostics")
	require(cmd, "train")
	cmd.MarkFlagsOneRequired("period", "events")
	return cmd
}

func backtestCommand() *cobra.Command {
	var b mortality.Backtest
	cmd := &cobra.Command{
		Use:     "backtest FILE… --years 2015-2019",
		Short:   "Measure each baseline's error, and how often each interval holds in ordinary years",
		Example: "  graunt backtest stmf.csv --years 2015-2019",
	}
	newQuestion(cmd, &b.By, "place,sex,age", func(data mortality.Data) mortality.Result {
		b.Progress = newProgress(cmd, "predicting").set
		return data.Backtest(b)
	})
	addModel(cmd, &b.Model, &b.Interval, "all", "all")
	flags := cmd.Flags()
	flags.StringVar(&b.Years, "years", "", "the ordinary `years` to predict, such as 2015-2019")
	flags.IntVar(&b.Window, "window", 5, "the number of `years` that each is predicted from")
	flags.IntVar(&b.Ahead, "ahead", 1, "how many `years` after its training each year lies")
	flags.StringVar(&b.Weeks, "weeks", "", "predict only these `weeks` of each year, such as 10-22")
	flags.Var(wordsFlag{words: &b.Exclude}, "exclude", excludeHelp)
	cmd.PreRunE = refuseZero("window")
	require(cmd, "years")
	return cmd
}

func sensitivityCommand() *cobra.Command {
	var s mortality.Sensitivity
	cmd := &cobra.Command{
		Use:     "sensitivity FILE… --period 2020",
		Short:   "Estimate an excess under every reasonable choice of baseline",
		Example: "  graunt sensitivity stmf.csv --place Norway --period 2020-2021 --plot curve.svg",
	}
	newQuestion(cmd, &s.By, "place", func(data mortality.Data) mortality.Result { return data.Sensitivity(s) })
	flags := cmd.Flags()
	flags.StringVar(&s.Period, "period", "", periodHelp)
	flags.IntVar(&s.TrainUntil, "train-until", 0, "the last `year` of training (default: the one before the period)")
	flags.Var(wordsFlag{words: &s.Exclude}, "exclude", excludeHelp)
	require(cmd, "period")
	return cmd
}

func nowcastCommand() *cobra.Command {
	var n mortality.Nowcast
	cmd := &cobra.Command{
		Use:     "nowcast FILE…",
		Short:   "Correct the newest weeks for reporting delay, from successive releases",
		Example: "  graunt nowcast releases.csv --calendar mmwr --release 2019-03-15",
	}
	newQuestion(cmd, &n.By, "place", func(data mortality.Data) mortality.Result { return data.Nowcast(n) })
	cmd.Flags().StringVar(&n.Release, "release", "", "the `date` of the release to correct (default: the last)")
	return cmd
}
