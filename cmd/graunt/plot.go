package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/figure"
)

// plotFlags say where and how a command draws its result.
type plotFlags struct {
	path, font string
	dpi        int
}

func (f *plotFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.path, "plot", "", "draw the result into this `file`: .svg, .pdf, .png, .tiff or .eps")
	flags.StringVar(&f.font, "font", "", "a font `file` for the plot's characters that Graunt's fonts lack")
	flags.IntVar(&f.dpi, "dpi", 200, "the `resolution` of a plot in .png or .tiff")
}

func (f *plotFlags) isWanted() bool { return f.path != "" }

func (f *plotFlags) format() (figure.Format, error) {
	format, err := figure.ParseFormat(strings.TrimPrefix(filepath.Ext(f.path), "."))
	if err != nil {
		return "", fmt.Errorf("the plot's name, %s, must end in .svg, .pdf, .png, .tiff or .eps", f.path)
	}
	return format, nil
}

// validate takes the paths of the files that the command reads.
func (f *plotFlags) validate(inputs ...string) error {
	for _, input := range append(inputs, f.font) {
		if safefile.IsSame(f.path, input) {
			return fmt.Errorf("the plot would replace %s, which is an input; give --plot another name", input)
		}
	}
	if _, err := f.format(); f.isWanted() && err != nil {
		return err
	}
	return figure.CheckDPI(f.dpi)
}

func (f *plotFlags) write(cmd *cobra.Command, drawn *exhibit.Figure) error {
	format, err := f.format()
	if err != nil {
		return err
	}
	writer := figure.Writer{Letters: &vector.Letters{}, DPI: f.dpi}
	if f.font != "" {
		content, err := safefile.Read(f.font, typeface.MaxFontSize)
		if err != nil {
			return err
		}
		if writer.Letters.Fallback, err = typeface.ParseFont(content); err != nil {
			return fmt.Errorf("%s: %w", f.font, err)
		}
	}
	content, err := writer.File(drawn, format, exhibit.Heading(drawn))
	if err != nil {
		return err
	}
	printNotes(cmd, writer.Letters.Warnings("name a font that has them with --font FILE"))
	return uninterrupted(func() error { return safefile.Write(f.path, content) })
}
