package main

import (
	"cmp"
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
	"example.org/graunt/analysis/study/own"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/notebook/headless"
	"example.org/graunt/internal/notebook/render"
	"example.org/graunt/internal/review"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/report"
	"example.org/graunt/report/document"
	"example.org/graunt/report/figure"
	"example.org/graunt/templates"
)

type reportFlags struct {
	data, out             string
	formats, figures      []string
	dpi                   int
	showsCode             bool
	isBundled, withInputs bool
	own                   ownFlags
}

func addDataFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "data", "", "the `folder` of real data (default $GRAUNT_DATA, then the cache folder)")
}

func reportCommand() *cobra.Command {
	var flags reportFlags
	cmd := &cobra.Command{
		Use:   "report [FILE… | NOTEBOOK.ipynb | DIR | STUDY…]",
		Short: "Write a supplement: on your own deaths, from a notebook or a project, or of a paper",
		Long: "Report writes a folder under OUT: supplement.pdf, tables/ID.csv, figures/ID.svg, " +
			"figures/ID.csv and manifest.json.\n" +
			"Files of deaths give a supplement on their excess, or on what --about names, and take the flags of " +
			"`graunt excess`. " +
			"A notebook is run and\n" +
			"rendered, and a folder is one that `graunt init` made. With a study's name, or with none for all five, " +
			"it\n" +
			"recomputes the paper, without real data on demonstration data.",
		Example: "  graunt report deaths.csv --train 2015-2019 --period 2020-2021\n  graunt report analysis.ipynb " +
			"--format pdf,docx\n" +
			"  graunt report islam-excess --data data --out out",
		ValidArgsFunction: cobra.FixedCompletions(catalog.Names(), cobra.ShellCompDirectiveDefault),
		RunE:              action(flags.run),
	}
	addDataFlag(cmd, &flags.data)
	flags.own.addTo(cmd)
	flags.own.set.Var(wordsFlag{words: &flags.own.config.From}, "from",
		"for life expectancy: one side of the difference, as `PART=VALUE` (default: the first year)")
	cmd.Flags().AddFlagSet(flags.own.set)
	cmd.Flags().BoolVar(&flags.showsCode, "code", false, "print a notebook's code too")
	cmd.Flags().BoolVar(&flags.isBundled, "bundle", false,
		"write bundle.zip too, from which a reviewer can compute it again")
	cmd.Flags().BoolVar(&flags.withInputs, "bundle-inputs", false,
		"put the data into the bundle, or with =false only their hashes (default: in, unless suppressed or a line list)")
	cmd.Flags().StringVar(&flags.out, "out", "out", "the `folder` to write to")
	cmd.Flags().StringSliceVar(&flags.formats, "format", []string{string(report.PDF)},
		"the supplement's `formats`: pdf, docx, html, xlsx, tex")
	cmd.Flags().StringSliceVar(&flags.figures, "figures", nil,
		"write each figure in these `formats` too: pdf, png, tiff, eps")
	cmd.Flags().IntVar(&flags.dpi, "dpi", figure.UsualDPI,
		"the `resolution` of PNG and TIFF files, and of the figures in docx")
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
	kind        review.Kind
	// source is the path of the file, notebook or project that it is made from. A paper has none.
	source   string
	template report.Template
	set      *exhibit.Set
	// locate, if set, says where in the user's own file a line of the template is.
	locate func(string) string
}

