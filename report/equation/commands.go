package equation

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/suggest"
)

// structures are the commands that [parser.structure] knows.
var structures = strings.Fields(`frac dfrac tfrac cfrac binom dbinom tbinom sqrt left middle begin operatorname mathop
	mathrel mathbin overset underset stackrel overbrace underbrace xrightarrow substack not pmod hspace`)

func (p *parser) command(name string) Node {
	if node, ok := commands[name]; ok {
		if a, isAtom := node.(atom); isAtom {
			return p.alphabet.applyTo(a)
		}
		return node
	}
	if kind, ok := accents[name]; ok {
		return accented{p.primary(), kind}
	}
	if style, ok := textCommands[name]; ok {
		return p.text(name, style)
	}
	if letters, ok := alphabets[name]; ok {
		return p.inAlphabet(&letters)
	}
	if size, ok := sizes[name]; ok {
		return resized{p.row(), size}
	}
	if match := bigName.FindStringSubmatch(name); match != nil {
		return p.bracket(bracketReaches[match[1]], match[2])
	}
	return p.structure(name)
}

var (
	bigName = lazy.Regexp(`^([Bb]igg?)([lrm]?)$`)
	// lineSpace is the optional argument of \\, which asks for more room than the lines get anyway.
	lineSpace = lazy.Regexp(`^\[-?[\d.]+ ?(pt|mm|cm|em|ex)\]`)
	plainWord = lazy.Regexp(`^\s*\{(\pL[\pL\d .-]*)\}`)
	length    = lazy.Regexp(`^(-?[\d.]+) ?(pt|mm|cm|em|ex)$`)
	emsIn     = map[string]float64{"pt": 0.1, "mm": 0.285, "cm": 2.85, "em": 1, "ex": 0.43}
)

func (p *parser) structure(name string) Node {
	switch name {
	case "frac", "dfrac", "tfrac", "cfrac":
		return inSizeOf(name, fraction{over: p.primary(), under: p.primary()})
	case "binom", "dbinom", "tbinom":
		return inSizeOf(name, fenced{"(", ")", fraction{p.primary(), p.primary(), true}})
	case "sqrt":
		var index Node
		if p.eat("[") {
			index = p.rowUpTo("]", "a [ is never closed")
		}
		return root{p.primary(), index}
	case "left":
		return p.fenced()
	case "middle":
		return bracket{shape: p.delimiter(), class: relation}
	case "begin":
		return p.environment()
	case "operatorname":
		where := beside
		if p.eat("*") {
			where = aroundInDisplay
		}
		return operator{p.inAlphabet(&alphabet{}), function, where}
	case "mathop":
		return operator{p.primary(), function, aroundInDisplay}
	case "mathrel":
		return operator{p.primary(), relation, beside}
	case "mathbin":
		return operator{p.primary(), binary, beside}
	case "overset", "stackrel":
		above := p.primary()
		return scripts{base: stackedOn(p.primary()), sup: above}
	case "underset":
		below := p.primary()
		return scripts{base: stackedOn(p.primary()), sub: below}
	case "overbrace":
		return stackedOn(accented{p.primary(), overbrace})
	case "underbrace":
		return stackedOn(accented{p.primary(), underbrace})
	case "xrightarrow":
		s := scripts{base: stackedOn(commands["longrightarrow"])}
		if p.eat("[") {
			s.sub = p.rowUpTo("]", "a [ is never closed")
		}
		s.sup = p.primary()
		return s
	case "substack":
		return p.substack()
	case "not":
		return p.negated()
	case "pmod":
		return row{space(0.5), character('('), atom{text: "mod", class: function}, p.primary(), character(')')}
	case "hspace":
		return p.space()
	}
	p.fail(errUnknown(name))
	return row{}
}

func inSizeOf(command string, n Node) Node {
	switch command[0] {
	case 'd', 'c':
		return resized{n, displaySize}
	case 't':
		return resized{n, textSize}
	}
	return n
}

// stackedOn returns a base whose scripts go above and below it, and that is spaced as before.
func stackedOn(base Node) Node {
	if group, ok := base.(row); ok && len(group) == 1 {
		base = group[0]
	}
	return operator{base, classOf(base), around}
}

// remedies are for commands that TeX has and this package lacks, where a like name would mislead.
var remedies = map[string]string{
	"over": `write \frac{a}{b}`, "choose": `write \binom{n}{k}`, "rm": `write \mathrm{…}`, "bf": `write \mathbf{…}`,
	"it": `write \mathit{…}`, "cal": `write \mathcal{…}`,
	"tag":   `equations are numbered in order; name one with \label`,
	"eqref": `refer to an equation with {{ref "eq:NAME"}}`, "ref": `refer to an equation with {{ref "eq:NAME"}}`,
	"newcommand": "write the formula out", "def": "write the formula out", "hline": "an array has no rules",
	"argmax": `write \operatorname*{arg\,max}`, "argmin": `write \operatorname*{arg\,min}`,
}

// errUnknown suggests another name only for a slip in a long one: short names that are alike mean other things.
func errUnknown(name string) error {
	if remedy, ok := remedies[name]; ok {
		return fmt.Errorf(`\%s is not a known command; %s`, name, remedy)
	}
	known := slices.Concat(structures, slices.Collect(maps.Keys(commands)), slices.Collect(maps.Keys(accents)),
		slices.Collect(maps.Keys(textCommands)), slices.Collect(maps.Keys(alphabets)), slices.Collect(maps.Keys(sizes)))
	slices.Sort(known)
	letters := func(s string) []rune { return slices.Sorted(slices.Values([]rune(s))) }
	for _, other := range known {
		if len(name) >= 4 && slices.Equal(letters(name), letters(other)) {
			return fmt.Errorf(`\%s is not a known command; did you mean %q?`, name, other)
		}
	}
	return fmt.Errorf(`\%s is not a known command; for a function's name write \operatorname{%[1]s}, `+
		"and see the manual's page on equations for the rest", name)
}

