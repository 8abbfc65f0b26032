package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/analysis/study/own"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/notebook/ipynb"
	"example.org/graunt/internal/notebook/library"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/templates"
)

const (
	templateFile = "supplement.md"
	notebookFile = "notebook.ipynb"
	// libraryFolder holds the copy of Graunt that the notebook imports.
	libraryFolder = ".graunt"
)

type initFlags struct {
	from, data string
	inputs     []string
	own        ownFlags
}

func initCommand() *cobra.Command {
	var flags initFlags
	cmd := &cobra.Command{
		Use:     "init DIR --input FILE… | --from STUDY",
		Short:   "Start your own supplement: a configuration, a template and a notebook",
		Example: "  graunt init mine --input deaths.csv\n  graunt init mine --from islam-excess\n  graunt report mine",
		Args:    cobra.MinimumNArgs(1),
		RunE:    action(flags.run),
	}
	cmd.Flags().StringArrayVar(&flags.inputs, "input", nil, "your `file` of deaths; any further ones follow it")
	cmd.Flags().StringVar(&flags.from, "from", "", "the `study` to start from: "+strings.Join(catalog.Names(), ", ")+
		"; or with --to, one side of a difference in life expectancy")
	addDataFlag(cmd, &flags.data)
	flags.own.addTo(cmd)
	cmd.MarkFlagsOneRequired("input", "from", "example")
	cmd.MarkFlagsMutuallyExclusive("input", "example")
	return cmd
}

func (f *initFlags) run(cmd *cobra.Command, args []string) error {
	dir := args[0]
	if len(args) > 1 && len(f.inputs) == 0 {
		return usage(fmt.Errorf("one folder is needed, and %d are given", len(args)))
	}
	if len(f.inputs) > 0 || f.own.isExample {
		return f.ofFiles(cmd, dir, append(f.inputs, args[1:]...))
	}
	studies, err := catalog.Select(f.from)
	if flag := f.own.given(); err == nil && flag != "" {
		err = fmt.Errorf("%s goes with --input; a study has its choices in %s", flag, study.ConfigurationFile)
	}
	if err != nil {
		return usage(err)
	}
	configuration, err := studies[0].NewConfiguration(studies[0].FindData(f.data))
	if err != nil {
		return err
	}
	template, err := templates.ToEdit(f.from)
	if err != nil {
		return err
	}
	return initialise(cmd, dir, f.from, configuration, template)
}

// ofFiles computes the supplement, so that a fault comes now, the configuration states its years,
// and the template has only its sections.
func (f *initFlags) ofFiles(cmd *cobra.Command, dir string, deaths []string) error {
	switch {
	case slices.Contains(deaths, "-"):
		return usage(errors.New("a project needs a file, and not standard input"))
	case f.from != "" && !strings.Contains(f.from, "="):
		return usage(errors.New("start from a study with --from, or from your own files with --input, and not from both"))
	}
	f.own.config.From = f.from
	isOfExcess := len(f.own.about) == 0 || slices.Contains(f.own.about, string(own.AboutExcess))
	if interval := excess.Interval(strings.ToLower(f.own.interval)); isOfExcess && f.own.model == "" &&
		cmp.Or(interval, excess.Calibrated) == excess.Calibrated {
		f.own.model = string(excess.AutoModel)
	}
	bar := newProgress(cmd, "init")
	theirs, err := f.own.study(deaths, bar)
	if err != nil {
		return err
	}
	set, err := theirs.Supplement()
	if bar.set(1, 1); err != nil {
		return err
	}
	if choice := set.Values["choice"]; choice != "" {
		cmd.PrintErrln(choice)
	}
	settled, _ := theirs.Settled() // the supplement has the design
	configuration, err := f.configuration(dir, deaths, settled)
	if err != nil {
		return err
	}
	template, err := templates.Of(own.Name)
	if err != nil {
		return err
	}
	return initialise(cmd, dir, own.Name, configuration, templates.Flat(template.Source, set))
}

