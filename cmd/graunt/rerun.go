package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/review"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/version"
	"example.org/graunt/report"
)

type rerunFlags struct {
	review.Again
	out    string
	format outputFormat
}

func rerunCommand() *cobra.Command {
	var flags rerunFlags
	cmd := &cobra.Command{
		Use:   "rerun BUNDLE [--input FILE…]",
		Short: "Compute an author's bundle again, and say whether its results hold",
		Long: "Rerun computes everything in a scratch folder, and compares each number with the stored one.\n" +
			"The exit status is 1 if any has moved, or if a file of the bundle was edited.",
		Example: "  graunt rerun bundle.zip\n  graunt rerun bundle.zip --input later.csv --out again",
		Args:    cobra.MinimumNArgs(1),
		RunE:    action(flags.run),
	}
	cmd.Flags().StringArrayVar(&flags.Inputs, "input", nil,
		"your own `file` for one of its inputs; any further ones follow it")
	cmd.Flags().StringVar(&flags.DataDir, "data", "",
		"the `folder` that has inputs which the bundle leaves out (default $GRAUNT_DATA)")
	cmd.Flags().BoolVar(&flags.MayRunCode, "run-code", false, "allow its notebook to run, with all your rights")
	cmd.Flags().StringVar(&flags.out, "out", "", "write the new supplement to this `folder` too")
	flags.format.addTo(cmd)
	return cmd
}

func (f *rerunFlags) run(cmd *cobra.Command, args []string) error {
	if len(args) > 1 && len(f.Inputs) == 0 {
		return usage(fmt.Errorf("one bundle is needed, and %d are given; name data with --input", len(args)))
	}
	path := args[0]
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, review.BundleName)
	}
	bundle, err := review.Open(path)
	if err != nil {
		return err
	}
	stored, err := bundle.Results()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	fresh, err := f.compute(cmd, bundle, args[1:])
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	comparison, edited := review.Compare(stored, fresh), bundle.Edited()
	versions := fmt.Sprintf("made by Graunt %s and computed again by Graunt %s", stored.Graunt, version.Number)
	verdict := fmt.Sprintf("The results hold: all %s numbers are the same, as %s.\n",
		exhibit.Fixed(0)(float64(comparison.Numbers)), versions)
	var failure error
	switch {
	case !comparison.Holds():
		verdict, failure = "The results do not hold, as "+versions+".\n", errors.New("some numbers are not as stored")
	case edited != nil:
		verdict = "The numbers hold, as " + versions + ", but the bundle is not as it was made.\n"
	}
	if edited != nil {
		failure = errors.Join(failure,
			errors.New("these files were edited after the bundle was made: "+analysis.FirstFew(edited, 6)))
	}
	return errors.Join(printComparison(cmd, f.format, verdict, comparison), failure)
}

func (f *rerunFlags) compute(cmd *cobra.Command, bundle *review.Bundle, moreInputs []string) (*review.Run, error) {
	// A notebook's cells have process groups of their own, which Ctrl-C does not reach by itself.
	ctx := cmd.Context()
	if f.MayRunCode {
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, stopSignals()...)
		defer stop()
	}
	bar := newProgress(cmd, "rerun")
	again := f.Again
	again.Inputs, again.Progress = slices.Concat(f.Inputs, moreInputs), bar.computing
	again.DataDir = cmp.Or(f.DataDir, os.Getenv("GRAUNT_DATA"))
	built, notes, err := bundle.Rerun(ctx, again)
	bar.set(1, 1)
	if printNotes(cmd, notes); err != nil {
		return nil, err
	}
	if f.out != "" {
		if err := uninterrupted(func() error { return built.Write(f.out) }); err != nil {
			return nil, err
		}
		printNotes(cmd, built.Warnings)
	}
	return review.RunOf(built.Files())
}

// printComparison keeps sentences out of CSV and JSON.
func printComparison(cmd *cobra.Command, format outputFormat, verdict string, c review.Comparison) error {
	if format == "table" {
		_, err := io.WriteString(cmd.OutOrStdout(), verdict+c.Text())
		return err
	}
	cmd.PrintErr(verdict)
	printNotes(cmd, c.Causes)
	return format.print(cmd, review.List(c.Changes, 0))
}

type diffFlags struct {
	document string
	format   outputFormat
}

func diffCommand() *cobra.Command {
	var flags diffFlags
	cmd := &cobra.Command{
		Use:   "diff BEFORE AFTER",
		Short: "Say what a revision changed: inputs, choices, numbers and conclusions",
		Long: "Diff compares two bundles, or two folders that graunt report wrote. The table has the largest moves,\n" +
			"and csv and json have all. It prints nothing if nothing differs.",
		Example: "  graunt diff first/bundle.zip revised/bundle.zip\n  graunt diff out/first out/revised --document " +
			"reply.docx",
		Args: cobra.ExactArgs(2),
		RunE: action(flags.run),
	}
	cmd.Flags().StringVar(&flags.document, "document", "", "write the comparison to this `file` too: pdf, docx or html")
	flags.format.addTo(cmd)
	return cmd
}

func (f *diffFlags) run(cmd *cobra.Command, args []string) error {
	format := report.Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(f.document), ".")))
	if f.document != "" && format != report.PDF && format != report.DOCX && format != report.HTML {
		return usage(errors.New("the name after --document must end in .pdf, .docx or .html"))
	}
	if _, err := os.Lstat(f.document); err == nil {
		return fmt.Errorf("%s is there already, and is left as it is; choose another name", f.document)
	}
	before, errBefore := review.OpenRun(args[0])
	after, errAfter := review.OpenRun(args[1])
	if err := errors.Join(errBefore, errAfter); err != nil {
		return err
	}
	comparison := review.Compare(before, after)
	if len(comparison.Changes) == 0 {
		cmd.PrintErrln("No number has moved.")
	}
	if err := printComparison(cmd, f.format, "", comparison); err != nil || f.document == "" {
		return err
	}
	content, err := comparison.Document(format)
	if err != nil {
		return err
	}
	return safefile.Write(f.document, content)
}
