// Package equation parses and typesets a subset of TeX's mathematics: sub- and
// superscripts, Greek, accents, sums, fractions, roots and growing brackets.
package equation

// Node is a parsed formula or a part of one.
type Node interface {
	layout(style) Box
}

// class decides the space around a node, as in TeX.
type class int

const (
	ordinary class = iota
	function
	binary
	relation
	opening
	closing
	punctuation
)

type (
	row  []Node
	atom struct {
		text         string
		class        class
		italic, bold bool
		// large marks ∑ and ∏, which grow and take limits in a display.
		large bool
	}
	space    float64 // in em
	scripts  struct{ base, sub, sup Node }
	fraction struct{ over, under Node }
	root     struct{ of Node }
	accented struct {
		base   Node
		accent accent
	}
	fenced struct {
		left, right string
		inner       Node
	}
)

type accent int

const (
	hat accent = iota
	bar
	tilde
)

var accents = map[string]accent{"hat": hat, "widehat": hat, "bar": bar, "overline": bar, "tilde": tilde, "widetilde": tilde}

// commands are those that take no argument.
var commands = func() map[string]Node {
	c := map[string]Node{
		",": space(0.17), ":": space(0.22), ";": space(0.28), " ": space(0.25), "!": space(-0.17), "quad": space(1), "qquad": space(2),
		"sum": atom{text: "∑", class: function, large: true}, "prod": atom{text: "∏", class: function, large: true},
	}
	add := func(template atom, texts map[string]string) {
		for name, text := range texts {
			template.text = text
			c[name] = template
		}
	}
	add(atom{italic: true}, map[string]string{
		"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "varepsilon": "ε", "zeta": "ζ", "eta": "η", "theta": "θ",
		"iota": "ι", "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ",
		"upsilon": "υ", "phi": "φ", "varphi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω", "ell": "ℓ",
	})
	add(atom{}, map[string]string{
		"Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ", "Xi": "Ξ", "Pi": "Π", "Sigma": "Σ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω",
		"infty": "∞", "partial": "∂", "prime": "′", "dots": "…", "ldots": "…", "cdots": "···", "%": "%", "$": "$", "&": "&", "_": "_", "#": "#",
	})
	add(atom{class: binary}, map[string]string{"times": "×", "cdot": "·", "pm": "±", "div": "÷"})
	add(atom{class: relation}, map[string]string{
		"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "approx": "≈", "sim": "~", "equiv": "≡", "to": "→", "mid": "|",
	})
	add(atom{class: opening}, map[string]string{"{": "{"})
	add(atom{class: closing}, map[string]string{"}": "}"})
	add(atom{class: function}, map[string]string{"log": "log", "ln": "ln", "exp": "exp", "sin": "sin", "cos": "cos", "max": "max", "min": "min", "int": "∫"})
	return c
}()
