package review

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/notebook/headless"
	"example.org/graunt/internal/notebook/render"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/report"
)

// Again says how to compute a bundle again.
type Again struct {
	// Inputs are the reviewer's own copies of the data, or a later release. DataDir has any others that were left out.
	Inputs  []string
	DataDir string
	// MayRunCode allows a notebook to run, with all the rights of the user.
	MayRunCode bool
	Options    report.Options
	Progress   func(done, total int)
}

// Rerun computes the bundle's supplement in a scratch folder. The notes say which input stood in for which.
func (b *Bundle) Rerun(ctx context.Context, a Again) (built *report.Report, notes []string, err error) {
	if b.Kind == Notebook && !a.MayRunCode {
		return nil, nil, fmt.Errorf("the bundle has a notebook, which is a program and can do all that you can; "+
			"read %s in the zip file, and if you trust it add --run-code", sourceDir+b.Notebook)
	}
	theirs, notes, err := b.matchInputs(a)
	if err == nil {
		built, err = b.compute(ctx, a, theirs)
	}
	return built, notes, err
}

// matchInputs pairs each given file with an input: by its content, then by its name, and then as the only one left.
func (b *Bundle) matchInputs(a Again) (theirs map[string][]byte, notes []string, err error) {
	theirs = map[string][]byte{}
	given := map[string][]byte{}
	for _, path := range a.Inputs {
		if given[path], err = safefile.Read(path, maxTotal); err != nil {
			return nil, nil, err
		}
	}
	open := slices.Clone(b.Inputs)
	for _, isFor := range []func(string, Input) bool{
		func(file string, input Input) bool { return hash(given[file]) == input.SHA256 },
		func(file string, input Input) bool { return filepath.Base(file) == path.Base(input.Name) },
		func(string, Input) bool { return len(given) == 1 && len(open) == 1 },
	} {
		for _, file := range slices.Sorted(maps.Keys(given)) {
			if i := slices.IndexFunc(open, func(input Input) bool { return isFor(file, input) }); i >= 0 {
				theirs[open[i].Name], notes = given[file], append(notes, file+" stands for "+open[i].Name+".")
				open = slices.Delete(open, i, i+1)
				delete(given, file)
			}
		}
	}
	var names, lacking []string
	for _, input := range open {
		names = append(names, path.Base(input.Name))
		if _, isThere := b.members[sourceDir+input.Name]; isThere {
			continue
		}
		content, err := safefile.Read(filepath.Join(a.DataDir, filepath.FromSlash(input.Name)), maxTotal)
		// The bundle chose that name, so it gets the file only if it already knows its content.
		if a.DataDir == "" || err != nil || hash(content) != input.SHA256 {
			lacking = append(lacking, input.Name)
		}
		theirs[input.Name] = content
	}
	switch {
	case len(given) > 0:
		return nil, nil, fmt.Errorf("nothing says which input %s stands for; give it the name of one of these: %s",
			slices.Sorted(maps.Keys(given))[0], analysis.FirstFew(names, 12))
	case lacking != nil:
		return nil, nil, fmt.Errorf("the authors left out %s; give your own copy with --input, or its folder with --data",
			analysis.FirstFew(lacking, 6))
	}
	return theirs, notes, nil
}

func (b *Bundle) compute(ctx context.Context, a Again, theirs map[string][]byte) (built *report.Report, err error) {
	dir, err := os.MkdirTemp("", "graunt-rerun-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	files := slices.DeleteFunc(b.under(sourceDir), func(f safefile.File) bool { return theirs[f.Name] != nil })
	for name, content := range theirs {
		files = append(files, safefile.File{Name: name, Content: content})
	}
	if err := safefile.WriteAll(dir, files...); err != nil {
		return nil, err
	}
	template := report.Template{Name: sourceDir + templateName, Source: string(b.members[sourceDir+templateName]),
		Folder: dir}
	var set *exhibit.Set
	if b.Kind == Notebook {
		options := headless.Options{Variables: []string{"GRAUNT_DATA=" + dir}, Progress: a.Progress}
		if b.IsSimulated {
			options.Variables = []string{"GRAUNT_DATA="}
		}
		var rendered render.Rendered
		rendered, err = render.Notebook(ctx, filepath.Join(dir, b.Notebook), render.Options{Options: options,
			ShowsCode: b.ShowsCode})
		template, set = rendered.Template, rendered.Set
	} else {
		set, err = b.computeStudy(dir, a)
	}
	if err != nil {
		return nil, err
	}
	a.Options.Study = b.Study
	return report.Build(template, set, a.Options)
}

func (b *Bundle) computeStudy(dir string, a Again) (*exhibit.Set, error) {
	project, err := study.OpenProject(dir, dir)
	if err != nil {
		return nil, err
	}
	project.Data.Confine()
	project.Data.Progress = a.Progress
	if b.Kind == Project {
		return catalog.Build(project)
	}
	studies, err := catalog.Select(project.Study)
	if err != nil {
		return nil, err
	}
	if len(b.Inputs) == 0 && !b.IsSimulated {
		return studies[0].Supplement(study.NoFiles())
	}
	return studies[0].Supplement(project.Data)
}
