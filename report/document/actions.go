package document

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/suggest"
	"example.org/graunt/report/bibtex"
)

// composer holds the state of one composition. An action leaves only a token
// in the Markdown, so that nothing from a user's data is ever parsed as markup.
type composer struct {
	Template
	set     *exhibit.Set
	front   frontMatter
	entries map[string]bibtex.Entry

	inserts          []insert
	placed, declared []exhibit.Exhibit
	dresses          map[exhibit.Exhibit]*dress
	cited            []string
	anchors          map[string]anchor
	// isDraft is set while the anchors are still being found.
	isDraft  bool
	sources  []exhibit.Source
	warnings []string
}

// anchor is the text of a reference, and where it leads if it is a link.
type anchor struct {
	label, target string
}

// name makes an anchor known, unless its name is empty or taken.
func (c *composer) name(name string, a anchor) {
	if _, isTaken := c.anchors[name]; name != "" && !isTaken {
		c.anchors[name] = a
	}
}

// insert is what a token stands for: one of text, blocks, a target, the list of references, or the start of a caption.
type insert struct {
	text         Text
	blocks       []Block
	target       string
	bibliography bool
	// caption has the id that was given, which may be empty.
	caption *string
}

const tokenStart, tokenEnd = "\ue000", "\ue001"

var tokenPattern = lazy.Regexp(tokenStart + `(\d{1,9})` + tokenEnd)

func (c *composer) token(i insert) string {
	c.inserts = append(c.inserts, i)
	return tokenStart + strconv.Itoa(len(c.inserts)-1) + tokenEnd
}

// doubledBraces are TeX's, as in x^{{10}}. As an action they would lose their braces.
var doubledBraces = lazy.Regexp(`\{\{[-+.\d]+\}\}`)

var templateNoise = lazy.Regexp(`^template: |:\d+: executing "[^"]*" at <.*>|error calling \w+: `)

func (c *composer) execute(source string) (string, error) {
	if strings.Contains(source, tokenStart) {
		return "", c.errorNear(tokenStart, errors.New("the private character U+E000 is not allowed in a template"))
	}
	parsed, err := template.New(strings.ReplaceAll(c.Name, "%", "%%")).Funcs(refusedFunctions()).Funcs(template.FuncMap{
		"exhibit": c.exhibit, "attach": c.attach, "value": c.value, "has": c.has, "cite": c.cite,
		"cell": c.cell, "estimate": c.estimate, "assumes": c.assumes,
		"ref":        func(target string) string { return c.token(insert{target: target}) },
		"references": func() string { return c.token(insert{bibliography: true}) },
		"caption":    c.caption,
		"pagebreak":  func() string { return c.token(insert{blocks: []Block{PageBreak{}}}) },
	}).Parse(doubledBraces.ReplaceAllString(source, `{{"$0"}}`))
	var out strings.Builder
	if err == nil {
		err = (&cost{Template: parsed}).add(parsed.Root, 0)
	}
	if err == nil {
		err = parsed.Execute(&out, nil)
	}
	if err != nil {
		message := templateNoise.ReplaceAllString(err.Error(), "")
		if strings.HasSuffix(message, "not defined") || strings.Contains(message, `unexpected "\\"`) {
			message += "; {{ starts an action, so in a formula write { {"
		}
		return "", errors.New(message)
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

// known is family, with an error if there is none.
func (c *composer) known(reference string) ([]exhibit.Exhibit, error) {
	if parts := c.family(reference); len(parts) > 0 {
		return parts, nil
	}
	var known []string
	for _, e := range c.set.Exhibits {
		known = append(known, exhibit.Reference(e))
	}
	return nil, fmt.Errorf("there is no exhibit %q; %s", reference, suggest.Hint(reference, known))
}

func (c *composer) place(reference string, isPrinted bool) (string, error) {
	parts, err := c.known(reference)
	if _, isGroup := c.set.Groups[reference]; err != nil && !isGroup {
		return "", err
	} else if err != nil && isPrinted {
		absent := fmt.Errorf("these data and choices give no %s, so it is left out", reference)
		c.warnings = append(c.warnings, c.errorNear(strconv.Quote(reference), absent).Error())
	}
	var blocks []Block
	for _, e := range parts {
		if slices.Contains(c.placed, e) {
			return "", fmt.Errorf("%s is placed twice; use ref to point to it", exhibit.Reference(e))
		}
		c.placed = append(c.placed, e)
		c.dresses[e] = dressOf(e)
		c.dresses[e].isAttached = !isPrinted
		if isPrinted && !e.About().Unprinted {
			blocks = append(blocks, Placed{e, c.dresses[e]})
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

// caption starts a paragraph that is the title and caption of what follows it.
func (c *composer) caption(id ...string) string {
	given := strings.Join(id, "-")
	return "\n\n" + c.token(insert{caption: &given}) + " "
}

func link(a anchor) Span {
	return Span{Text: strings.Replace(a.label, " ", "\u00a0", 1), Target: a.target}
}

// resolve returns the link to an exhibit, a family of exhibits or an equation.
func (c *composer) resolve(target string) (Text, error) {
	if a, ok := c.anchors[target]; ok && a.target == "" {
		return Literal(a.label), nil
	} else if ok || c.isDraft {
		return Text{link(a)}, nil
	}
	parts := c.family(target)
	if len(parts) == 0 {
		hint := suggest.Hint(target, slices.Collect(maps.Keys(c.anchors)))
		return nil, c.errorNear(strconv.Quote(target),
			fmt.Errorf("there is nothing called %q to refer to; %s", target, hint))
	}
	if !slices.Contains(c.placed, parts[0]) {
		return nil, c.errorNear(strconv.Quote(target), fmt.Errorf("%s is referred to but never placed", target))
	}
	kind := parts[0].Kind()
	first := c.anchors[exhibit.Reference(parts[0])]
	last := c.anchors[exhibit.Reference(parts[len(parts)-1])]
	_, id, _ := strings.Cut(target, ":")
	switch {
	case numberedID.MatchString(id) && c.front.Labels.of(kind) == "":
		return Text{link(anchor{kind.Label(id), first.target})}, nil
	case len(parts) == 1 || last.label == "":
		return Text{link(first)}, nil
	}
	return Text{link(first), {Text: " to "}, link(last)}, nil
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
		match := tokenPattern().FindStringSubmatchIndex(source)
		if match == nil {
			add(Span{Text: source})
			return text, nil
		}
		add(Span{Text: source[:match[0]]})
		in := c.insertOf(source[match[0]:match[1]])
		if in.blocks != nil || in.bibliography || in.caption != nil {
			return nil, c.errorNear(source, errors.New("exhibit, references, caption and pagebreak "+
				"must each stand alone between blank lines, outside tables and code"))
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
