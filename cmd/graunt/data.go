package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/pinned"
)

func dataCommand() *cobra.Command {
	return group("data", "Work with the studies' real inputs", &cobra.Command{
		Use:       "list [STUDY…]",
		Short:     "List each input's name in the data folder, and its address",
		Example:   "  graunt data list islam-excess",
		ValidArgs: catalog.Names(),
		RunE:      action(listData),
	})
}

func listData(cmd *cobra.Command, args []string) error {
	studies, err := catalog.Select(args...)
	if err != nil {
		return usage(err)
	}
	var names []string
	for _, def := range studies {
		names = append(names, def.Inputs...)
	}
	for _, f := range pinned.All() {
		if slices.Contains(names, f.Name) {
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\t%s\n", f.Name, f.Address); err != nil {
				return err
			}
		}
	}
	return nil
}
