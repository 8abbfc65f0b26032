package picture

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/textfile"
)

// The limits on an SVG file. Elements and segments are counted as they are drawn, so each use of one counts.
const (
	maxElements = 200_000
	maxSegments = 2_000_000
	maxDepth    = 64
	maxRules    = 1000
)

// element is one of an SVG file, or with no name a run of its text.
type element struct {
	name, text string
	line       int
	// attributes hold the declarations of style sheets and of the attribute style too.
	attributes map[string]string
	parent     *element
	children   []*element
}

const svgSpace = "http://www.w3.org/2000/svg"

// parseElements returns the root, and all elements in order. Those of an editor's own namespace are left out.
func parseElements(content []byte) (*element, []*element, error) {
	text, err := textfile.Lines(content)
	if err != nil {
		return nil, nil, err
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	decoder.Entity = xml.HTMLEntity
	top := &element{}
	var all []*element
	for open, depth := top, 0; ; {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if start, ok := token.(xml.StartElement); ok && start.Name.Space != svgSpace && start.Name.Space != "" {
			var foreign foreignText
			token, err = nil, decoder.DecodeElement(&foreign, &start)
			if open.name == "foreignObject" {
				open.text += " " + string(foreign)
			}
		}
		switch {
		case errors.Is(err, io.EOF) && len(all) > 0 && all[0].name == "svg":
			return all[0], all, nil
		case errors.Is(err, io.EOF):
			return nil, nil, errors.New("the file does not start with an svg element")
		case err != nil:
			return nil, nil, err
		case len(all) > maxElements || depth > maxDepth:
			return nil, nil, fmt.Errorf("line %d: the file has over the limit of %d elements, or of %d levels",
				line, maxElements, maxDepth)
		}
		switch t := token.(type) {
		case xml.StartElement:
			e := &element{name: t.Name.Local, line: line, attributes: map[string]string{}, parent: open}
			for _, a := range t.Attr {
				if a.Name.Space == "" || a.Name.Local == "href" {
					e.attributes[a.Name.Local] = strings.TrimSpace(a.Value)
				}
			}
			open.children = append(open.children, e)
			all = append(all, e)
			open, depth = e, depth+1
		case xml.EndElement:
			open, depth = open.parent, depth-1
		case xml.CharData:
			if slices.Contains([]string{"text", "tspan", "a", "style"}, open.name) {
				open.children = append(open.children, &element{text: string(t), line: line})
			}
		}
	}
}

// rule is one of a style sheet, for elements that match the last selector and lie within those before it.
type rule struct {
	selectors    []string
	declarations string
}

var (
	comment  = lazy.Regexp(`(?s)/\*.*?\*/`)
	ruleText = lazy.Regexp(`([^{}]+)\{([^{}]*)\}`)
	// atRule is one such as @media or @font-face, with any rules within it.
	atRule   = lazy.Regexp(`@[^{};]*(;|\{(?:[^{}]|\{[^{}]*\})*\})`)
	selector = lazy.Regexp(`[.#]?[\w*-]+|.`)
)

func (r rule) specificity() int {
	all := strings.Join(r.selectors, " ")
	return 100*strings.Count(all, "#") + 10*strings.Count(all, ".") + len(r.selectors) - strings.Count(all, "*")
}

func (e *element) matches(compound string) bool {
	for _, part := range selector.FindAllString(compound, -1) {
		class, isClass := strings.CutPrefix(part, ".")
		if isClass && slices.Contains(strings.Fields(e.attributes["class"]), class) {
			continue
		}
		if part != "*" && part != e.name && part != "#"+e.attributes["id"] {
			return false
		}
	}
	return true
}

func (r rule) appliesTo(e *element) bool {
	rest := r.selectors
	if !e.matches(rest[len(rest)-1]) {
		return false
	}
	rest = rest[:len(rest)-1]
	for e = e.parent; e != nil && len(rest) > 0; e = e.parent {
		if e.matches(rest[len(rest)-1]) {
			rest = rest[:len(rest)-1]
		}
	}
	return len(rest) == 0
}

func rulesOf(all []*element) []rule {
	var rules []rule
	for _, e := range all {
		if e.name != "style" {
			continue
		}
		var sheet strings.Builder
		for _, child := range e.children {
			sheet.WriteString(child.text)
		}
		plain := atRule.ReplaceAllString(comment.ReplaceAllString(sheet.String(), ""), "")
		for _, match := range ruleText.FindAllStringSubmatch(plain, -1) {
			for selectors := range strings.SplitSeq(match[1], ",") {
				if parts := strings.Fields(strings.ReplaceAll(selectors, ">", " ")); len(parts) > 0 {
					rules = append(rules, rule{parts, match[2]})
				}
			}
		}
	}
	slices.SortStableFunc(rules, func(a, b rule) int { return a.specificity() - b.specificity() })
	return rules
}

func applyStyles(all []*element) error {
	rules := rulesOf(all)
	if len(rules) > maxRules || len(rules)*len(all) > 25*maxElements {
		return fmt.Errorf("the file has over the limit of %d rules of style, or too many for its size", maxRules)
	}
	for _, e := range all {
		for _, r := range rules {
			if r.appliesTo(e) {
				e.declare(r.declarations)
			}
		}
		e.declare(e.attributes["style"])
	}
	return nil
}

// fontShorthand is the property font: any style and weight, the size, and the family.
var fontShorthand = lazy.Regexp(`^(.*?)([\d.]+(?:px|pt|em))\S*\s+(.*)$`)

func (e *element) declare(declarations string) {
	for declaration := range strings.SplitSeq(declarations, ";") {
		name, value, _ := strings.Cut(declaration, ":")
		name, value = strings.TrimSpace(name), strings.TrimSpace(strings.TrimSuffix(value, "!important"))
		if font := fontShorthand.FindStringSubmatch(value); name == "font" && font != nil {
			e.attributes["font-style"], e.attributes["font-weight"] = font[1], font[1]
			e.attributes["font-size"], e.attributes["font-family"] = font[2], font[3]
		} else if value != "" && (e.name != "svg" || name != "width" && name != "height") {
			e.attributes[name] = value
		}
	}
}
