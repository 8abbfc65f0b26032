package document

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/suggest"
)

// composer holds the state of one composition. An action leaves only a token
// in the Markdown, so that nothing from a user's data is ever parsed as markup.
type composer struct {
	Template
	set        *exhibit.Set
	references map[string]string

	inserts []insert
	placed  []exhibit.Exhibit
	cited   []string
	// unprinted has the references of the placed exhibits that are on no page.
	unprinted []string
	// anchors holds the text that a reference to each anchor shows.
	anchors map[string]string
}

// insert is what a token stands for: one of text, blocks, a target or the list of references.
type insert struct {
	text         Text
	blocks       []Block
	target       string
	bibliography bool
}

const tokenStart, tokenEnd = "\ue000", "\ue001"

var tokenPattern = regexp.MustCompile(tokenStart + `(\d{1,9})` + tokenEnd)

func (c *composer) token(i insert) string {
	c.inserts = append(c.inserts, i)
	return tokenStart + strconv.Itoa(len(c.inserts)-1) + tokenEnd
}

var templateNoise = regexp.MustCompile(`^template: |:\d+: executing "[^"]*" at <.*>|error calling \w+: `)

func (c *composer) execute(source string) (string, error) {
	if strings.Contains(source, tokenStart) {
		return "", c.errorNear(tokenStart, errors.New("the private character U+E000 is not allowed in a template"))
	}
	parsed, err := template.New(strings.ReplaceAll(c.Name, "%", "%%")).Funcs(refusedFunctions()).Funcs(template.FuncMap{
		"exhibit": c.exhibit, "attach": c.attach, "value": c.value, "has": c.has, "cite": c.cite,
		"ref":        func(target string) string { return c.token(insert{target: target}) },
		"references": func() string { return c.token(insert{bibliography: true}) },
		"pagebreak":  func() string { return c.token(insert{blocks: []Block{PageBreak{}}}) },
	}).Parse(source)
	var out strings.Builder
	if err == nil {
		err = (&cost{Template: parsed}).add(parsed.Root, 0)
	}
	if err == nil {
		err = parsed.Execute(&out, nil)
	}
	if err != nil {
		return "", errors.New(templateNoise.ReplaceAllString(err.Error(), ""))
	}
	return out.String(), nil
}

// plain fills a line of the front matter.
func (c *composer) plain(source string) (string, error) {
	filled, err := c.execute(source)
	if err != nil {
		_, cause, _ := strings.Cut(strings.TrimPrefix(err.Error(), c.Name+":"), ": ")
		return "", c.errorNear(source, errors.New(cause))
	}
	text, err := c.expand(filled, Span{})
	return text.String(), err
}

