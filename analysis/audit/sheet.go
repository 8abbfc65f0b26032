package audit

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/tablefile"
)

// sheet is one table, with a row for each observation and a column for each measure.
type sheet struct {
	file, name string
	// headers are those of all columns, the labels' too.
	headers [][]string
	columns []*column
	rows    []row
	byPlace map[verify.Address]*entry
	faults  []verify.Outcome
	later   []laterSum
	shares  []*shares

	// around has the words of the caption and the footnotes, and counts their numbers.
	around string
	counts []float64
	// source is the table as printed, and cells has the entry at each of its positions.
	source      tablefile.Table
	firstOfBody int
	cells       map[[2]int]*entry
}

type row struct {
	// section is the last heading that stood alone on a line above it.
	section string
	labels  []string
	// words are those of its last label, and above those of the labels, rows and section that head it.
	words, above string
	// sizes are the Ns that all those give, and isMarked says that one has a footnote's mark.
	sizes    []float64
	isMarked bool
	indent   int
	// isPartOfAnother says that its label begins with words such as "of which".
	isPartOfAnother bool
}

type column struct {
	meaning
	header []string
	// sizes are the Ns that the header gives, from the top.
	sizes   []float64
	entries []*entry
	// lower and upper give each row's limits, once it is settled where they stand.
	lower, upper source
}

func (c *column) name() string { return strings.Join(c.header, " ") }

// source gives a number for each row.
type source func(row int) verify.Cell

func (c *column) value(i int) verify.Cell { return c.entries[i].value }

func (c *column) count(has func(*entry) bool) int {
	return len(slices.DeleteFunc(slices.Clone(c.entries), func(e *entry) bool { return !has(e) }))
}

func hasValue(e *entry) bool  { return exists(e.value) }
func hasLimits(e *entry) bool { return exists(e.lower) }

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

// entries yields each cell with a digit in it.
func (s *sheet) entries() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for i := range s.rows {
			for _, c := range s.columns {
				if hasDigit(c.entries[i].text) && !yield(c.entries[i]) {
					return
				}
			}
		}
	}
}

func filled(cells []tablefile.Cell) int {
	return len(slices.DeleteFunc(slices.Clone(cells), func(c tablefile.Cell) bool { return c.Text == "" }))
}

var yearOrAge = lazy.Regexp(`^(?:(?:19|20)\d\d(?:-\d{2,4})?|[<>]\d\d|\d{1,2}-\d{1,2})$`)

// hasNumbers passes over the first cell, and over what a header may hold.
func hasNumbers(cells []tablefile.Cell) bool {
	return slices.ContainsFunc(cells[1:], func(c tablefile.Cell) bool {
		isNumber := func(n notation) bool { return len(n.read(c.Text).numbers()) > 0 }
		return hasDigit(c.Text) && !yearOrAge.MatchString(bare(c.Text)) && !strings.Contains(c.Text, "=") &&
			slices.ContainsFunc(notations, isNumber)
	})
}

func isMostlyNumbers(cells []tablefile.Cell) bool {
	numbers := 0
	for j := range cells[1:] {
		if hasNumbers(cells[j : j+2]) {
			numbers++
		}
	}
	return 2*numbers > filled(cells[1:])
}

// blocksOf divides rows where an empty one is followed by another header.
func blocksOf(rows [][]tablefile.Cell) [][][]tablefile.Cell {
	var blocks [][][]tablefile.Cell
	start, gap, hasBody := 0, 0, false
	for i, cells := range rows {
		switch {
		case filled(cells) == 0:
			gap = i
		case hasNumbers(cells):
			gap, hasBody = 0, true
		case gap > 0 && hasBody && filled(cells) > 1 && slices.ContainsFunc(cells[1:], namesARole):
			blocks, start, hasBody = append(blocks, rows[start:gap]), gap, false
		}
	}
	return append(blocks, rows[start:])
}

func namesARole(c tablefile.Cell) bool { return roleOf(wordsOf(c.Text)) != "" }

