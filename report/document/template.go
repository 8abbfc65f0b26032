package document

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/settings"
)

// TemplateFormat is the version of the template format.
const TemplateFormat = 1

// Template is the source of a report.
type Template struct {
	// Name appears in errors.
	Name, Source string
}

type frontMatter struct {
	Format     int               `toml:"format"`
	Title      string            `toml:"title"`
	Subtitle   string            `toml:"subtitle"`
	References map[string]string `toml:"references"`
}

// Compose fills a template from a set. An unknown exhibit, value or reference
// is an error that names the line and suggests the right name.
func Compose(t Template, set *exhibit.Set) (*Document, error) {
	if len(t.Source) > MaxSize {
		return nil, fmt.Errorf("%s: the template is over the limit of %d MiB", t.Name, MaxSize>>20)
	}
	t.Source = strings.ReplaceAll(strings.TrimPrefix(t.Source, "\ufeff"), "\r\n", "\n")
	front, body, err := t.split()
	if err != nil {
		return nil, err
	}
	c := &composer{Template: t, set: set, references: front.References, anchors: map[string]string{}}
	doc := &Document{Stamp: set.Stamp}
	if doc.Title, err = c.plain(front.Title); err != nil {
		return nil, err
	}
	if doc.Subtitle, err = c.plain(front.Subtitle); err != nil {
		return nil, err
	}
	markdown, err := c.execute(body)
	if err != nil {
		return nil, err
	}
	blocks, err := c.convert(markdown)
	if err != nil {
		return nil, err
	}
	doc.Body, doc.Exhibits = blocks, c.placed
	for i, block := range blocks {
		if _, isHeading := block.(Heading); isHeading {
			doc.Front, doc.Body = blocks[:i], blocks[i:]
			break
		}
	}
	return doc, nil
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
	return front, strings.Repeat("\n", strings.Count(head, "\n")+2) + body, nil
}

func (t Template) errorAt(line int, err error) error {
	return fmt.Errorf("%s:%d: %w", t.Name, line, err)
}

// errorNear reports an error at the first line that holds the given text.
func (t Template) errorNear(text string, err error) error {
	firstLine, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	before, _, found := strings.Cut(t.Source, firstLine)
	if !found {
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	return t.errorAt(strings.Count(before, "\n")+1, err)
}
