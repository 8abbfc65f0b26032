package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/analysis/study/own"
	"example.org/graunt/internal/pinned"
	"example.org/graunt/internal/review"
	"example.org/graunt/report"
)

func (f *reportFlags) write(cmd *cobra.Command, s supplement, options report.Options, bar progress) error {
	dir := filepath.Join(f.out, s.name)
	options.Study, options.Origin = s.study, "study "+s.name
	if s.source != "" {
		// The way from the output to the source stays the same when both are moved together.
		options.Origin, _ = pathFrom(dir, s.source)
	}
	built, err := report.Build(s.template, s.set, options)
	if s.locate == nil {
		s.locate = func(message string) string { return message }
	}
	if err != nil {
		return errors.New(s.locate(err.Error()))
	}
	contents, err := f.addBundle(cmd, s, built, options)
	if err != nil {
		return err
	}
	if err := uninterrupted(func() error { return built.Write(dir) }); err != nil {
		return err
	}
	bar.set(1, 1)
	s.advise(cmd, append(built.Warnings, contents...))
	var paths []string
	for _, format := range options.Formats {
		paths = append(paths, filepath.Join(dir, "supplement."+string(format)))
	}
	if f.isBundled {
		paths = append(paths, filepath.Join(dir, review.BundleName))
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), strings.Join(paths, "\n"))
	return err
}

// addBundle returns what went into it.
func (f *reportFlags) addBundle(cmd *cobra.Command, s supplement, built *report.Report,
	options report.Options) ([]string, error) {
	if !f.isBundled {
		return nil, nil
	}
	source := review.Source{Kind: s.kind, Study: s.study, Template: s.template, Set: s.set, Built: built, Options: options,
		ShowsCode: f.showsCode, DataDir: cmp.Or(f.data, os.Getenv("GRAUNT_DATA"), pinned.CacheFolder())}
	if cmd.Flags().Changed("bundle-inputs") {
		source.WithInputs = &f.withInputs
	}
	packed, err := review.Pack(cmd.Context(), source)
	if err == nil {
		built.Add(report.File{Name: review.BundleName, Content: packed.Content})
	}
	return packed.Notes, err
}

// advise tells the author what the document does not say.
func (s supplement) advise(cmd *cobra.Command, warnings []string) {
	if s.set.Stamp != "" && slices.Contains(catalog.Names(), s.study) {
		cmd.PrintErrf("%s: using demonstration data; `graunt data fetch %s` gets the real data\n", s.name, s.study)
	} else if s.set.Stamp != "" {
		cmd.PrintErrf("%s: using demonstration data\n", s.name)
	}
	if choice := s.set.Values["choice"]; s.study == own.Name && choice != "" {
		cmd.PrintErrf("%s: %s To choose for yourself, give --train and --period.\n", s.name, choice)
	}
	const mostAdvice = 12
	for _, advice := range s.set.Advice[:min(len(s.set.Advice), mostAdvice)] {
		cmd.PrintErrf("%s: %s\n", s.name, advice)
	}
	if more := len(s.set.Advice) - mostAdvice; more > 0 {
		cmd.PrintErrf("%s: graunt excess, with the same flags, prints %d more such notes\n", s.name, more)
	}
	for _, source := range s.set.Sources {
		if source.OtherVintage {
			cmd.PrintErrf("%s: %s is another vintage than the pinned file\n", s.name, source.Name)
		}
	}
	if places := s.set.Values[study.LaterVintage]; places != "" {
		cmd.PrintErrf("%s: the files of %s are a later vintage than the nearest that is pinned; "+
			"the tables' notes say more\n",
			s.name, places)
	}
	for _, warning := range warnings {
		cmd.PrintErrf("%s: %s\n", s.name, s.locate(warning))
	}
}