// headersOf returns each column's lines of header, and the rows below them.
func headersOf(t tablefile.Table) (headers [][]string, body [][]tablefile.Cell) {
	block := t.Rows
	isTitle := func(cells []tablefile.Cell) bool { return filled(cells[1:]) == 0 }
	for len(block) > 0 && isTitle(block[0]) {
		block = block[1:]
	}
	lines := t.HeaderRows - (len(t.Rows) - len(block))
	isMarkedUp := lines > 0
	if len(block) > 0 && !isMarkedUp && isMostlyNumbers(block[0]) { // the rest of a table that a page broke
		return make([][]string, len(block[0])), block
	}
	if !isMarkedUp {
		lines = min(len(block), 1)
	}
	for lines < len(block) && !isTitle(block[lines]) && !hasNumbers(block[lines]) && (block[lines][0].Text == "" ||
		!isMarkedUp && (block[0][0].Text == "" || slices.ContainsFunc(block[lines][1:], namesARole))) {
		lines++
	}
	if lines >= len(block) {
		return nil, nil
	}
	headers = make([][]string, len(block[0]))
	for i, cells := range block[:lines] {
		text := ""
		for j, c := range cells {
			// In an upper line, an empty cell is under its left neighbour's span.
			spans := c.JoinsLeft || !isMarkedUp && c.Text == "" && !c.JoinsAbove && i+1 < lines && j > 1
			if !spans {
				text = c.Text
			}
			if text != "" {
				headers[j] = append(headers[j], strings.Join(strings.Fields(text), " "))
			}
		}
	}
	return headers, block[lines:]
}

// newSheet returns nil if the block has no numbers under a header.
func newSheet(t tablefile.Table, n notation, given []Column) *sheet {
	headers, body := headersOf(t)
	s := &sheet{headers: headers, source: t, firstOfBody: len(t.Rows) - len(body), cells: map[[2]int]*entry{}}
	s.around, s.counts = wordsOf(t.Caption+" "+t.Notes), countsIn(t.Caption+" "+t.Notes, anyCount)
	labels, values := s.addColumns(body, n, given)
	s.readRows(body, labels, values, n)
	if len(s.rows) == 0 || len(s.columns) == 0 {
		return nil
	}
	s.address()
	s.turnIfSideways(given)
	s.takeSizesFromRow()
	for _, c := range s.columns {
		c.settleRounding()
	}
	return s
}

var sizeLabel = wordsPattern(`^(?:total )?(?:(?:n|no|number)(?: of)? ?)?` +
	`(?:patients|participants|subjects|women|men|children|infants)?(?: n| no)?$`)

// takeSizesFromRow gives columns without an N that of a first row such as "No. of patients".
func (s *sheet) takeSizesFromRow() {
	if words := s.rows[0].words; words == "" || words == "total" || sexWords.MatchString(words) ||
		!sizeLabel.MatchString(words) {
		return
	}
	for _, c := range s.columns {
		if e := c.entries[0]; c.sizes == nil && isWhole(e.value) && e.value.Value > 0 && len(e.numbers()) == 1 {
			c.sizes = []float64{e.value.Value}
		}
	}
}

// contents counts the numbers and the words in one column of a table's body.
type contents struct {
	texts, numbers int
	hasDecimals    bool
}

func contentsOf(body [][]tablefile.Cell, j int, n notation) contents {
	var found contents
	for _, cells := range body {
		e := n.read(cells[j].Text)
		if len(e.numbers()) > 0 {
			found.numbers++
			found.hasDecimals = found.hasDecimals || strings.Contains(e.value.Text, ".") ||
				hasValue(e) && len(e.numbers()) > 1 || e.isPercent
		} else if len(e.text) > 2 && filled(cells) > 1 {
			found.texts++
		}
	}
	return found
}

