package equation

import (
	"slices"
	"strings"
	"unicode"
)

var accents = map[string]accent{
	"hat": hat, "widehat": hat, "bar": bar, "overline": bar, "tilde": tilde, "widetilde": tilde,
	"dot": dot, "ddot": twoDots, "mathring": ring, "check": check, "vec": arrow, "overrightarrow": arrow,
	"underline": underline,
}

// symbols lists, for each kind of atom, names with their characters.
var symbols = []struct {
	kind atom
	list string
}{
	{atom{italic: true}, `alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι
		kappa κ varkappa ϰ lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ
		phi ϕ varphi φ chi χ psi ψ omega ω ell ℓ imath ı jmath ȷ`},
	{atom{}, `Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω
		infty ∞ partial ∂ nabla ∇ prime ′ dots … ldots … dotsc … cdots ··· dotsb ··· vdots ⋮ ddots ⋱
		% % $ $ & & _ _ # # top ⊤ intercal ⊺ bot ⊥ forall ∀ exists ∃ nexists ∄ neg ¬ lnot ¬ emptyset ∅ varnothing ∅
		hbar ℏ Re ℜ Im ℑ aleph ℵ angle ∠ triangle △ square □ checkmark ✓ therefore ∴ because ∵ S § P ¶
		vert | Vert ‖ | ‖ backslash \`},
	{atom{class: binary}, `times × cdot · pm ± mp ∓ div ÷ ast ∗ star ⋆ circ ∘ bullet ∙ cup ∪ cap ∩ setminus ∖
		wedge ∧ land ∧ vee ∨ lor ∨ oplus ⊕ ominus ⊖ otimes ⊗ odot ⊙ oslash ⊘ dagger † ddagger ‡ bmod mod`},
	{atom{class: relation}, `le ≤ leq ≤ ge ≥ geq ≥ leqslant ⩽ geqslant ⩾ lt < gt > ne ≠ neq ≠ ll ≪ gg ≫
		approx ≈ sim ~ nsim ≁ simeq ≃ cong ≅ asymp ≍ equiv ≡ doteq ≐ triangleq ≜ coloneqq ≔ lesssim ≲ gtrsim ≳
		propto ∝ in ∈ notin ∉ ni ∋ subset ⊂ subseteq ⊆ supset ⊃ supseteq ⊇ prec ≺ preceq ⪯ succ ≻ succeq ⪰
		mid | nmid ∤ parallel ∥ perp ⊥ to → rightarrow → leftarrow ← gets ← leftrightarrow ↔ uparrow ↑ downarrow ↓
		Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ longrightarrow ⟶ longleftarrow ⟵ Longrightarrow ⟹ implies ⟹
		Longleftrightarrow ⟺ iff ⟺ mapsto ↦ nearrow ↗ searrow ↘`},
	{atom{class: punctuation}, `colon :`},
	{atom{class: opening}, `{ { lbrace { lbrack [ langle ⟨ lfloor ⌊ lceil ⌈ lvert | lVert ‖`},
	{atom{class: closing}, `} } rbrace } rbrack ] rangle ⟩ rfloor ⌋ rceil ⌉ rvert | rVert ‖`},
	{atom{class: function, large: true, limits: aroundInDisplay}, `sum ∑ prod ∏ bigcup ⋃ bigcap ⋂`},
	{atom{class: function, large: true}, `int ∫ iint ∬ iiint ∭ oint ∮`},
}

// commands are those that take no argument.
var commands = func() map[string]Node {
	c := map[string]Node{
		",": space(0.17), ":": space(0.22), ">": space(0.22), ";": space(0.28), " ": space(0.25), "\n": space(0.25),
		"!": space(-0.17), "thinspace": space(0.17), "enspace": space(0.5), "quad": space(1), "qquad": space(2),
	}
	for _, s := range symbols {
		words := strings.Fields(s.list)
		for i := 0; i < len(words); i += 2 {
			s.kind.text = words[i+1]
			c[words[i]] = s.kind
		}
	}
	for _, name := range strings.Fields(`log ln lg exp sin cos tan cot sec csc sinh cosh tanh arcsin arccos arctan
		arg deg dim ker`) {
		c[name] = atom{text: name, class: function}
	}
	for _, name := range strings.Fields("max min sup inf lim liminf limsup det gcd Pr") {
		c[name] = atom{text: name, class: function, limits: aroundInDisplay}
	}
	return c
}()

// negations are the relations that \not may stand before.
var negations = map[string]string{"=": "≠", "∈": "∉", "<": "≮", ">": "≯", "≤": "≰", "≥": "≱", "≡": "≢", "≈": "≉",
	"~": "≁", "⊂": "⊄", "⊆": "⊈", "|": "∤", "→": "↛", "⇒": "⇏"}

func character(r rune) atom {
	a := atom{text: string(r), italic: unicode.IsLetter(r) && r < 'ℂ'}
	switch {
	case r == '-' || r == '−':
		a.text, a.class = "−", binary
	case strings.ContainsRune("+*×·±∓÷∪∩", r):
		a.class = binary
	case strings.ContainsRune("=<>≤≥≈≠:∈∉∼∝≡→←⇒⊂⊆", r):
		a.class = relation
	case r == '(' || r == '[':
		a.class = opening
	case r == ')' || r == ']':
		a.class = closing
	case r == ',' || r == ';':
		a.class = punctuation
	case r == '\'':
		a.text = "′"
	}
	return a
}

// alphabet restyles the letters and digits of a formula.
type alphabet struct {
	italic, bold bool
	// keepsSlant leaves letters italic or upright as they were.
	keepsSlant bool
	// capitals, small and digits are where Unicode has A, a and 0 of an alphabet that is no mere style.
	capitals, small, digits rune
}

var alphabets = map[string]alphabet{
	"mathrm": {}, "mathit": {italic: true}, "mathbf": {bold: true},
	"boldsymbol": {bold: true, keepsSlant: true}, "bm": {bold: true, keepsSlant: true},
	"mathbb":   {capitals: '𝔸', small: '𝕒', digits: '𝟘'},
	"mathcal":  {capitals: '𝒜', small: '𝒶'},
	"mathscr":  {capitals: '𝒜', small: '𝒶'},
	"mathfrak": {capitals: '𝔄', small: '𝔞'},
	"mathsf":   {capitals: '𝖠', small: '𝖺', digits: '𝟢'},
	"mathtt":   {capitals: '𝙰', small: '𝚊', digits: '𝟶'},
}

// earlierLetters fill the gaps in Unicode's alphabets, which these letters had before them.
var earlierLetters = map[rune]rune{
	0x1d53a: 'ℂ', 0x1d53f: 'ℍ', 0x1d545: 'ℕ', 0x1d547: 'ℙ', 0x1d548: 'ℚ', 0x1d549: 'ℝ', 0x1d551: 'ℤ',
	0x1d49d: 'ℬ', 0x1d4a0: 'ℰ', 0x1d4a1: 'ℱ', 0x1d4a3: 'ℋ', 0x1d4a4: 'ℐ', 0x1d4a7: 'ℒ', 0x1d4a8: 'ℳ', 0x1d4ad: 'ℛ',
	0x1d4ba: 'ℯ', 0x1d4bc: 'ℊ', 0x1d4c4: 'ℴ', 0x1d506: 'ℭ', 0x1d50b: 'ℌ', 0x1d50c: 'ℑ', 0x1d515: 'ℜ', 0x1d51d: 'ℨ',
}

func (f *alphabet) applyTo(a atom) atom {
	if f == nil || a.class != ordinary && !f.keepsSlant {
		return a
	}
	if f.capitals == 0 {
		a.bold = a.bold || f.bold
		if !f.keepsSlant {
			a.italic = f.italic
		}
		return a
	}
	if text := strings.Map(f.letter, a.text); text != a.text {
		a.text, a.italic = text, false
	}
	return a
}

func (f *alphabet) letter(r rune) rune {
	switch {
	case r >= 'A' && r <= 'Z':
		r += f.capitals - 'A'
	case r >= 'a' && r <= 'z':
		r += f.small - 'a'
	case r >= '0' && r <= '9' && f.digits != 0:
		r += f.digits - '0'
	}
	if earlier, ok := earlierLetters[r]; ok {
		return earlier
	}
	return r
}

var textCommands = map[string]atom{
	"text": {}, "textrm": {}, "textnormal": {}, "textup": {}, "mbox": {},
	"textit": {italic: true}, "emph": {italic: true}, "textbf": {bold: true},
}

var sizes = map[string]size{"displaystyle": displaySize, "textstyle": textSize, "scriptstyle": scriptSize}

// bracketReaches are those of \big and its kin, in em.
var bracketReaches = map[string]float64{"big": 0.6, "Big": 0.9, "bigg": 1.2, "Bigg": 1.5}

// environment is what \begin names.
type environment struct {
	array
	left, right string
}

var environments = map[string]environment{
	"aligned":     {array: array{aligns: "rl", isPaired: true, size: displaySize}},
	"gathered":    {array: array{aligns: "c", size: displaySize}},
	"cases":       {array: array{aligns: "l", size: textSize}, left: "{"},
	"dcases":      {array: array{aligns: "l", size: displaySize}, left: "{"},
	"array":       {array: array{size: textSize}},
	"matrix":      {array: array{aligns: "c", size: textSize}},
	"smallmatrix": {array: array{aligns: "c", size: scriptSize}},
	"pmatrix":     {array{aligns: "c", size: textSize}, "(", ")"},
	"bmatrix":     {array{aligns: "c", size: textSize}, "[", "]"},
	"Bmatrix":     {array{aligns: "c", size: textSize}, "{", "}"},
	"vmatrix":     {array{aligns: "c", size: textSize}, "|", "|"},
	"Vmatrix":     {array{aligns: "c", size: textSize}, "‖", "‖"},
}

// sameEnvironments differ from others only in how TeX numbers or spaces them.
var sameEnvironments = map[string]string{
	"align": "aligned", "split": "aligned", "gather": "gathered", "multline": "gathered", "equation": "gathered",
}

// CommandOf returns the name of a command of plain LaTeX, or failing that of amssymb, for a character beyond ASCII.
func CommandOf(r rune) (string, bool) {
	if r <= unicode.MaxASCII {
		return "", false
	}
	for _, s := range symbols {
		words := strings.Fields(s.list)
		if i := slices.Index(words, string(r)); i > 0 {
			return words[i-1], true
		}
	}
	return "", false
}
