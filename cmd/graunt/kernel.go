package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"example.org/graunt/internal/notebook/executor"
	"example.org/graunt/internal/notebook/kernel"
)

func kernelCommand() *cobra.Command {
	var prefix string
	install := &cobra.Command{
		Use:   "install",
		Short: "Register Graunt's Go kernel with Jupyter, under the name graunt",
		Long: "Install lets Jupyter run the notebooks without GoNB, and compiles the library so that the first cell\n" +
			"answers soon. For widgets, install GoNB: https://github.com/janpfeifer/gonb#installation",
		Example: "  graunt kernel install\n  graunt kernel install --prefix .venv",
		Args:    cobra.NoArgs,
		RunE: action(func(cmd *cobra.Command, _ []string) error {
			if err := executor.CheckPlatform(); err != nil {
				return err
			}
			dir, err := kernel.Install(prefix, "kernel", "serve")
			if err != nil {
				return err
			}
			cmd.PrintErrln("Compiling the library; the first time, that takes a minute or two.")
			if err := executor.Warm(cmd.Context()); err != nil {
				cmd.PrintErrf("The kernel is installed, but no cell can run yet: %v\n", err)
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), dir)
			return err
		}),
	}
	install.Flags().StringVar(&prefix, "prefix", "", "install under `DIR`/share/jupyter (default: for this user)")
	serve := &cobra.Command{Use: "serve CONNECTION_FILE", Short: "Serve one notebook; Jupyter calls this", Hidden: true, Args: cobra.ExactArgs(1), RunE: action(serveKernel)}
	return group("kernel", "Use Graunt as a Jupyter kernel", install, serve)
}

func serveKernel(cmd *cobra.Command, args []string) error {
	connection, err := kernel.ReadConnection(args[0])
	if err != nil {
		return err
	}
	// To a kernel, SIGINT means the running cell and not the kernel itself.
	ctx, stop := signal.NotifyContext(context.WithoutCancel(cmd.Context()), syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	k := kernel.New(log.New(cmd.ErrOrStderr(), "graunt kernel: ", 0))
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	go func() {
		for range interrupts {
			k.Interrupt()
		}
	}()
	return k.Serve(ctx, connection, ".")
}
