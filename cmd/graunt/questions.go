package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.org/graunt/analysis/mortality"
)

const standardHelp = "esp2013, who2000, us2000, or a `file` with the columns age and population"

func trendCommand() *cobra.Command {
	var t mortality.Trend
	cmd := &cobra.Command{
		Use:   "trend FILE…",
		Short: "Fit annual percent changes with joinpoints to crude, standardised or ready rates",
		Example: "  graunt trend deaths.csv --standard esp2013 --plot trend.svg\n" +
			"  graunt trend rates.csv --column rate=adj_rate --column se=adj_rate_se",
	}
	q := newQuestion(cmd, &t.By, "place,sex", func(data mortality.Data) mortality.Result { return data.Trend(t) })
	q.files = []*string{&t.Standard}
	cmd.Flags().StringVar(&t.Standard, "standard", "", standardHelp+" (default: crude rates)")
	cmd.Flags().StringVar(&t.Period, "period", "", "the `years` to use, such as 2000-2019 (default: all)")
	cmd.Flags().StringVar(&t.Joinpoints, "joinpoints", "",
		"their `number`, or a range such as 0-3 (default: up to one in five years)")
	return cmd
}

func decomposeCommand() *cobra.Command {
	var d mortality.Decompose
	cmd := &cobra.Command{
		Use:   "decompose FILE… --from PART=VALUE --to PART=VALUE",
		Short: "Split a difference in life expectancy by age and cause",
		Example: "  graunt decompose causes.csv --from year=2019 --to year=2020 --by age,cause\n" +
			"  graunt decompose USA.Deaths_5x1.txt USA.Exposures_5x1.txt --from sex=male --to sex=female --year 2019",
	}
	newQuestion(cmd, &d.By, "place,sex,age", func(data mortality.Data) mortality.Result { return data.Decompose(d) })
	cmd.Flags().Var(wordsFlag{words: &d.From}, "from", "one side, as `PART=VALUE`: a year, a place, a sex or a group")
	cmd.Flags().Var(wordsFlag{words: &d.To}, "to", "the other side, as `PART=VALUE`")
	cmd.Flags().IntVar(&d.Year, "year", 0, "the `year` of both sides, if the files have several")
	require(cmd, "from", "to")
	return cmd
}

func inequalityCommand() *cobra.Command {
	var i mortality.Inequality
	cmd := &cobra.Command{
		Use:     "inequality FILE… --groups HEADER --standard NAME|FILE",
		Short:   "Compare the standardised rates of groups, with the slope and relative indices",
		Example: "  graunt inequality deaths.csv --population people.csv --groups decile --standard esp2013",
	}
	q := newQuestion(cmd, &i.By, "place,sex", func(data mortality.Data) mortality.Result { return data.Inequality(i) })
	q.files = []*string{&i.Standard}
	cmd.Flags().StringVar(&i.Standard, "standard", "", standardHelp)
	addGroups(cmd.Flags(), &i.Groups, &i.Reference, &i.Order)
	require(cmd, "groups", "standard")
	return cmd
}

func addGroups(flags *pflag.FlagSet, groups, reference, order *string) {
	flags.StringVar(groups, "groups", "", "the `header` of the column that has the groups, or place")
	flags.StringVar(reference, "reference", "", "the `group` that ratios and differences are against (default: the first)")
	flags.Var(wordsFlag{words: order}, "order", "the `groups` in order, with commas (default: by their numbers)")
}
