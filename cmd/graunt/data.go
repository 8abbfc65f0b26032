package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/pinned"
)

type dataFlags struct {
	dir, mirror string
}

func dataCommand() *cobra.Command {
	var flags dataFlags
	command := func(name, short string, work func(*cobra.Command, []pinned.File) error) *cobra.Command {
		cmd := &cobra.Command{Use: name + " [STUDY…]", Short: short, Example: "  graunt data " + name + " islam-excess --data data", ValidArgs: catalog.Names()}
		cmd.RunE = action(func(cmd *cobra.Command, args []string) error {
			studies, err := catalog.Select(args...)
			if err != nil {
				return usage(err)
			}
			if flags.dir = cmp.Or(flags.dir, os.Getenv("GRAUNT_DATA"), pinned.CacheFolder()); flags.dir == "" && name != "list" {
				return usage(errors.New("there is no cache folder; name a folder with --data"))
			}
			return work(cmd, inputsOf(studies))
		})
		addDataFlag(cmd, &flags.dir)
		return cmd
	}
	fetch := command("fetch", "Download the inputs that the data folder lacks; nothing else uses the network", flags.fetch)
	fetch.Flags().StringVar(&flags.mirror, "mirror", os.Getenv("GRAUNT_MIRROR"), "an `address` that serves each file under its name in the data folder (default $GRAUNT_MIRROR)")
	return group("data", "List, check and fetch the studies' real inputs",
		command("list", "List each input: name, address, bytes, provider, terms and SHA-256", listData),
		command("check", "Compare each input in the data folder with its pinned hash", flags.check), fetch)
}

func inputsOf(studies []study.Definition) []pinned.File {
	return slices.DeleteFunc(slices.Clone(pinned.All()), func(f pinned.File) bool {
		return !slices.ContainsFunc(studies, func(def study.Definition) bool {
			return slices.Contains(def.Inputs, f.Name) || slices.Contains(f.Studies, def.Name)
		})
	})
}

func listData(cmd *cobra.Command, files []pinned.File) error {
	for _, f := range files {
		if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\t%s\t%d\t%s\t%s\t%s\n", f.Name, f.Address, f.Size, f.Provider, f.Terms, f.SHA256); err != nil {
			return err
		}
	}
	return nil
}

func (d *dataFlags) check(cmd *cobra.Command, files []pinned.File) error {
	bad := 0
	for _, f := range files {
		state, err := f.Check(d.dir)
		if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\t%s\n", f.Name, state)
		}
		if err != nil {
			return err
		}
		if state != pinned.Good {
			bad++
		}
	}
	if bad > 0 {
		return fmt.Errorf("%d of %d files in %s are missing or differ from the pinned ones; `graunt data fetch` gets them", bad, len(files), d.dir)
	}
	return nil
}

func (d *dataFlags) fetch(cmd *cobra.Command, files []pinned.File) error {
	if address, err := url.Parse(d.mirror); d.mirror != "" && (err != nil || address.Scheme != "http" && address.Scheme != "https") {
		return usage(fmt.Errorf("the mirror %q must start with https:// or http://", d.mirror))
	}
	var failures []error
	fetcher := pinned.NewFetcher(d.mirror)
	for i, f := range files {
		var bar progress
		fetcher.Progress = func(bytes int64) {
			if bar.bar == nil {
				bar = newProgress(cmd, fmt.Sprintf("%d/%d %s", i+1, len(files), f.Name))
			}
			bar.set(int(bytes), int(f.Size))
		}
		before, err := fetcher.Fetch(cmd.Context(), f, d.dir)
		bar.set(1, 1)
		outcome := map[pinned.State]string{pinned.Good: "ok", pinned.Absent: "fetched", pinned.Changed: "fetched; the file that was there is kept as *" + pinned.KeptSuffix}[before]
		if err != nil {
			failures, outcome = append(failures, err), "failed"
		}
		if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\t%s\n", f.Name, outcome); err != nil {
			return err
		}
	}
	cmd.PrintErrf("%d of %d files are in %s. Their providers' terms apply; `graunt data list` gives them.\n", len(files)-len(failures), len(files), d.dir)
	return errors.Join(failures...)
}
