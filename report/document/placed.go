package document

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
)

// dress is what a document gives an exhibit, whose own value stays as it is.
type dress struct {
	label          string
	title, caption Text
	notes          []string
	// table has the styles of one that was typed.
	table      *Table
	isAttached bool
}

func dressOf(e exhibit.Exhibit) *dress {
	info := e.About()
	return &dress{label: exhibit.Label(e), title: Literal(info.Title),
		caption: Literal(info.Caption), notes: info.Notes}
}

func (p Placed) dressed() *dress {
	if p.dress == nil {
		return dressOf(p.Exhibit)
	}
	return p.dress
}

// Label returns the exhibit's in this document, such as Table S2. It may be empty.
func (p Placed) Label() string { return p.dressed().label }

// Heading returns the exhibit's label in this document, and its title.
func (p Placed) Heading() Text {
	d := p.dressed()
	if d.label == "" {
		return d.title
	}
	if len(d.title) == 0 {
		return Literal(d.label)
	}
	return slices.Concat(Literal(d.label+". "), d.title)
}

// IsPrinted reports that the exhibit is on a page, and does not only have its files.
func (p Placed) IsPrinted() bool { return !p.dressed().isAttached && !p.About().Unprinted }

// Caption says how to read the exhibit.
func (p Placed) Caption() Text { return p.dressed().caption }

// Notes are shown numbered under the exhibit.
func (p Placed) Notes() []string { return p.dressed().notes }

// Table returns the printed form, if the exhibit is a table.
func (p Placed) Table() (Table, bool) {
	t, isTable := p.Exhibit.(*exhibit.Table)
	if !isTable {
		return Table{}, false
	}
	return Grid{t.Grid, p.dressed().table}.Table(), true
}

// labels has for each kind the label of a journal's first exhibit, such as "eTable 1".
type labels struct {
	Table  string `toml:"table"`
	Figure string `toml:"figure"`
}

func (l labels) of(kind exhibit.Kind) string {
	if kind == exhibit.TableKind {
		return l.Table
	}
	return l.Figure
}

var (
	firstLabel = lazy.Regexp(`^(.*?)(\d{1,4})(\D*)$`)
	numberedID = lazy.Regexp(`^(S?)(\d{1,6})([A-Z]{0,2})$`)
	letteredID = lazy.Regexp(`^(.*[\da-z])([A-Z]{1,2})$`)
)

func (l labels) validate() error {
	for _, label := range []string{l.Table, l.Figure} {
		if label != "" && !firstLabel.MatchString(label) {
			return fmt.Errorf("the label %q has no number; give that of the first exhibit, such as \"Table S1\"", label)
		}
	}
	return nil
}

// counter gives labels in order.
type counter struct {
	before, after string
	next          int
}

func counterFrom(label string) *counter {
	parts := firstLabel.FindStringSubmatch(label)
	first, _ := strconv.Atoi(parts[2])
	return &counter{parts[1], parts[3], first}
}

// counterAfter continues the numbers of a set's exhibits of one kind.
func counterAfter(set *exhibit.Set, kind exhibit.Kind) *counter {
	highest := map[string]int{}
	for _, e := range set.Exhibits {
		if parts := numberedID.FindStringSubmatch(e.About().ID); parts != nil && e.Kind() == kind {
			number, _ := strconv.Atoi(parts[2])
			highest[parts[1]] = max(highest[parts[1]], number)
		}
	}
	prefix := "S"
	if highest["S"] == 0 && highest[""] > 0 {
		prefix = ""
	}
	return counterFrom(kind.Label(fmt.Sprint(prefix, highest[prefix]+1)))
}

func (c *counter) take() string {
	c.next++
	return fmt.Sprint(c.before, c.next-1, c.after)
}

// number labels the printed exhibits: all of a kind that has a journal's label, and else only the author's own.
func (c *composer) number(printed []exhibit.Exhibit) {
	for _, kind := range []exhibit.Kind{exhibit.TableKind, exhibit.FigureKind} {
		journals := c.front.Labels.of(kind)
		count := counterAfter(c.set, kind)
		if journals != "" {
			count = counterFrom(journals)
		}
		var family, label string
		for _, e := range printed {
			isNumbered := c.NumbersAll || slices.Contains(c.declared, e)
			keepsID := slices.Contains(c.set.Exhibits, e) && (!isNumbered || exhibit.Label(e) != "")
			if e.Kind() != kind || journals == "" && keepsID {
				continue
			}
			// Lettered parts that follow one another share a number.
			own, letters := "", ""
			if parts := letteredID.FindStringSubmatch(e.About().ID); parts != nil &&
				slices.Contains(c.set.Exhibits, e) {
				own, letters = string(kind)+":"+parts[1], parts[2]
			}
			if own == "" || own != family {
				family, label = own, count.take()
				c.name(own, anchor{label, exhibit.Reference(e)})
			}
			c.dresses[e].label = label + letters
		}
	}
	for _, e := range c.placed {
		c.nameExhibit(e, slices.Contains(printed, e))
	}
	for _, e := range printed {
		d := c.dresses[e]
		d.title, d.caption = Literal(c.relabel(e.About().Title)), Literal(c.relabel(e.About().Caption))
		d.notes = slices.Clone(d.notes)
		for i, note := range d.notes {
			d.notes[i] = c.relabel(note)
		}
	}
}

func (c *composer) nameExhibit(e exhibit.Exhibit, isPrinted bool) {
	a := anchor{c.dresses[e].label, exhibit.Reference(e)}
	if a.label == "" || !isPrinted && c.front.Labels.of(e.Kind()) != "" {
		a.label = "“" + e.About().Title + "”"
	}
	if !isPrinted {
		a.target = ""
	}
	c.anchors[exhibit.Reference(e)] = a
}

var (
	sentence = lazy.Regexp(`(?s).*?(\.\s|$)`)
	mention  = lazy.Regexp(`\b(Table|Figure) (S?\d+[A-Z]{0,2})\b`)
)

// relabel follows a journal's labels in a study's own words, except in a sentence about a paper's exhibits.
func (c *composer) relabel(text string) string {
	if c.front.Labels == (labels{}) {
		return text
	}
	return sentence.ReplaceAllStringFunc(text, func(words string) string {
		if strings.Contains(words, "paper") {
			return words
		}
		return mention.ReplaceAllStringFunc(words, func(old string) string {
			kind, id, _ := strings.Cut(old, " ")
			if a, ok := c.anchors[strings.ToLower(kind)+":"+id]; ok {
				return a.label
			}
			return old
		})
	})
}
