package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/report"
	"example.org/graunt/templates"
)

type reportFlags struct {
	data, out string
	formats   []string
}

func addDataFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "data", "", "the `folder` of real data (default $GRAUNT_DATA, then the cache folder)")
}

func reportCommand() *cobra.Command {
	var flags reportFlags
	cmd := &cobra.Command{
		Use:   "report [STUDY…]",
		Short: "Write each study's supplement, with its tables and figures as files",
		Long: "Report writes OUT/STUDY/ for each study named, or for all: supplement.pdf, tables/ID.csv,\n" +
			"figures/ID.svg, figures/ID.csv and manifest.json. Without real data it uses demonstration data.",
		Example:   "  graunt report\n  graunt report islam-excess --data data --out out",
		ValidArgs: catalog.Names(),
		RunE:      action(flags.run),
	}
	addDataFlag(cmd, &flags.data)
	cmd.Flags().StringVar(&flags.out, "out", "out", "the `folder` to write to")
	cmd.Flags().StringSliceVar(&flags.formats, "format", []string{string(report.PDF)}, "the supplement's `formats`")
	return cmd
}

func (f *reportFlags) options() (report.Options, error) {
	var options report.Options
	for _, name := range f.formats {
		format, err := report.ParseFormat(name)
		if err != nil {
			return options, err
		}
		options.Formats = append(options.Formats, format)
	}
	if epoch := os.Getenv("SOURCE_DATE_EPOCH"); epoch != "" {
		seconds, err := strconv.ParseInt(epoch, 10, 64)
		if err != nil {
			return options, fmt.Errorf("SOURCE_DATE_EPOCH is %q, and should be a number of seconds", epoch)
		}
		options.Date = time.Unix(seconds, 0)
	}
	return options, nil
}

func (f *reportFlags) run(cmd *cobra.Command, args []string) error {
	studies, err := catalog.Select(args...)
	if err != nil {
		return usage(err)
	}
	options, err := f.options()
	if err != nil {
		return usage(err)
	}
	var failures []error
	for _, def := range studies {
		if err := f.write(cmd, def, options); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", def.Name, err))
		}
	}
	return errors.Join(failures...)
}

func (f *reportFlags) write(cmd *cobra.Command, def study.Definition, options report.Options) error {
	template, err := templates.Of(def.Name)
	if err != nil {
		return err
	}
	data := def.FindData(f.data)
	if data.IsDemonstration() {
		cmd.PrintErrf("%s: using demonstration data; `graunt data fetch %[1]s` gets the real data\n", def.Name)
	}
	set, err := def.Supplement(data)
	if err != nil {
		return err
	}
	options.Study = def.Name
	built, err := report.Build(template, set, options)
	if err != nil {
		return err
	}
	dir := filepath.Join(f.out, def.Name)
	if err := built.Write(dir); err != nil {
		return err
	}
	for _, source := range set.Sources {
		if source.OtherVintage {
			cmd.PrintErrf("%s: %s is another vintage than the pinned file\n", def.Name, source.Name)
		}
	}
	for _, warning := range built.Warnings {
		cmd.PrintErrf("%s: %s\n", def.Name, warning)
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), filepath.Join(dir, "supplement.pdf"))
	return err
}
