package cells

// Levels numbers the distinct texts that some rows of a column have.
type Levels struct {
	// Texts are in order of first use, and Rows has the row of that use.
	Texts []string
	Rows  []int32

	column *Column
	// A cell's level, plus one, is in near if the cell is a text or a small whole number.
	near []int32
	far  map[Cell]int32
}

// smallWholes covers years.
const smallWholes = 2400

// Levels returns those of the given rows.
func (c *Column) Levels(rows []int32) *Levels {
	l := &Levels{column: c, near: make([]int32, smallWholes+len(c.texts)), far: map[Cell]int32{}}
	numbers, last := map[string]int32{}, Cell(len(c.texts))
	for _, row := range rows {
		cell := c.Cells[row]
		if cell == last {
			continue
		}
		if last = cell; l.of(cell) >= 0 {
			continue
		}
		text := c.Text(cell)
		level, isKnown := numbers[text] // a fraction may be stored more than once
		if !isKnown {
			l.Texts, l.Rows = append(l.Texts, text), append(l.Rows, row)
			level = int32(len(l.Texts))
		}
		if cell >= -smallWholes {
			l.near[cell+smallWholes] = level
		} else {
			l.far[cell], numbers[text] = level, level
		}
	}
	return l
}

func (l *Levels) of(cell Cell) int {
	if cell >= -smallWholes {
		return int(l.near[cell+smallWholes]) - 1
	}
	return int(l.far[cell]) - 1
}

// At returns the level of one of the rows.
func (l *Levels) At(row int32) int { return l.of(l.column.Cells[row]) }

// With returns a column that has the same texts in other cells.
func (c *Column) With(cells []Cell) *Column {
	other := *c
	other.Cells = cells
	return &other
}
