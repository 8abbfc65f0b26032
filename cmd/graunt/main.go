// Graunt recomputes mortality studies and writes their supplements. Run
// "graunt help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.org/graunt/analysis/mortality"
	_ "example.org/graunt/cmd/graunt/internal/heap" // spares a page fault for every 4 KiB
	"example.org/graunt/internal/suggest"
	"example.org/graunt/internal/version"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

func main() { os.Exit(run(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) }

// usageError is a fault in the command line, and not in the work.
type usageError struct{ error }

func usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// failure is a fault in the work. cobra's own errors are all about usage.
type failure struct{ error }

// action adapts a command's work to cobra.
func action(work func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := work(cmd, args)
		if err == nil || errors.As(err, new(usageError)) || errors.As(err, new(mortality.ChoiceError)) {
			return err
		}
		return failure{err}
	}
}

func versionCommand() *cobra.Command {
	return &cobra.Command{Use: "version", Short: "Print Graunt's version", Example: "  graunt version", Args: cobra.NoArgs, RunE: action(func(cmd *cobra.Command, _ []string) error {
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "graunt %s (%s, %s/%s)\n", version.Number, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		return err
	})}
}

// require makes flags compulsory.
func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

// refuseZero refuses a flag that is given as 0, which the library would take for its default.
func refuseZero(name string) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, _ []string) error {
		if flag := cmd.Flags().Lookup(name); flag.Changed && flag.Value.String() == "0" {
			return fmt.Errorf("--%s 0 is not possible", name)
		}
		return nil
	}
}

// group returns a command that only holds others.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, SuggestionsMinimumDistance: 2, Args: cobra.ArbitraryArgs, RunE: func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			cmd.SetOut(cmd.ErrOrStderr())
			return errors.Join(cmd.Help(), errors.New("a command is needed"))
		}
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return fmt.Errorf("there is no command %q; did you mean %q?", args[0], near[0])
		}
		return fmt.Errorf("there is no command %q", args[0])
	}}
	var examples []string
	for _, sub := range commands {
		if first, _, _ := strings.Cut(sub.Example, "\n"); first != "" && len(examples) < 3 {
			examples = append(examples, first)
		}
	}
	cmd.Example = strings.Join(examples, "\n")
	cmd.AddCommand(commands...)
	return cmd
}

func rootCommand() *cobra.Command {
	root := group("graunt", "Recompute mortality studies, and write their supplements",
		reportCommand(), rerunCommand(), diffCommand(), verifyCommand(), auditCommand(), initCommand(), dataCommand(),
		notebookCommand(), kernelCommand(), readCommand(), excessCommand(), backtestCommand(),
		sensitivityCommand(), nowcastCommand(), lifetableCommand(),
		standardiseCommand(), smrCommand(), trendCommand(), decomposeCommand(), inequalityCommand(), versionCommand())
	refuseRepeats(root)
	root.SetFlagErrorFunc(suggestFlag)
	root.Version = version.Number
	root.SilenceErrors, root.SilenceUsage = true, true
	return root
}

// suggestFlag adds the nearest of a command's flags to the error for one that it lacks.
func suggestFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return fmt.Errorf("%w; %s", err, suggest.Hint("--"+unknown.GetSpecifiedName(), names))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(append([]string{}, joinFitAges(args)...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	for line := range strings.Lines(err.Error() + "\n") {
		root.PrintErr("graunt: ", line)
	}
	if errors.As(err, new(failure)) {
		return exitFailed
	}
	root.PrintErrf("Run '%s --help' for usage.\n", cmd.CommandPath())
	return exitUsage
}
