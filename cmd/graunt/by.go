package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.org/graunt/analysis/prepare"
)

// byFlag is the value of --by.
type byFlag struct {
	names []string
	flag  *pflag.Flag
}

func (b *byFlag) addTo(cmd *cobra.Command, defaults []string) {
	const help = "the `parts` to keep apart, among them any stratum of your own; the others are summed (none: " +
		"one total)"
	cmd.Flags().StringSliceVar(&b.names, "by", defaults, help)
	b.flag = cmd.Flags().Lookup("by")
}

func (b *byFlag) choice() prepare.By { return prepare.By{Names: b.names, IsGiven: b.flag.Changed} }
