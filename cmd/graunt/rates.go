package main

import (
	"github.com/spf13/cobra"

	"example.org/graunt/analysis/mortality"
)

func lifetableCommand() *cobra.Command {
	var l mortality.LifeTable
	cmd := &cobra.Command{
		Use:     "lifetable FILE…",
		Short:   "Compute life tables, with intervals for life expectancy",
		Example: "  graunt lifetable NOR.Deaths_5x1.txt NOR.Exposures_5x1.txt --year 2020",
	}
	newQuestion(cmd, &l.By, "place,sex", func(data mortality.Data) mortality.Result { return data.LifeTable(l) })
	cmd.Flags().IntVar(&l.Year, "year", 0, "the one `year` wanted (default: every year)")
	cmd.Flags().StringVar(&l.Infant, "infant", "andreev-kingkade",
		"the `formula` for a0: andreev-kingkade or coale-demeny")
	cmd.PreRunE = refuseZero("year")
	return cmd
}

func standardiseCommand() *cobra.Command {
	var s mortality.Standardise
	cmd := &cobra.Command{
		Use:     "standardise FILE… --standard esp2013|who2000|FILE",
		Aliases: []string{"standardize"},
		Short:   "Compute directly age-standardised death rates",
		Example: "  graunt standardise deaths.csv --standard esp2013",
	}
	q := newQuestion(cmd, &s.By, "place,sex", func(data mortality.Data) mortality.Result { return data.Standardise(s) })
	q.files = []*string{&s.Standard}
	cmd.Flags().StringVar(&s.Standard, "standard", "", standardHelp)
	cmd.Flags().StringVar(&s.Interval, "interval", "tiwari", "the interval's `name`: tiwari, fay-feuer or dobson")
	require(cmd, "standard")
	return cmd
}

func smrCommand() *cobra.Command {
	var s mortality.SMR
	cmd := &cobra.Command{
		Use:   "smr FILE… --reference PLACE|FILE",
		Short: "Compute standardised mortality ratios; a total of deaths is enough",
		Example: "  graunt smr deaths.csv --population people.csv --reference Italy\n" +
			"  graunt smr areas.csv --column expected=expected --smooth --plot funnel.svg",
	}
	q := newQuestion(cmd, &s.By, "place,sex", func(data mortality.Data) mortality.Result { return data.SMR(s) })
	q.files = []*string{&s.Reference}
	cmd.Flags().StringVar(&s.Reference, "reference", "",
		"a `place` in the files, STRATUM=VALUE, or a file of deaths and population by age")
	cmd.Flags().StringVar(&s.Interval, "interval", "exact", "the interval's `name`: exact or byar")
	cmd.Flags().BoolVar(&s.Smooth, "smooth", false, "add ratios that are smoothed over the places, and draw a funnel")
	return cmd
}