// family returns the exhibit with the given reference, or else its lettered
// parts: figure:S1 gives S1A, S1B and so on. A final * stands for any ending.
func (c *composer) family(reference string) []exhibit.Exhibit {
	var parts []exhibit.Exhibit
	if members, isGroup := c.set.Groups[reference]; isGroup {
		return slices.DeleteFunc(slices.Clone(c.set.Exhibits), func(e exhibit.Exhibit) bool { return !slices.Contains(members, exhibit.Reference(e)) })
	}
	prefix, isPattern := strings.CutSuffix(reference, "*")
	for _, e := range c.set.Exhibits {
		suffix, ok := strings.CutPrefix(exhibit.Reference(e), prefix)
		switch {
		case ok && suffix == "" && !isPattern:
			return []exhibit.Exhibit{e}
		case ok && (isPattern || strings.Trim(suffix, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""):
			parts = append(parts, e)
		}
	}
	return parts
}

func (c *composer) exhibit(reference string) (string, error) { return c.place(reference, true) }

// attach gives an exhibit its files, and no room on the page.
func (c *composer) attach(reference string) (string, error) { return c.place(reference, false) }

func (c *composer) place(reference string, isPrinted bool) (string, error) {
	parts := c.family(reference)
	if len(parts) == 0 {
		var known []string
		for _, e := range c.set.Exhibits {
			known = append(known, exhibit.Reference(e))
		}
		return "", fmt.Errorf("there is no exhibit %q; %s", reference, suggest.Hint(reference, known))
	}
	var blocks []Block
	for _, e := range parts {
		if slices.Contains(c.placed, e) {
			return "", fmt.Errorf("%s is placed twice; use ref to point to it", exhibit.Reference(e))
		}
		c.placed = append(c.placed, e)
		if isPrinted && !e.About().Unprinted {
			blocks = append(blocks, Placed{e})
		} else {
			c.unprinted = append(c.unprinted, exhibit.Reference(e))
		}
		if c.anchors[exhibit.Reference(e)] = exhibit.Label(e); exhibit.Label(e) == "" {
			c.anchors[exhibit.Reference(e)] = "“" + e.About().Title + "”"
		}
	}
	if len(blocks) == 0 {
		return "", nil
	}
	return "\n\n" + c.token(insert{blocks: blocks}) + "\n\n", nil
}

func (c *composer) value(name string) (string, error) {
	value, ok := c.set.Values[name]
	if !ok {
		return "", fmt.Errorf("there is no value %q; %s", name, suggest.Hint(name, slices.Collect(maps.Keys(c.set.Values))))
	}
	return c.token(insert{text: Text{{Text: value}}}), nil
}

// has reports that a value is not empty, or that an exhibit exists.
func (c *composer) has(name string) (bool, error) {
	if strings.Contains(name, ":") {
		return len(c.family(name)) > 0, nil
	}
	_, err := c.value(name)
	return c.set.Values[name] != "", err
}

func (c *composer) cite(keys ...string) (string, error) {
	text := Text{{Text: "["}}
	for i, key := range keys {
		if _, ok := c.references[key]; !ok {
			return "", fmt.Errorf("there is no reference %q; %s", key, suggest.Hint(key, slices.Collect(maps.Keys(c.references))))
		}
		if !slices.Contains(c.cited, key) {
			c.cited = append(c.cited, key)
		}
		if i > 0 {
			text = append(text, Span{Text: ",\u00a0"})
		}
		text = append(text, Span{Text: strconv.Itoa(slices.Index(c.cited, key) + 1), Target: "cite:" + key})
	}
	return c.token(insert{text: append(text, Span{Text: "]"})}), nil
}

// resolve returns the link to an exhibit, a family of exhibits or an equation.
func (c *composer) resolve(target string) (Text, error) {
	if label, ok := c.anchors[target]; ok {
		if slices.Contains(c.unprinted, target) {
			return Text{{Text: label}}, nil
		}
		return Text{{Text: strings.Replace(label, " ", "\u00a0", 1), Target: target}}, nil
	}
	parts := c.family(target)
	if len(parts) == 0 {
		return nil, c.errorNear(strconv.Quote(target), fmt.Errorf("there is nothing called %q to refer to; %s", target, suggest.Hint(target, slices.Collect(maps.Keys(c.anchors)))))
	}
	if !slices.Contains(c.placed, parts[0]) {
		return nil, c.errorNear(strconv.Quote(target), fmt.Errorf("%s is referred to but never placed", target))
	}
	_, id, _ := strings.Cut(target, ":")
	return Text{{Text: strings.Replace(parts[0].Kind().Label(id), " ", "\u00a0", 1), Target: exhibit.Reference(parts[0])}}, nil
}

// expand replaces the tokens in a piece of text, which keep its style.
func (c *composer) expand(source string, style Span) (Text, error) {
	var text Text
	add := func(span Span) {
		styled := style
		if styled.Text = span.Text; span.Target != "" {
			styled.Target = span.Target
		}
		if span.Text != "" {
			text = append(text, styled)
		}
	}
	for {
		match := tokenPattern.FindStringSubmatchIndex(source)
		if match == nil {
			add(Span{Text: source})
			return text, nil
		}
		add(Span{Text: source[:match[0]]})
		in := c.insertOf(source[match[0]:match[1]])
		if in.blocks != nil || in.bibliography {
			return nil, fmt.Errorf("%s: exhibit, references and pagebreak must each stand alone between blank lines, outside tables and code", c.Name)
		}
		if in.target != "" {
			var err error
			if in.text, err = c.resolve(in.target); err != nil {
				return nil, err
			}
		}
		for _, span := range in.text {
			add(span)
		}
		source = source[match[1]:]
	}
}

// insertOf returns what the text stands for, if it is just one token.
func (c *composer) insertOf(text string) insert {
	if match := tokenPattern.FindStringSubmatch(text); match != nil && match[0] == text {
		if i, _ := strconv.Atoi(match[1]); i < len(c.inserts) {
			return c.inserts[i]
		}
	}
	return insert{}
}
