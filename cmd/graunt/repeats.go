package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// choosingFlags each take one value that chooses data, years or models. With any other flag the last value counts.
var choosingFlags = strings.Fields("period year years age ages fit-ages model population hierarchy cells " +
	"events covariates joinpoints groups suppress " +
	"standard reference release train-until weeks window ahead")

// refuseRepeats keeps a second value of a choosing flag from replacing the first in silence.
func refuseRepeats(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if _, adds := flag.Value.(wordsFlag); !adds && slices.Contains(choosingFlags, flag.Name) {
			flag.Value = &singleValue{Value: flag.Value}
		}
	})
	for _, sub := range cmd.Commands() {
		refuseRepeats(sub)
	}
}

type singleValue struct {
	pflag.Value
	first *string
}

func (v *singleValue) Set(text string) error {
	if v.first != nil && *v.first != text {
		return fmt.Errorf("it takes only one value, and already has %q", *v.first)
	}
	v.first = &text
	return v.Value.Set(text)
}