func (p *parser) inAlphabet(letters *alphabet) Node {
	if word := plainWord.FindStringSubmatch(p.rest); word != nil {
		p.rest = p.rest[len(word[0]):]
		return letters.applyTo(atom{text: word[1], italic: true})
	}
	outer := p.alphabet
	p.alphabet = letters
	defer func() { p.alphabet = outer }()
	return p.primary()
}

// text reads words in braces, which may hold escaped signs, other styles, and formulas between dollar signs.
func (p *parser) text(command string, style atom) Node {
	defer p.descend()()
	if !p.eat("{") {
		p.failf(`\%s takes plain text in braces`, command)
	}
	style.isText = true
	var parts row
	write := func(text string) {
		if n := len(parts); n > 0 {
			if last, ok := parts[n-1].(atom); ok && last.isText &&
				last.bold == style.bold && last.italic == style.italic {
				last.text += text
				parts[n-1] = last
				return
			}
		}
		word := style
		word.text = text
		parts = append(parts, word)
	}
	for p.rest != "" {
		if p.rest[0] == '{' {
			parts = append(parts, p.text(command, style))
			continue
		}
		switch r := p.rune(); r {
		case '}':
			if len(parts) == 1 {
				return parts[0]
			}
			return parts
		case '$':
			parts = append(parts, p.rowUpTo("$", `a $ in \text is never closed; for the sign itself write \$`))
		case '~', '\n':
			write(" ")
		case '\\':
			name := p.commandName()
			if len(name) == 1 && strings.ContainsAny(name, "%$&_#{} ") {
				write(name)
			} else {
				parts = append(parts, p.command(name))
			}
		default:
			write(string(r))
		}
	}
	p.fail(errors.New("a { is never closed"))
	return row{}
}

func (p *parser) fenced() Node {
	f := fenced{left: p.delimiter()}
	outer := p.closer
	p.closer = ""
	f.inner = p.row()
	p.closer = outer
	if !p.eatCommand("right") {
		p.fail(errors.New(`a \left has no \right`))
	}
	f.right = p.delimiter()
	return f
}

const delimiters = "()[]{}|‖⟨⟩⌊⌋⌈⌉/"

func (p *parser) delimiter() string {
	switch {
	case p.eat("."):
		return ""
	case p.eat("<"):
		return "⟨"
	case p.eat(">"):
		return "⟩"
	case p.eat(`\`):
		if a, ok := commands[p.commandName()].(atom); ok && strings.Contains(delimiters, a.text) {
			return a.text
		}
	case p.rest != "" && p.rest[0] != '{' && p.rest[0] != '}':
		if r := p.rune(); strings.ContainsRune(delimiters, r) {
			return string(r)
		}
	}
	p.fail(errors.New(`\left, \right and \big take one of ( ) [ ] \{ \} | \| \langle \rangle ` +
		`\lfloor \rfloor \lceil \rceil / or a full stop`))
	return ""
}

func (p *parser) bracket(reach float64, side string) Node {
	b := bracket{shape: p.delimiter(), reach: reach}
	switch {
	case side == "m":
		b.class = relation
	case side == "l" || strings.ContainsAny(b.shape, "([{⟨⌊⌈"):
		b.class = opening
	case side == "r" || strings.ContainsAny(b.shape, ")]}⟩⌋⌉"):
		b.class = closing
	}
	return b
}

func (p *parser) environment() Node {
	typed := p.word("begin")
	name := strings.TrimSuffix(typed, "*")
	if same, ok := sameEnvironments[name]; ok {
		name = same
	}
	e, ok := environments[name]
	if !ok {
		p.failf("there is no environment %q; %s", typed, suggest.Hint(name, slices.Collect(maps.Keys(environments))))
	}
	if name == "array" {
		e.aligns = strings.ReplaceAll(p.word("begin{array}"), " ", "")
		if e.aligns == "" || strings.Trim(e.aligns, "lcr") != "" || strings.ContainsAny(e.aligns, "|@p") {
			p.fail(errors.New("an array's columns are l, c or r, with no rules"))
		}
	}
	lines := p.innerCells()
	if !p.eatCommand("end") || p.word("end") != typed {
		p.failf(`\begin{%s} has no \end{%[1]s}`, typed)
	}
	return e.with(lines)
}

func (p *parser) innerCells() [][]row {
	outer := p.closer
	p.closer = ""
	p.arrays++
	lines := p.cells()
	p.arrays--
	p.closer = outer
	return lines
}

func (e environment) with(lines [][]row) Node {
	e.rows = lines
	if e.left == "" && e.right == "" {
		return e.array
	}
	return fenced{e.left, e.right, e.array}
}

func (p *parser) substack() Node {
	opened := p.eat("{")
	lines := p.innerCells()
	if !opened || !p.eat("}") {
		p.fail(errors.New(`\substack takes its lines in braces`))
	}
	return array{rows: lines, aligns: "c"}
}

func (p *parser) negated() Node {
	a, _ := p.primary().(atom)
	if a.text = negations[a.text]; a.text == "" {
		p.fail(errors.New(`\not goes before a relation such as = or \in`))
	}
	return a
}

func (p *parser) space() Node {
	match := length.FindStringSubmatch(p.word("hspace"))
	if match == nil {
		p.fail(errors.New(`\hspace takes a length such as 1em or 5mm`))
		return row{}
	}
	x, _ := strconv.ParseFloat(match[1], 64)
	const widest = 40
	return space(max(-1, min(x*emsIn[match[2]], widest)))
}
