package report_test

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	stdhtml "html"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/internal/testenv"
	"example.org/graunt/report"
	"example.org/graunt/report/figure"
)

var threeFormats = report.Options{Formats: []report.Format{report.PDF, report.HTML, report.DOCX}, DPI: 72}

// outputs has a report's text in each format, and the markup of two.
type outputs struct {
	texts      map[string]string
	html, word string
}

var (
	unprinted = regexp.MustCompile(`(?s)<style>.*?</style>|<w:instrText.*?</w:instrText>`)
	tag       = regexp.MustCompile(`<[^>]*>`)
	blank     = regexp.MustCompile(`[\s\x{a0}\x{200b}\x{2009}]+`)
)

func contentOf(r *report.Report, name string) []byte {
	content, _ := r.File(name)
	return content
}

// wordParts returns the parts with text, once all are known to be well-formed.
func wordParts(t *testing.T, r *report.Report) string {
	t.Helper()
	content := contentOf(r, "supplement.docx")
	archive := testenv.Must(zip.NewReader(bytes.NewReader(content), int64(len(content))))
	for _, f := range archive.File {
		decoder := xml.NewDecoder(testenv.Must(f.Open()))
		for err := error(nil); !strings.HasSuffix(f.Name, ".png") && !errors.Is(err, io.EOF); {
			if _, err = decoder.Token(); err != nil && !errors.Is(err, io.EOF) {
				t.Fatalf("%s: %v", f.Name, err)
			}
		}
	}
	var parts []byte
	for _, name := range []string{"document.xml", "footnotes.xml", "header.xml", "_rels/document.xml.rels"} {
		parts = append(parts, testenv.Must(fs.ReadFile(archive, "word/"+name))...)
	}
	return string(parts)
}

func outputsOf(t *testing.T, r *report.Report) outputs {
	t.Helper()
	o := outputs{html: string(contentOf(r, "supplement.html")), word: wordParts(t, r)}
	textOf := func(markup string) string {
		return stdhtml.UnescapeString(tag.ReplaceAllString(unprinted.ReplaceAllString(markup, ""), ""))
	}
	o.texts = map[string]string{"PDF": strings.Join(pagesOf(t, r), ""), "HTML": textOf(o.html), "docx": textOf(o.word)}
	return o
}

// expectation lists, between bars, what every format says or none does, and what two have in their markup.
type expectation struct {
	says, lacks, html, word string
}

func (e expectation) check(t *testing.T, o outputs) {
	t.Helper()
	each := func(list string) []string { return strings.FieldsFunc(list, func(r rune) bool { return r == '|' }) }
	for format, text := range o.texts {
		text = blank.ReplaceAllString(text, "")
		for _, want := range each(e.says) {
			if !strings.Contains(text, blank.ReplaceAllString(want, "")) {
				t.Errorf("the %s lacks %q: %.600s", format, want, text)
			}
		}
		for _, unwanted := range each(e.lacks + "|□|\ufffd") {
			if strings.Contains(text, unwanted) {
				t.Errorf("the %s has %q", format, unwanted)
			}
		}
	}
	for markup, list := range map[string]string{o.html: e.html, o.word: e.word} {
		for _, want := range each(list) {
			if !strings.Contains(markup, want) {
				t.Errorf("the markup lacks %q", want)
			}
		}
	}
}

