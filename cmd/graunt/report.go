package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/report"
	"example.org/graunt/report/document"
	"example.org/graunt/report/figure"
	"example.org/graunt/templates"
)

type reportFlags struct {
	data, out        string
	formats, figures []string
	dpi              int
}

func addDataFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "data", "", "the `folder` of real data (default $GRAUNT_DATA, then the cache folder)")
}

func reportCommand() *cobra.Command {
	var flags reportFlags
	cmd := &cobra.Command{
		Use:   "report [STUDY… | DIR]",
		Short: "Write each study's supplement, or your own, with its tables and figures as files",
		Long: "Report writes OUT/STUDY/ for each study named, or for all: supplement.pdf, tables/ID.csv,\n" +
			"figures/ID.svg, figures/ID.csv and manifest.json. Without real data it uses demonstration data.\n" +
			"For a folder that `graunt init` made, it writes OUT/FOLDER/.",
		Example:           "  graunt report\n  graunt report islam-excess --data data --out out\n  graunt report mine --format pdf,html,xlsx",
		ValidArgsFunction: cobra.FixedCompletions(catalog.Names(), cobra.ShellCompDirectiveDefault),
		RunE:              action(flags.run),
	}
	addDataFlag(cmd, &flags.data)
	cmd.Flags().StringVar(&flags.out, "out", "out", "the `folder` to write to")
	cmd.Flags().StringSliceVar(&flags.formats, "format", []string{string(report.PDF)}, "the supplement's `formats`: pdf, docx, html, xlsx, tex")
	cmd.Flags().StringSliceVar(&flags.figures, "figures", nil, "write each figure in these `formats` too: pdf, png, tiff, eps")
	cmd.Flags().IntVar(&flags.dpi, "dpi", figure.UsualDPI, "the `resolution` of PNG and TIFF files, and of the figures in docx")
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
	for _, name := range f.figures {
		format, err := figure.ParseFormat(name)
		if err != nil {
			return options, err
		}
		options.Figures = append(options.Figures, format)
	}
	options.DPI = f.dpi
	if err := figure.CheckDPI(f.dpi); err != nil {
		return options, err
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

// supplement is a template with its exhibits. name is that of its folder in the output.
type supplement struct {
	name, study string
	template    report.Template
	set         *exhibit.Set
}

// isProject prefers a folder with a configuration to a study of the same name.
func isProject(arg string) bool {
	_, errConfiguration := os.Stat(filepath.Join(arg, study.ConfigurationFile))
	_, errFolder := os.Stat(arg)
	return errConfiguration == nil || errFolder == nil && !slices.Contains(catalog.Names(), arg) || strings.ContainsAny(arg, `/\`)
}

func (f *reportFlags) run(cmd *cobra.Command, args []string) error {
	_, errNames := catalog.Select(slices.DeleteFunc(slices.Clone(args), isProject)...)
	options, err := f.options()
	if err = errors.Join(errNames, err); err != nil {
		return usage(err)
	}
	if len(args) == 0 {
		args = catalog.Names()
	}
	var failures []error
	for _, arg := range args {
		compute := f.ofStudy
		if cmd.Flags().NArg() > 0 && isProject(arg) {
			compute = f.ofProject
		}
		bar := newProgress(cmd, arg)
		s, err := compute(arg)
		if bar.set(1, 2); err == nil {
			err = f.write(cmd, s, options, bar)
		}
		if bar.set(1, 1); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", arg, err))
		}
	}
	return errors.Join(failures...)
}

func (f *reportFlags) ofStudy(name string) (supplement, error) {
	s := supplement{name: name, study: name}
	studies, err := catalog.Select(name)
	if err != nil {
		return s, err
	}
	if s.template, err = templates.Of(name); err == nil {
		s.set, err = studies[0].Supplement(studies[0].FindData(f.data))
	}
	return s, err
}

func (f *reportFlags) ofProject(dir string) (supplement, error) {
	project, err := study.OpenProject(dir, f.data)
	if err != nil {
		return supplement{}, err
	}
	studies, err := catalog.Select(project.Study)
	if err != nil {
		return supplement{}, fmt.Errorf("%s: %w", project.File, err)
	}
	whole, errPath := filepath.Abs(dir)
	source, err := safefile.Read(filepath.Join(dir, templateFile), document.MaxSize)
	if err = errors.Join(errPath, err); err != nil {
		return supplement{}, err
	}
	set, err := studies[0].BuildFrom(project.Data, project.File, project.Settings)
	if reading := strings.TrimSpace(project.Reading); err == nil && reading != "" {
		set.Configuration += "\n" + reading + "\n"
	}
	template := report.Template{Name: filepath.Join(dir, templateFile), Source: string(source), Folder: dir}
	return supplement{filepath.Base(whole), project.Study, template, set}, err
}

func (f *reportFlags) write(cmd *cobra.Command, s supplement, options report.Options, bar progress) error {
	options.Study = s.study
	built, err := report.Build(s.template, s.set, options)
	if err != nil {
		return err
	}
	dir := filepath.Join(f.out, s.name)
	if err := uninterrupted(func() error { return built.Write(dir) }); err != nil {
		return err
	}
	if bar.set(1, 1); s.set.Stamp != "" {
		cmd.PrintErrf("%s: using demonstration data; `graunt data fetch %s` gets the real data\n", s.name, s.study)
	}
	for _, source := range s.set.Sources {
		if source.OtherVintage {
			cmd.PrintErrf("%s: %s is another vintage than the pinned file\n", s.name, source.Name)
		}
	}
	for _, warning := range built.Warnings {
		cmd.PrintErrf("%s: %s\n", s.name, warning)
	}
	for _, format := range options.Formats {
		if _, err := fmt.Fprintln(cmd.OutOrStdout(), filepath.Join(dir, "supplement."+string(format))); err != nil {
			return err
		}
	}
	return nil
}
