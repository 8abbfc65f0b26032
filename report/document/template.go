package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/unicode/norm"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/settings"
	"example.org/graunt/internal/textfile"
)

// TemplateFormat is the version of the template format.
const TemplateFormat = 1

// Template is the source of a report.
type Template struct {
	// Name appears in errors.
	Name, Source string
	// Folder holds the pictures, tables, font and bibliography that it names. Nothing outside it is read.
	Folder string
	// NumbersAll gives the next free number to each exhibit whose id is a word, as to an author's own.
	NumbersAll bool
}

// Compose fills a template from a set. An unknown exhibit, value or reference
// is an error that names the line and suggests the right name.
func Compose(t Template, set *exhibit.Set) (*Document, error) {
	if len(t.Source) > MaxSize {
		return nil, fmt.Errorf("%s: the template is over the limit of %d MiB", t.Name, MaxSize>>20)
	}
	text, err := textfile.Lines([]byte(t.Source))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	t.Source = norm.NFC.String(text)
	front, body, err := t.split()
	if err != nil {
		return nil, err
	}
	c := &composer{Template: t, set: set, front: front}
	c.anchors, c.dresses = map[string]anchor{}, map[exhibit.Exhibit]*dress{}
	if err := c.declare(); err != nil {
		return nil, err
	}
	doc, err := c.titlePage()
	if err != nil {
		return nil, err
	}
	markdown, err := c.execute(c.withCitations(body))
	if err != nil {
		return nil, err
	}
	blocks, err := c.convert(markdown)
	if err != nil {
		return nil, err
	}
	doc.Body, doc.Exhibits, doc.dresses = blocks, c.placed, c.dresses
	doc.Sources, doc.Warnings = c.sources, c.warnings
	for i, block := range blocks {
		if _, isHeading := block.(Heading); isHeading {
			doc.Front, doc.Body = blocks[:i], blocks[i:]
			break
		}
	}
	return doc, nil
}

func (c *composer) titlePage() (*Document, error) {
	f := c.front
	doc := &Document{Stamp: c.set.Stamp, Authors: f.Authors, Paper: f.Paper, HasLineNumbers: f.LineNumbers}
	var errFont, errTitle, errSubtitle, errRunning error
	errBibliography := c.loadBibliography()
	doc.fallback, errFont = c.loadFont()
	doc.Title, errTitle = c.plain(f.Title)
	doc.Subtitle, errSubtitle = c.plain(f.Subtitle)
	doc.RunningTitle, errRunning = c.plain(f.RunningTitle)
	return doc, cmp.Or(errBibliography, errFont, errTitle, errSubtitle, errRunning)
}

// split returns the body with blank lines in place of the front matter, so that line numbers hold.
func (t Template) split() (frontMatter, string, error) {
	var front frontMatter
	rest, opened := strings.CutPrefix(t.Source, "+++\n")
	head, body, closed := strings.Cut(rest, "\n+++")
	if !opened || !closed {
		return front, "", t.errorAt(1, fmt.Errorf("a template starts with a block between two lines of +++ that gives format = %d and a title", TemplateFormat))
	}
	// A later format may have keys that this one lacks, so its version is looked at first.
	if toml.Unmarshal([]byte(head), &front) == nil && front.Format != TemplateFormat {
		return front, "", t.errorAt(2, fmt.Errorf("this Graunt reads templates with format = %d, and this one has %d", TemplateFormat, front.Format))
	}
	if err := settings.Decode(t.Name, "\n"+head, &front); err != nil {
		return front, "", err
	}
	if front.Title == "" {
		return front, "", t.errorAt(2, errors.New("the template has no title"))
	}
	if culprit, err := front.settle(); err != nil {
		return front, "", t.errorNear(culprit, err)
	}
	return front, strings.Repeat("\n", strings.Count(head, "\n")+2) + body, nil
}

func (t Template) errorAt(line int, err error) error {
	return fmt.Errorf("%s:%d: %w", t.Name, line, err)
}

// lineOf returns the first line that holds a text, or 0. If actions
// have changed the text, its longest piece stands for it.
func (t Template) lineOf(text string) int {
	text = strings.TrimSpace(text)
	at := strings.Index(t.Source, text)
	if at < 0 {
		pieces := strings.Split(tokenPattern.ReplaceAllString(text, "\n"), "\n")
		longest := slices.MaxFunc(pieces, func(a, b string) int { return len(a) - len(b) })
		at = strings.Index(t.Source, strings.TrimSpace(longest))
	}
	if at < 0 {
		return 0
	}
	return strings.Count(t.Source[:at], "\n") + 1
}

// errorNear reports an error at the first line that holds the given text.
func (t Template) errorNear(text string, err error) error {
	if line := t.lineOf(text); line > 0 {
		return t.errorAt(line, err)
	}
	return fmt.Errorf("%s: %w", t.Name, err)
}