var cases = map[string]expectation{
	"tall-row": {says: "term1[|term322[|term340[Title/Abstract] LASTWORD", word: "<w:tblHeader/>"},
	"dollars":  {says: "income (US$) and spending (US$) are|from 35$ to 40$ in", html: "<strong>35$</strong>"},
	"cell-markup": {says: "μ|Eurostat", lacks: `\hat`,
		html: `<a href="https://example.org/deaths">|<strong>Total|<em>Lancet`,
		word: `<m:acc>|Target="https://example.org/deaths"|<w:i/>`},
	"equation-root":     {says: "3|x", lacks: "[|]|~", html: "<title>³√x|<title>a b", word: "<m:deg><m:r>"},
	"equation-brackets": {says: "Y|μ", lacks: `\|_|^|(`, word: "<m:oMathPara>|<m:sSub>"},
	"footnotes": {says: "registration.|Scotland counts by date of death.|https://example.org/deaths", lacks: "^",
		html: `<sup><a href="#note:2">2<|id="note:2"`, word: `<w:footnoteReference w:id="2"/>|<w:footnote w:id="2">`},
	"html-tags": {says: "2.5|(10.1 to 14.5)", lacks: "<", html: "<sub>2.5</sub>|<sup>5</sup>|<br>",
		word: `"subscript"|"superscript"|<w:br/>`},
	"heading-math":     {says: "The estimate|β", lacks: `\|beta`},
	"equation-aligned": {says: "b + c|d = e", lacks: `&|\`, word: "</m:mr><m:mr>"},
	"equation-cases":   {says: "if t < 2020|otherwise", lacks: `&|\`, word: `<m:begChr m:val="{"/>`},
	"equation-commands": {says: "a ∈ A|𝔼[Y]|𝒩(0,1)|β|⊤|Pr(A)|a ∝ b|lim|a → b|95% CI", lacks: `\`,
		word: `"noBar"|<m:nary>|<m:limLow>`},
	"superscript-minus": {says: "10⁻⁵|Rₜ|COVID‑19"},
	"windows-1252":      {says: "Türkiye, 2015–19"},
	"code-tab":          {says: "return", html: "\treturn", word: "<w:tab/>"},
	"image": {says: "Figure 3. Which countries were included",
		html: `stroke="#000000"`, word: "<w:drawing>"},
	"cjk": {says: "(厚生労働省)"},
}

func TestDocumentsThatGoWrong(t *testing.T) {
	dir := testenv.Data(t, "../cases/documents")
	for _, path := range testenv.Must(filepath.Glob(filepath.Join(dir, "[a-z]*.md"))) {
		name := strings.TrimSuffix(filepath.Base(path), ".md")
		t.Run(name, func(t *testing.T) {
			want, isKnown := cases[name]
			if !isKnown {
				t.Skip("nothing is expected of it yet")
			}
			source := template(string(testenv.Must(os.ReadFile(path))))
			source.Folder = dir
			if name == "cjk" {
				font := testenv.File(t, "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf")
				source.Folder = filepath.Dir(font)
				source.Source = strings.Replace(source.Source, "title", "font = '"+filepath.Base(font)+"'\ntitle", 1)
			}
			built := testenv.Must(report.Build(source, sample(), threeFormats))
			o := outputsOf(t, built)
			want.check(t, o)
			if len(built.Warnings) > 0 {
				t.Errorf("warnings: %q", built.Warnings)
			}
			indents := regexp.MustCompile(`(?m)^(.*)if ok.*\n(.*)return`).FindStringSubmatch(o.texts["PDF"])
			if name == "code-tab" && len([]rune(indents[2])) < len([]rune(indents[1]))+3 {
				t.Errorf("the PDF has no indent: %q", indents)
			}
		})
	}
}

func TestMoreOfTheSameKinds(t *testing.T) {
	for body, want := range map[string]expectation{
		"It costs $5 or 10$, in $ or US$; data$deaths and data$pop; $HOME/$USER": {
			says: "$5 or 10$, in $ or US$; data$deaths and data$pop; $HOME/$USER"},
		"CO$_2$, 2$\\times$3, the $n$th, $a +\nb$ and $x^{{10}}$":  {lacks: "$", html: "x¹⁰"},
		`See \[1\] and \(the rest of it\).`:                        {says: "See [1] and (the rest of it)."},
		"<!-- hidden --> Shown *too*\n\n<pre>\nkept\n</pre> also":  {says: "Shown too|</pre> also", lacks: "hidden"},
		"<sup>a</sup> Starts a line, and <sub>never ends <b>x</b>": {says: "<sub>never ends <b>x</b>", lacks: "<sup>"},
		"Text.\n\n[^lost]: Without a mark.":                        {says: "Without a mark."},
		"A[^a] B[^a]\n\n[^a]: Once\n\n    1. with $x$":             {says: "Once|with", word: `"FootnoteText"`},
	} {
		want.check(t, outputsOf(t, testenv.Must(report.Build(template(body), sample(), threeFormats))))
	}
}

func TestWhatCannotBeSetIsRefusedWithItsLine(t *testing.T) {
	dir := filepath.Dir(testenv.WriteFile(t, "broken.png", "\x89PNG"))
	if err := os.Symlink(testenv.WriteFile(t, "secret.csv", "a\n1"), filepath.Join(dir, "link.csv")); err != nil {
		t.Fatal(err)
	}
	for body, want := range map[string]string{
		"| a |\n|---|\n| b | lost |":                              "t.md:9: this row has more cells",
		"$$\n\\begin{aligned}\na \\\\\n\\foo\n\\end{aligned}\n$$": `t.md:10: \foo is not a known command`,
		"![x](../outside.png)":                                    "t.md:7: ../outside.png is outside",
		"![x](https://example.org/a.png)":                         "is outside",
		"![x](link.csv)":                                          "t.md:7: link.csv cannot be read from within",
		"![x](broken.png)":                                        "broken.png: the picture is damaged",
		"![x](brokn.png)":                                         `did you mean "broken.png"`,
		"A[^a]\n\n[^a]: B[^b]\n\n[^b]: C":                         "t.md:9: a footnote cannot hold a footnote",
		"{{caption}} Of nothing":                                  "t.md:7: a caption must stand before",
		"<!-- open\n\nLost":                                       "t.md:7: this comment has no closing",
		"\x8c\xfa\x90\xb6\x98\x4a":                                "line 7 is in an encoding other than",
	} {
		source := template(body)
		source.Folder = dir
		if _, err := report.Build(source, sample(), report.Options{}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %s", body, err, want)
		}
	}
}

func TestReferencesAndDrawingsThatGoWrong(t *testing.T) {
	dir := testenv.Data(t, "../cases/documents-2")
	options := report.Options{Formats: append(threeFormats.Formats, report.XLSX), DPI: 72,
		Figures: []figure.Format{figure.EPS}, Date: time.Date(2001, 2, 3, 0, 0, 0, 0, time.UTC)}
	build := func(file string) (*report.Report, error) {
		source := template("![A title](" + file + ")")
		content := string(testenv.Must(os.ReadFile(filepath.Join(dir, file))))
		switch filepath.Ext(file) {
		case ".bib":
			source = template(map[bool]string{true: "[@key; @other]", false: "[@key]"}[strings.Contains(content, "{other")])
			source.Source = strings.Replace(source.Source, "title", "bibliography = '"+file+"'\ntitle", 1)
		case ".md":
			source = template(content)
		}
		source.Folder = dir
		return report.Build(source, sample(), options)
	}
	built := map[string]*report.Report{}
	for file, want := range map[string]expectation{
		"masked.xlsx":          {says: "951|120|436|278|<5"},
		"thousands.xlsx":       {says: "1,204|2,310"},
		"hidden-rows.xlsx":     {says: "North|South", lacks: "Draft"},
		"names-extended.bib":   {says: "van Alpha B, Epsilon GD, Zeta E."},
		"accents-stacked.bib":  {says: "Alphễn B, Gammắ D, Zộta E.|Việt Nam"},
		"names-and.bib":        {says: "Alpha K, Beta G."},
		"underscore.bib":       {says: "000000-0_7", html: `000000-0_7"`},
		"subtitle.bib":         {says: "Winter deaths: Ten cities. In: Mortality: Sources and methods."},
		"edition.bib":          {says: "2nd ed. Example|11th ed. Example"},
		"field-with-space.bib": {says: "Deaths by month|Causes of death", lacks: "funding"},
		"captions.md":          {says: "Where the counts", word: `> SEQ Table \* ARABIC|> REF _Ref`},
		"baseline-shift.svg":   {}, "dash-zero.svg": {}, "over-image.svg": {}, "wide.csv": {},
	} {
		built[file] = testenv.Must(build(file))
		t.Run(file, func(t *testing.T) { want.check(t, outputsOf(t, built[file])) })
	}
	text := func(file, name string) string { return string(contentOf(built[file], name)) }
	heights := map[string]bool{}
	for _, y := range regexp.MustCompile(`<text[^>]* y="([\d.]+)"`).FindAllStringSubmatch(
		text("baseline-shift.svg", "figures/baseline-shift.svg"), -1) {
		heights[y[1]] = true
	}
	book := testenv.Must(excelize.OpenReader(strings.NewReader(text("thousands.xlsx", "supplement.xlsx"))))
	_, errLabel := build("drawio.svg")
	for what, holds := range map[string]bool{
		"each shifted run has its own height": len(heights) == 8,
		"a masked count stays masked":         strings.Contains(text("masked.xlsx", "tables/masked.csv"), "<5"),
		"thousands are numbers":               !strings.Contains(text("thousands.xlsx", "tables/thousands.csv"), `"`),
		"the line is solid": !strings.Contains(text("dash-zero.svg", "figures/dash-zero.svg"),
			"dasharray"),
		"the image shows through": strings.Count(text("over-image.svg", "figures/over-image.eps"),
			"colorimage") > 1,
		"Word's table is split":     strings.Count(wordParts(t, built["wide.csv"]), "<w:tbl>") > 1,
		"a cut label is refused":    errLabel != nil && strings.Contains(errLabel.Error(), "1,204"),
		"the workbook has the date": strings.HasPrefix(testenv.Must(book.GetDocProps()).Created, "2001-02-03"),
		"the page has the date":     strings.Contains(text("wide.csv", "supplement.html"), "2001-02-03"),
	} {
		if !holds {
			t.Errorf("it is not so that %s", what)
		}
	}
}

func TestATextTooLongForAWorkbookGetsAWarning(t *testing.T) {
	source := template("![A title](long.csv)")
	source.Folder = filepath.Dir(testenv.WriteFile(t, "long.csv", "a,b\n1,"+strings.Repeat("word ", 7000)))
	built := testenv.Must(report.Build(source, sample(), report.Options{Formats: []report.Format{report.XLSX}}))
	if len(built.Warnings) != 1 || !strings.Contains(built.Warnings[0], "B2 of the sheet long is cut") {
		t.Error(built.Warnings)
	}
}
