package document

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/suggest"
	"example.org/graunt/internal/textfile"
	"example.org/graunt/report/bibtex"
	"example.org/graunt/report/equation"
)

func (c *composer) loadBibliography() error {
	name := c.front.Bibliography
	if name == "" {
		return nil
	}
	content, err := c.readOwn(name, bibtex.MaxSize)
	if err != nil {
		return c.errorNear(name, err)
	}
	text, err := textfile.Lines(content)
	if err == nil {
		c.entries, err = bibtex.Parse(text)
	}
	return c.inBibliography(err)
}

func (c *composer) inBibliography(err error) error {
	var fault *bibtex.Error
	if errors.As(err, &fault) {
		return fmt.Errorf("%s:%d: %w", c.pathOf(c.front.Bibliography), fault.Line, fault.Cause)
	} else if err != nil {
		return fmt.Errorf("%s: %w", c.pathOf(c.front.Bibliography), err)
	}
	return nil
}

// citation is pandoc's [@a; @b], unless it is in code.
var citation = lazy.Regexp("(?s)```.*?```|`[^`\n]*`|" + `\[@[^\s\[\];,]+(?:[;,] *@[^\s\[\];,]+)*\]`)

// withCitations writes each [@key] as the action cite, in a template that names a bibliography.
func (c *composer) withCitations(source string) string {
	if c.front.Bibliography == "" {
		return source
	}
	return citation.ReplaceAllStringFunc(source, func(typed string) string {
		if typed[0] == '`' {
			return typed
		}
		action := "{{cite"
		for _, key := range strings.FieldsFunc(typed, func(r rune) bool { return strings.ContainsRune("[]@;, ", r) }) {
			action += " " + strconv.Quote(key)
		}
		return action + "}}"
	})
}

func (c *composer) cite(keys ...string) (string, error) {
	var numbers []int
	for _, key := range keys {
		_, isTyped := c.front.References[key]
		if _, isEntry := c.entries[key]; !isTyped && !isEntry {
			known := slices.AppendSeq(slices.Collect(maps.Keys(c.front.References)), maps.Keys(c.entries))
			return "", fmt.Errorf("there is no reference %q; %s", key, suggest.Hint(key, known))
		}
		if !slices.Contains(c.cited, key) {
			c.cited = append(c.cited, key)
		}
		numbers = append(numbers, slices.Index(c.cited, key)+1)
	}
	isVancouver := c.front.Bibliography != ""
	if isVancouver {
		numbers = slices.Compact(slices.Sorted(slices.Values(numbers)))
	}
	text := Text{{Text: "["}}
	for i, number := range numbers {
		followsOn := func(k int) bool {
			return isVancouver && k > 0 && k < len(numbers) && numbers[k] == numbers[k-1]+1
		}
		switch {
		case followsOn(i) && followsOn(i+1):
			continue
		case followsOn(i) && followsOn(i-1):
			text = append(text, Span{Text: "–"})
		case i > 0:
			text = append(text, Span{Text: ",\u00a0"})
		}
		text = append(text, Span{Text: strconv.Itoa(number), Target: "cite:" + c.cited[number-1]})
	}
	return c.token(insert{text: append(text, Span{Text: "]"})}), nil
}

func (v *converter) bibliography() List {
	v.hasBibliography = true
	list := List{Start: 1}
	for _, key := range v.cited {
		item := Item{Anchor: "cite:" + key}
		if typed, ok := v.front.References[key]; ok {
			item.Blocks = v.aside(typed)
		} else {
			item.Blocks = []Block{Paragraph{v.reference(v.entries[key])}}
		}
		list.Items = append(list.Items, item)
	}
	return list
}

func (v *converter) reference(e bibtex.Entry) Text {
	pieces, err := e.Vancouver()
	v.fail(v.inBibliography(err))
	var text Text
	for _, p := range pieces {
		span := Span{Text: p.Text, Italic: p.Italic, Bold: p.Bold, URL: safeURL(p.URL)}
		if p.IsMath {
			if span.Formula, err = equation.Parse(p.Text); err != nil {
				v.fail(v.inBibliography(&bibtex.Error{Line: e.Line, Cause: err}))
			}
		}
		text = append(text, span)
	}
	return text
}