// configuration names each file by the way to it from the project's folder.
func (f *initFlags) configuration(dir string, deaths []string, settled own.Config) (text string, err error) {
	names := f.own.paths(deaths)
	for i, path := range names {
		if names[i], err = pathFrom(dir, path); err != nil {
			return "", err
		}
	}
	config, err := f.own.configuration(len(deaths), names)
	if err != nil {
		return "", err
	}
	config.Train, config.Period = settled.Train, settled.Period
	choices, err := study.Encode(config)
	return own.Definition().Head() + choices, err
}

// pathFrom returns the way from a folder, which need not exist yet, to a file.
func pathFrom(dir, path string) (string, error) {
	from, errFrom := filepath.Abs(dir)
	to, errTo := filepath.Abs(path)
	if err := errors.Join(errFrom, errTo); err != nil {
		return "", err
	}
	// The system follows .. from where a link leads.
	for below, above := "", from; above != filepath.Dir(above); above = filepath.Dir(above) {
		if resolved, err := filepath.EvalSymlinks(above); err == nil {
			from = filepath.Join(resolved, below)
			break
		}
		below = filepath.Join(filepath.Base(above), below)
	}
	if resolved, err := filepath.EvalSymlinks(filepath.Dir(to)); err == nil {
		to = filepath.Join(resolved, filepath.Base(to))
	}
	if relative, err := filepath.Rel(from, to); err == nil {
		to = relative
	}
	return filepath.ToSlash(to), nil
}

func initialise(cmd *cobra.Command, dir, name, configuration, template string) error {
	notebook, err := projectNotebook(name)
	if err != nil {
		return err
	}
	theirs := []safefile.File{
		{Name: study.ConfigurationFile, Content: []byte(configuration)},
		{Name: templateFile, Content: []byte(template)},
		{Name: notebookFile, Content: notebook},
	}
	var paths []string
	for _, f := range theirs {
		paths = append(paths, filepath.Join(dir, f.Name))
		if _, err := os.Lstat(paths[len(paths)-1]); err == nil {
			return fmt.Errorf("%s is there already, and is left as it is; choose another folder", paths[len(paths)-1])
		}
	}
	copied, err := library.Files(libraryFolder)
	if err != nil {
		return err
	}
	if err := uninterrupted(func() error { return safefile.WriteAll(dir, append(copied, theirs...)...) }); err != nil {
		return err
	}
	cmd.PrintErrf("Make your choices in the first, edit the prose in the second, then run: graunt report %s\n", dir)
	_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(paths, "\n"))
	return err
}

var papersChoices = lazy.Regexp(`(?s)var data = (\w+)\.FindData\(""\)\n\nfunc choices\(\).*?\n}\n`)

// paperTag marks the cells of a study's notebook that hold only of the paper's data and choices.
const paperTag = "paper"

// projectNotebook returns the study's notebook without its outputs, and with its choices taken from the project.
func projectNotebook(name string) ([]byte, error) {
	if name == own.Name {
		return graunt.Notebooks.ReadFile("notebooks/project/own.ipynb")
	}
	content, err := graunt.Notebooks.ReadFile("notebooks/" + name + ".ipynb")
	if err != nil {
		return nil, err
	}
	return ipynb.Rewrite(content, paperTag, func(source string) string {
		switch {
		case strings.HasPrefix(source, "# "):
			title, _, _ := strings.Cut(source, "\n")
			return title + "\n\nThe steps of your supplement, on the inputs and choices in `" +
				study.ConfigurationFile +
				"`. The first cell makes the copy of Graunt in `" + libraryFolder + "` importable."
		case strings.HasPrefix(source, "### Your choices"):
			return "## Your choices\n\nChange them in `" + study.ConfigurationFile + "`, and run the cells again."
		case strings.HasPrefix(source, "### "):
			return source[1:]
		}
		source = strings.Replace(source, `"$GONB_DIR/.."`, `"$GONB_DIR/`+libraryFolder+`"`, 1)
		return papersChoices.ReplaceAllString(source,
			"var data, config = nb.Project[$1.Config]()\n\nfunc choices() $1.Config { return config }\n")
	})
}
