package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/report/pdf"
)

func checkPlotName(path string) error {
	if path != "" && !slices.Contains([]string{".svg", ".pdf", ".png"}, strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("the plot's name, %s, must end in .svg, .pdf or .png", path)
	}
	return nil
}

func writePlot(path string, figure *exhibit.Figure) error {
	var content bytes.Buffer
	var err error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".pdf":
		err = pdf.WriteFigure(&content, figure)
	case ".png":
		canvas := vgimg.NewWith(vgimg.UseWH(figure.Size()), vgimg.UseDPI(200))
		figure.Draw(draw.New(canvas))
		_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&content)
	default:
		content.WriteString(figure.SVG())
	}
	if err != nil {
		return err
	}
	return safefile.Write(path, content.Bytes())
}
