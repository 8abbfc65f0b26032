package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/internal/notebook/headless"
	"example.org/graunt/internal/notebook/record"
	"example.org/graunt/internal/safefile"
)

type notebookFlags struct {
	data, out string
}

func notebookCommand() *cobra.Command {
	var flags notebookFlags
	run := &cobra.Command{
		Use:   "run FILE…",
		Short: "Execute notebooks, with only Go installed",
		Long: "Run executes each notebook's cells in order and stores their outputs, in the notebook itself or in a\n" +
			"copy under --out. If a cell fails, the notebook itself is left as it was. A notebook is a program: run only those you trust.",
		Example: "  graunt notebook run notebooks/tutorial.ipynb --out out",
		Args:    cobra.MinimumNArgs(1),
		RunE:    action(flags.run),
	}
	run.Flags().StringVar(&flags.out, "out", "", "the `folder` to write to (default: in place)")
	check := &cobra.Command{
		Use:   "check FILE…",
		Short: "Rerun notebooks, and compare their exhibits with the stored ones",
		Long: fmt.Sprintf("Check reruns each notebook and names every cell, exhibit and value that moved by more than\n"+
			"%g of its size plus %g. If the stored outputs came from other data, it says that instead.", record.RelativeTolerance, record.AbsoluteTolerance),
		Example: "  graunt notebook check notebooks/islam-excess.ipynb --data data",
		Args:    cobra.MinimumNArgs(1),
		RunE:    action(flags.check),
	}
	addDataFlag(run, &flags.data)
	addDataFlag(check, &flags.data)
	return group("notebook", "Run and check notebooks without Jupyter", run, check)
}

// each does the work on every file, also after one has failed.
func (f *notebookFlags) each(cmd *cobra.Command, paths []string, work func(string, headless.Options) error) error {
	var options headless.Options
	// Cells run in the notebook's folder, where a relative path would mean something else.
	if dir := cmp.Or(f.data, os.Getenv("GRAUNT_DATA")); dir != "" {
		absolute, err := filepath.Abs(dir)
		if err != nil {
			return err
		}
		options.Variables = []string{"GRAUNT_DATA=" + absolute}
	}
	// Cells have process groups of their own, which Ctrl-C does not reach by itself.
	ctx, stop := signal.NotifyContext(cmd.Context(), stopSignals()...)
	defer stop()
	defer cmd.SetContext(cmd.Context())
	cmd.SetContext(ctx)
	var failures []error
	for _, path := range paths {
		options.Progress = newProgress(cmd, path).set
		options.Building = func() { cmd.PrintErrf("\r%s: building, which takes longest the first time\n", path) }
		if failures = append(failures, work(path, options)); cmd.Context().Err() != nil {
			break
		}
	}
	return errors.Join(failures...)
}

func (f *notebookFlags) run(cmd *cobra.Command, paths []string) error {
	targets := map[string]string{}
	for _, path := range paths {
		if other, taken := targets[filepath.Base(path)]; taken && f.out != "" && other != path {
			return usage(fmt.Errorf("%s and %s would be written to the same file", other, path))
		}
		targets[filepath.Base(path)] = path
	}
	return f.each(cmd, paths, func(path string, options headless.Options) error { return f.runOne(cmd, path, options) })
}

func (f *notebookFlags) runOne(cmd *cobra.Command, path string, options headless.Options) error {
	target := filepath.Join(cmp.Or(f.out, filepath.Dir(path)), filepath.Base(path))
	before, _ := os.ReadFile(target) // a copy need not exist yet
	notebook, err := headless.Open(path)
	if err != nil {
		return err
	}
	failed := headless.Run(cmd.Context(), path, notebook, options)
	if failed != nil && (safefile.IsSame(path, target) || cmd.Context().Err() != nil) {
		return failed
	}
	content, err := notebook.Bytes()
	if err != nil {
		return errors.Join(failed, err)
	}
	if now, _ := os.ReadFile(target); !bytes.Equal(now, before) {
		aside := safefile.FreeName(target, "run")
		failed = errors.Join(failed, fmt.Errorf("%s was saved while it ran, and is left as it is; "+
			"the cells that ran are in %s, with their outputs", target, aside))
		target = aside
	}
	if err = safefile.Write(target, content); err == nil && failed == nil {
		_, err = fmt.Fprintln(cmd.OutOrStdout(), target)
	}
	return errors.Join(failed, err)
}

func (f *notebookFlags) check(cmd *cobra.Command, paths []string) error {
	return f.each(cmd, paths, func(path string, options headless.Options) error {
		verdict, err := headless.Check(cmd.Context(), path, options)
		if err != nil {
			return err
		}
		lines := []string{fmt.Sprintf("%d exhibits agree in all %d values, within a relative %g", verdict.Exhibits, verdict.Values, record.RelativeTolerance)}
		switch {
		case len(verdict.OtherData) > 0:
			lines = []string{"the stored outputs came from other data, so nothing was compared: " + strings.Join(headless.FirstFew(verdict.OtherData), "; ")}
		case len(verdict.Moved) > 0:
			lines = verdict.Moved
		}
		for _, line := range lines {
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", path, line); err != nil {
				return err
			}
		}
		if !verdict.Holds() {
			return fmt.Errorf("%s: the check does not hold", path)
		}
		return nil
	})
}
