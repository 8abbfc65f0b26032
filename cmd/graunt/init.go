package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/notebook/ipynb"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/templates"
)

const (
	templateFile = "supplement.md"
	notebookFile = "notebook.ipynb"
	// libraryFolder holds the copy of Graunt that the notebook imports.
	libraryFolder = ".graunt"
)

func initCommand() *cobra.Command {
	var from, data string
	cmd := &cobra.Command{
		Use:     "init DIR --from STUDY",
		Short:   "Start your own supplement: a configuration, a template and a notebook",
		Example: "  graunt init mine --from islam-excess\n  graunt report mine",
		Args:    cobra.ExactArgs(1),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			studies, err := catalog.Select(from)
			if err != nil {
				return usage(err)
			}
			return initialise(cmd, args[0], studies[0], studies[0].FindData(data))
		}),
	}
	cmd.Flags().StringVar(&from, "from", "", "the `study` to start from: "+strings.Join(catalog.Names(), ", "))
	addDataFlag(cmd, &data)
	require(cmd, "from")
	return cmd
}

func initialise(cmd *cobra.Command, dir string, def study.Definition, data *study.Data) error {
	configuration, err := def.NewConfiguration(data)
	if err != nil {
		return err
	}
	template, err := templates.ToEdit(def.Name)
	if err != nil {
		return err
	}
	notebook, err := projectNotebook(def.Name)
	if err != nil {
		return err
	}
	own := []safefile.File{{Name: study.ConfigurationFile, Content: []byte(configuration)}, {Name: templateFile, Content: []byte(template)}, {Name: notebookFile, Content: notebook}}
	var paths []string
	for _, f := range own {
		paths = append(paths, filepath.Join(dir, f.Name))
		if _, err := os.Lstat(paths[len(paths)-1]); err == nil {
			return fmt.Errorf("%s is there already, and is left as it is; choose another folder", paths[len(paths)-1])
		}
	}
	library, err := libraryFiles()
	if err != nil {
		return err
	}
	if err := uninterrupted(func() error { return safefile.WriteAll(dir, append(library, own...)...) }); err != nil {
		return err
	}
	cmd.PrintErrf("Name your files, places and years in the first, edit the prose in the second, then run: graunt report %s\n", dir)
	_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(paths, "\n"))
	return err
}

func libraryFiles() ([]safefile.File, error) {
	var files []safefile.File
	err := fs.WalkDir(graunt.Source, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(path, "_test.go") || strings.Contains(path, "/testdata/") {
			return err
		}
		content, err := graunt.Source.ReadFile(path)
		files = append(files, safefile.File{Name: libraryFolder + "/" + path, Content: content})
		return err
	})
	return files, err
}

var papersChoices = regexp.MustCompile(`(?s)var data = (\w+)\.FindData\(""\)\n\nfunc choices\(\).*?\n}\n`)

// projectNotebook returns the study's notebook without its outputs, and with its choices taken from the project.
func projectNotebook(name string) ([]byte, error) {
	content, err := graunt.Notebooks.ReadFile("notebooks/" + name + ".ipynb")
	if err != nil {
		return nil, err
	}
	return ipynb.Rewrite(content, func(source string) string {
		switch {
		case strings.HasPrefix(source, "# "):
			title, _, _ := strings.Cut(source, "\n")
			return title + "\n\nThe steps of your supplement, on the inputs and choices in `" + study.ConfigurationFile + "`. The first cell makes the copy of Graunt in `" + libraryFolder + "` importable."
		case strings.HasPrefix(source, "## Your choices"):
			return "## Your choices\n\nChange them in `" + study.ConfigurationFile + "`, and run the cells again."
		}
		source = strings.Replace(source, `"$GONB_DIR/.."`, `"$GONB_DIR/`+libraryFolder+`"`, 1)
		return papersChoices.ReplaceAllString(source, "var data, config = nb.Project[$1.Config]()\n\nfunc choices() $1.Config { return config }\n")
	})
}
