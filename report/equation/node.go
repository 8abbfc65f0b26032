// Package equation parses the part of TeX's mathematics that methods sections use, and
// gives it as typeset marks, as Word's equations, or as plain text. docs/equations.md lists the commands.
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

// limits says where the scripts of an operator go.
type limits int

const (
	beside limits = iota
	aroundInDisplay
	around
)

// size is one of TeX's styles. The zero value keeps that of the surroundings.
type size int

const (
	displaySize size = iota + 1
	textSize
	scriptSize
)

type (
	row  []Node
	atom struct {
		text         string
		class        class
		italic, bold bool
		// large marks an operator that grows in a display.
		large  bool
		limits limits
		// isText marks words, as opposed to a product of letters.
		isText bool
	}
	space    float64 // in em
	scripts  struct{ base, sub, sup Node }
	fraction struct {
		over, under Node
		hasNoBar    bool
	}
	root     struct{ of, index Node }
	accented struct {
		base   Node
		accent accent
	}
	fenced struct {
		left, right string
		inner       Node
	}
	// bracket is one of a fixed reach, in em, or with none a middle one that grows with its fence.
	bracket struct {
		shape string
		reach float64
		class class
	}
	resized struct {
		inner Node
		size  size
	}
	// operator gives any node a class and limits.
	operator struct {
		inner  Node
		class  class
		limits limits
	}
	// array has cells in rows. Its columns take their alignment, l, c or r, from aligns, which repeats.
	array struct {
		rows   [][]row
		aligns string
		// isPaired says that each odd column continues the one before it, as at the & of aligned equations.
		isPaired bool
		size     size
	}
)

// accent is the combining character that Unicode and Word have for one.
type accent rune

const (
	hat        accent = '\u0302'
	tilde      accent = '\u0303'
	bar        accent = '\u0305'
	dot        accent = '\u0307'
	twoDots    accent = '\u0308'
	ring       accent = '\u030a'
	check      accent = '\u030c'
	underline  accent = '\u0332'
	arrow      accent = '\u20d7'
	overbrace  accent = '⏞'
	underbrace accent = '⏟'
)

func classOf(n Node) class {
	switch n := n.(type) {
	case atom:
		return n.class
	case bracket:
		return n.class
	case operator:
		return n.class
	case scripts:
		return classOf(n.base)
	}
	return ordinary
}

func limitsOf(n Node) limits {
	switch n := n.(type) {
	case atom:
		return n.limits
	case operator:
		return n.limits
	}
	return beside
}

// Split returns a formula in parts between which a line may break: after each outer relation and sign.
func Split(formula Node) []Node {
	whole, ok := formula.(row)
	if !ok {
		return []Node{formula}
	}
	var parts []Node
	from := 0
	for i, node := range whole[:max(0, len(whole)-1)] {
		if c := classOf(node); i > from && (c == relation || c == binary || c == punctuation) {
			// The empty row keeps the space after the sign.
			parts = append(parts, append(whole[from:i+1:i+1], row{}))
			from = i + 1
		}
	}
	return append(parts, whole[from:])
}