// isProject prefers a folder with a configuration to a study of the same name.
func isProject(arg string) bool {
	_, errConfiguration := os.Stat(filepath.Join(arg, study.ConfigurationFile))
	_, errFolder := os.Stat(arg)
	return errConfiguration == nil || errFolder == nil && !slices.Contains(catalog.Names(), arg) || strings.ContainsAny(arg, `/\`)
}

// job is one supplement to write.
type job struct {
	label   string
	compute func(progress) (supplement, error)
}

// isFileName reports a file, or what can only be meant for one.
func isFileName(arg string) bool {
	info, err := os.Stat(arg)
	if err != nil {
		return arg == "-" || filepath.Ext(arg) != ""
	}
	return !info.IsDir() && !slices.Contains(catalog.Names(), arg)
}

// jobs makes one supplement of all the files of deaths, and one of each other argument.
func (f *reportFlags) jobs(cmd *cobra.Command, args []string) ([]job, error) {
	var jobs []job
	var files []string
	hasNotebook := false
	for _, arg := range args {
		switch {
		case strings.EqualFold(filepath.Ext(arg), ".ipynb"):
			hasNotebook = true
			jobs = append(jobs, job{"", func(progress) (supplement, error) { return f.ofNotebook(cmd, arg) }})
		case filepath.Base(arg) == study.ConfigurationFile || filepath.Base(arg) == templateFile:
			jobs = append(jobs, job{arg, func(bar progress) (supplement, error) {
				return f.ofProject(filepath.Dir(arg), bar)
			}})
		case isFileName(arg):
			files = append(files, arg)
		case isProject(arg):
			jobs = append(jobs, job{arg, func(bar progress) (supplement, error) { return f.ofProject(arg, bar) }})
		default:
			if _, err := catalog.Select(arg); err != nil {
				return nil, err
			}
			jobs = append(jobs, f.jobOfStudy(arg))
		}
	}
	if len(files) > 0 || f.own.isExample {
		jobs = append(jobs, job{"", func(bar progress) (supplement, error) { return f.ofFiles(files, bar) }})
	} else if flag := f.own.given(); flag != "" {
		return nil, fmt.Errorf("%s is for a file of deaths; a project has its choices in %s",
			flag, study.ConfigurationFile)
	}
	if cmd.Flags().Changed("bundle-inputs") && !f.isBundled {
		return nil, errors.New("--bundle-inputs goes with --bundle")
	}
	if f.showsCode && !hasNotebook {
		return nil, errors.New("--code is for a notebook")
	}
	if len(jobs) == 0 {
		for _, name := range catalog.Names() {
			jobs = append(jobs, f.jobOfStudy(name))
		}
	}
	return jobs, nil
}

func (f *reportFlags) jobOfStudy(name string) job {
	return job{name, func(progress) (supplement, error) { return f.ofStudy(name) }}
}

func (f *reportFlags) run(cmd *cobra.Command, args []string) error {
	jobs, errJobs := f.jobs(cmd, args)
	options, err := f.options()
	if err = errors.Join(errJobs, err); err != nil {
		return usage(err)
	}
	var failures []error
	for _, j := range jobs {
		bar := newProgress(cmd, cmp.Or(j.label, "report"))
		s, err := j.compute(bar)
		if bar.computing(1, 1); err == nil {
			err = f.write(cmd, s, options, bar)
		}
		if bar.set(1, 1); err != nil && j.label != "" {
			err = fmt.Errorf("%s: %w", j.label, err)
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

var packedEnding = lazy.Regexp(`(?i)\.(gz|bz2|xz|zst)$`)

// stemOf returns a file's name without its folder and its ending.
func stemOf(path string) string {
	name := packedEnding.ReplaceAllString(filepath.Base(path), "")
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); strings.Trim(stem, ".-") != "" {
		return stem
	}
	return "deaths"
}

func (f *reportFlags) ofFiles(paths []string, bar progress) (supplement, error) {
	s := supplement{name: "example", study: own.Name, kind: review.Project}
	if len(paths) > 0 {
		s.name, s.source = stemOf(paths[0]), paths[0]
	}
	theirs, err := f.own.study(paths, bar)
	if err != nil {
		return s, err
	}
	if s.template, err = templates.Of(own.Name); err == nil {
		s.set, err = theirs.Supplement()
	}
	return s, err
}

func (f *reportFlags) ofNotebook(cmd *cobra.Command, path string) (s supplement, err error) {
	runner := notebookFlags{data: f.data}
	err = runner.each(cmd, []string{path}, func(path string, options headless.Options) error {
		rendered, err := render.Notebook(cmd.Context(), path, render.Options{Options: options, ShowsCode: f.showsCode})
		s = supplement{name: stemOf(path), template: rendered.Template, set: rendered.Set, locate: rendered.Locate}
		s.source, s.kind = path, review.Notebook
		for _, warning := range rendered.Warnings {
			cmd.PrintErrf("%s: %s\n", path, warning)
		}
		return err
	})
	return s, err
}

func (f *reportFlags) ofStudy(name string) (supplement, error) {
	s := supplement{name: name, study: name, kind: review.Paper}
	studies, err := catalog.Select(name)
	if err != nil {
		return s, err
	}
	if s.template, err = templates.Of(name); err == nil {
		s.set, err = studies[0].Supplement(studies[0].FindData(f.data))
	}
	return s, err
}

// buildProject returns a project's study and its exhibits.
func buildProject(dir, dataDir string, bar progress) (name string, set *exhibit.Set, err error) {
	project, err := study.OpenProject(dir, dataDir)
	if err != nil {
		return "", nil, err
	}
	project.Data.Progress = bar.computing
	set, err = catalog.Build(project)
	return project.Study, set, err
}

func (f *reportFlags) ofProject(dir string, bar progress) (supplement, error) {
	name, set, err := buildProject(dir, f.data, bar)
	if err != nil {
		return supplement{}, err
	}
	whole, errPath := filepath.Abs(dir)
	source, err := safefile.Read(filepath.Join(dir, templateFile), document.MaxSize)
	template := report.Template{Name: filepath.Join(dir, templateFile), Source: string(source), Folder: dir}
	s := supplement{name: filepath.Base(whole), study: name, source: whole, template: template, set: set}
	s.kind = review.Project
	return s, errors.Join(errPath, err)
}