// addColumns adds those that hold numbers, and returns the positions of the labels and of them.
func (s *sheet) addColumns(body [][]tablefile.Cell, n notation, given []Column) (labels, values []int) {
	for j, header := range s.headers {
		found, m := contentsOf(body, j, n), meaningOf(header, given)
		sizes := countsIn(strings.Join(header, " "), sizeText)
		if m.role == Label && (found.hasDecimals || len(sizes) > 0 && j > 0) && !m.isGiven { // such as "First wave"
			m.role = ""
		}
		looksLikeLabel := j == 0 && !found.hasDecimals || found.texts > found.numbers
		isLabel := m.role == Label || found.numbers == 0 || m.role == "" && looksLikeLabel ||
			!m.isGiven && found.texts > 2*found.numbers // such as "Baseline characteristics"
		if isLabel && len(values) == 0 || m.isGiven && m.role == Label {
			labels = append(labels, j)
		} else if found.numbers > 0 {
			values = append(values, j)
			s.columns = append(s.columns, &column{meaning: m, header: header, sizes: sizes})
		}
	}
	return labels, values
}

func (c *column) settleRounding() {
	var numbers []*verify.Cell
	for _, e := range c.entries {
		// The counts of a fraction are exact, and what stands aside is rounded in a way of its own.
		numbers = append(numbers, slices.DeleteFunc(e.numbers(), func(n *verify.Cell) bool {
			return n == &e.aside || n == &e.part || n == &e.whole
		})...)
	}
	allowForZeros(numbers)
	if len(numbers) > 0 && !slices.ContainsFunc(numbers, func(n *verify.Cell) bool { return n.Text != "0" }) &&
		c.role != arrows {
		c.role, c.side = Ignore, "" // nothing shows how a column of zeros is rounded
	}
}

// address gives each cell its row's label and its column's header, with a number if another has the same.
func (s *sheet) address() {
	unique := func(names []string) []string {
		seen := map[string]int{}
		for i, name := range names {
			if seen[name]++; name == "" {
				names[i] = strconv.Itoa(i + 1)
			} else if seen[name] > 1 {
				names[i] = fmt.Sprintf("%s (%d)", name, seen[name])
			}
		}
		return names
	}
	var rows, columns []string
	times := map[string]int{}
	for _, r := range s.rows {
		rows = append(rows, strings.TrimSpace(strings.Join(r.labels, " ")))
		times[rows[len(rows)-1]]++
	}
	for i, r := range s.rows {
		if times[rows[i]] > 1 && r.section != "" {
			rows[i] = r.section + " " + rows[i]
		}
	}
	for _, c := range s.columns {
		columns = append(columns, c.name())
	}
	rows, s.byPlace = unique(rows), map[verify.Address]*entry{}
	for j, name := range unique(columns) {
		for i, e := range s.columns[j].entries {
			e.at = verify.Address{Row: rows[i], Column: name}
			s.byPlace[e.at] = e
			for _, number := range e.numbers() {
				number.Address = e.at
			}
		}
	}
}

// turnIfSideways swaps rows and columns if it is the rows that name the measures. Addresses stay as printed.
func (s *sheet) turnIfSideways(given []Column) {
	isRelated := func(m meaning) bool { return slices.Contains([]Role{Observed, Expected, Excess, PScore}, m.role) }
	var turned []*column
	roles := map[Role]bool{}
	for _, r := range s.rows {
		header := slices.DeleteFunc(append([]string{r.section}, r.labels...), func(part string) bool {
			return part == ""
		})
		c := &column{meaning: meaningOf(header, given), header: header}
		if turned = append(turned, c); isRelated(c.meaning) {
			roles[c.role] = true
		}
	}
	if len(roles) < 2 || !roles[Observed] && !roles[PScore] && !strings.Contains(strings.ToLower(fmt.Sprint(s.rows)),
		"excess") ||
		slices.ContainsFunc(s.columns, func(c *column) bool { return isRelated(c.meaning) || c.side != "" }) {
		return
	}
	s.rows = nil
	for _, c := range s.columns {
		s.rows = append(s.rows, row{labels: []string{c.name()}, words: c.words})
		for i, e := range c.entries {
			turned[i].entries = append(turned[i].entries, e)
		}
	}
	s.columns = turned
	for _, c := range turned {
		s.headers = append(s.headers, c.header)
	}
}
