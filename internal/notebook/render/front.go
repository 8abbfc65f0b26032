package render

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/notebook/ipynb"
	"example.org/graunt/report/document"
)

var (
	// heading also matches a block of code, so that a # in one is passed over.
	heading      = lazy.Regexp("(?ms)^```.*?^```|^#{1,6} ")
	firstHeading = lazy.Regexp(`^\s*# +(.*)`)
	formatKey    = lazy.Regexp(`(?m)^\s*format\s*=`)
	yamlHead     = lazy.Regexp(`(?s)^---\s*\n\w+:.*\n---`)
)

// start writes the front matter, and takes it from the cells. Without one, a first heading is the title.
// It returns what raises the other headings, if that left none at the top level.
func (r *renderer) start(path string, cells []*ipynb.Cell) (raise func(string) string, err error) {
	first := &ipynb.Cell{}
	if i := slices.IndexFunc(cells, func(c *ipynb.Cell) bool { return !c.IsCode() }); i >= 0 {
		first = cells[i]
	}
	source := strings.TrimSpace(strings.ReplaceAll(first.Source, "\r\n", "\n"))
	version := fmt.Sprintf("format = %d", document.TemplateFormat)
	if rest, isOpen := strings.CutPrefix(source, "+++\n"); isOpen {
		head, body, isClosed := strings.Cut(rest, "\n+++")
		if !isClosed {
			return nil, errors.New("the front matter has no closing +++")
		}
		r.write("+++\n" + head + "\n+++")
		if !formatKey.MatchString(head) {
			r.lines, r.origins = slices.Insert(r.lines, 1, version), slices.Insert(r.origins, 1, r.cell)
		}
		first.Source = body
	} else if yamlHead.MatchString(source) {
		return nil, errors.New(`the front matter is TOML between lines of +++, as in title = "…", and not YAML`)
	} else {
		title := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if match := firstHeading.FindStringSubmatch(source); match != nil && first.Type == "markdown" {
			title, first.Source = strings.TrimSpace(match[1]), source[len(match[0]):]
		}
		key, _ := toml.Marshal(map[string]string{"title": title}) // any text has a form
		r.add("+++\n" + version + "\n" + string(key) + "+++")
	}
	hasTopLevel := slices.ContainsFunc(cells, func(c *ipynb.Cell) bool {
		return c.Type == "markdown" && slices.Contains(heading.FindAllString(c.Source, -1), "# ")
	})
	return func(text string) string {
		return heading.ReplaceAllStringFunc(text, func(match string) string {
			if hasTopLevel {
				return match
			}
			return strings.TrimPrefix(match, "#")
		})
	}, nil
}
