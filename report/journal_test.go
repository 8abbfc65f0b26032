package report_test

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/image/tiff"

	"example.org/graunt/internal/testenv"
	"example.org/graunt/report"
	"example.org/graunt/report/figure"
)

const submission = `+++
format = 1
title = "Title"
running_title = "Short"
paper = "Letter"
line_numbers = true
bibliography = "own.bib"
labels = { table = "eTable 1", figure = "Supplementary Figure 1" }
authors = [
  { name = "A. Author", affiliations = ["One", "Two"], orcid = "0000-0002-1825-0097" },
  { name = "B. Author", affiliations = ["Two"], email = "b@example.org" },
]
+++

# Results

See {{ref "table:1"}}, {{ref "table:book"}} and {{ref "figure:b"}} [@c; @a; @b].

![**Groups.** With $n$.](groups.csv)

{{caption "book"}} From a workbook

![](book.xlsx)

![First](a.png) ![Second](b.png)

{{exhibit "figure:2"}} {{exhibit "table:1"}}
`

func submit(t *testing.T) func() *report.Report {
	t.Helper()
	dir := t.TempDir()
	book := excelize.NewFile()
	for i, row := range [][]any{{"Age", "Deaths"}, {nil, "Men", "Women"}, {"85+", 1200, 0.125}} {
		_ = book.SetSheetRow("Sheet1", "A"+string(rune('1'+i)), &row)
	}
	_, _ = book.MergeCell("Sheet1", "A1", "A2"), book.MergeCell("Sheet1", "B1", "C1")
	_ = book.SetCellStyle("Sheet1", "C3", "C3", testenv.Must(book.NewStyle(&excelize.Style{NumFmt: 10})))
	pixels := func(grey byte) string {
		var file bytes.Buffer
		_ = png.Encode(&file, &image.Gray{Pix: bytes.Repeat([]byte{grey}, 64), Stride: 8, Rect: image.Rect(0, 0, 8, 8)})
		return file.String()
	}
	for name, content := range map[string]string{
		"groups.csv": "Group;Code\r\n*R&D* \\input{x};007\r\n", "a.png": pixels(0), "b.png": pixels(99),
		"book.xlsx": testenv.Must(book.WriteToBuffer()).String(),
		"own.bib":   "@misc{a, title={A}} @misc{b, title={B}} @article{c, title={C}, journal={J}, doi={10.1/c}}",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	options := report.Options{
		Formats: []report.Format{report.PDF, report.HTML, report.DOCX, report.XLSX, report.TeX},
		Figures: []figure.Format{figure.PDF, figure.PNG, figure.TIFF, figure.EPS},
		DPI:     144,
	}
	return func() *report.Report {
		return testenv.Must(report.Build(report.Template{Name: "t.md", Source: submission, Folder: dir},
			sample(), options))
	}
}

func TestASubmission(t *testing.T) {
	build := submit(t)
	built := build()
	expectation{
		says: "A. Author|https://orcid.org/0000-0002-1825-0097|b@example.org|" +
			"See eTable 3, eTable 2 and Supplementary Figure 2 [1–3].|eTable 1. Groups.|*R&D* \\input{x}|007|12.50%|" +
			"Supplementary Figure 3. Drawn|C. J. doi:10.1/c",
		html: `href="https://doi.org/10.1/c"|<th colspan="2"><div>Deaths`,
		word: `w:w="12240" w:h="15840"|<w:lnNumType|>Short<|<w:gridSpan w:val="2"/>|"Caption"|"Heading1"|"landscape"`,
	}.check(t, outputsOf(t, built))
	for name, want := range map[string]string{
		"tables/groups.tex": `{*}R\&D* \textbackslash{}input\{x\} & 007 \\`,
		"tables/book.tex":   `\cmidrule(lr){2-3}`,
		"tables/book.csv":   "Age,Deaths: Men,Deaths: Women\n85+,1200,12.50%",
		"figures/2.eps":     "%%BoundingBox",
		"figures/2.pdf":     "/FontFile2",
		"manifest.json":     `"name": "groups.csv"`,
		"supplement.pdf":    "/MediaBox [0 0 612.00 792.00]",
	} {
		if content := contentOf(built, name); !strings.Contains(string(content), want) {
			t.Errorf("%s lacks %s: %.300s", name, want, content)
		}
	}
	fromPNG := testenv.Must(png.Decode(bytes.NewReader(contentOf(built, "figures/b.png"))))
	fromTIFF := testenv.Must(tiff.Decode(bytes.NewReader(contentOf(built, "figures/b.tiff"))))
	for _, pixels := range []image.Image{fromPNG, fromTIFF} {
		if red, _, _, _ := pixels.At(5, 5).RGBA(); pixels.Bounds().Dx() != 12 || red>>8 != 99 {
			t.Errorf("a picture of 6 pt has %v at 144 dpi, and the colour %v", pixels.Bounds(), pixels.At(5, 5))
		}
	}
	for range 3 {
		if !bytes.Equal(contentOf(built, "manifest.json"), contentOf(build(), "manifest.json")) {
			t.Fatal("a second build has other bytes")
		}
	}
}

func TestAWrongORCIDIsRefused(t *testing.T) {
	source := report.Template{Name: "t.md", Source: strings.Replace(submission, "0097", "0098", 1)}
	if _, err := report.Build(source, sample(), report.Options{}); err == nil ||
		!strings.Contains(err.Error(), "t.md:10: ") {
		t.Errorf("error = %v", err)
	}
}
