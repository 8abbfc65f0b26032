package document

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/suggest"
	"example.org/graunt/internal/tablefile"
	"example.org/graunt/internal/typeface"
	"example.org/graunt/report/picture"
)

// This file reads an author's own material.

// maxOwnFiles is the most files that a template may name.
const maxOwnFiles = 200

func (t Template) pathOf(name string) string {
	return filepath.Join(t.Folder, filepath.FromSlash(name))
}

// readOwn reads a file of the template's folder. Neither a path nor a link leads out of it.
func (c *composer) readOwn(name string, limit int64) ([]byte, error) {
	switch {
	case c.Folder == "":
		return nil, fmt.Errorf("%s cannot be read, since the template has no folder", name)
	case strings.Contains(name, "://") || !filepath.IsLocal(filepath.FromSlash(name)):
		return nil, fmt.Errorf("%s is outside the template's folder; copy it there", name)
	case len(c.sources) >= maxOwnFiles:
		return nil, fmt.Errorf("the template names over the limit of %d files", maxOwnFiles)
	}
	root, err := os.OpenRoot(c.Folder)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	switch info, err := root.Stat(name); {
	case errors.Is(err, fs.ErrNotExist):
		beside, _ := fs.Glob(root.FS(), path.Join(path.Dir(name), "*"))
		return nil, fmt.Errorf("there is no file %s; %s", c.pathOf(name), suggest.Hint(name, beside))
	case err != nil:
		return nil, fmt.Errorf("%s cannot be read from within the template's folder (%w); copy it there", name, err)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file", name)
	case info.Size() > limit:
		return nil, fmt.Errorf("%s is over the limit of %d MiB", name, limit>>20)
	}
	file, err := root.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(io.LimitReader(file, limit))
	c.sources = append(c.sources,
		exhibit.Source{Name: path.Clean(name), SHA256: fmt.Sprintf("%x", sha256.Sum256(content))})
	return content, err
}

func (c *composer) loadFont() (*typeface.Font, error) {
	name := c.front.Font
	if name == "" {
		return nil, nil
	}
	content, err := c.readOwn(name, typeface.MaxFontSize)
	if err != nil {
		return nil, c.errorNear(name, err)
	}
	font, err := typeface.ParseFont(content)
	if err != nil {
		return nil, c.errorNear(name, fmt.Errorf("%s: %w", name, err))
	}
	return font, nil
}

var notOfAnID = lazy.Regexp(`[^\pL\d._-]+`)

// loadExhibit reads a picture or a table. Its id is the file's name, with that of any sheet after a #.
func (c *composer) loadExhibit(address string) (exhibit.Exhibit, error) {
	name, sheet, _ := strings.Cut(address, "#")
	stem := strings.TrimSuffix(path.Base(name), path.Ext(name)) + "-" + sheet
	info := exhibit.Info{ID: strings.Trim(notOfAnID.ReplaceAllString(stem, "-"), "-._")}
	content, err := c.readOwn(name, min(picture.MaxSize, tablefile.MaxSize))
	if err != nil {
		return nil, err
	}
	var e exhibit.Exhibit
	if slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx", ".xls"}, strings.ToLower(path.Ext(name))) {
		e, err = ownTable(info, content, sheet)
	} else {
		figure := &exhibit.Figure{Info: info}
		figure.Drawing, err = picture.Read(content)
		e = figure
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.pathOf(name), err)
	}
	return e, nil
}

func ownTable(info exhibit.Info, content []byte, sheet string) (*exhibit.Table, error) {
	tables, err := tablefile.Read(content)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, t := range tables {
		names = append(names, t.Name)
	}
	chosen := slices.Index(names, sheet)
	switch {
	case len(tables) == 0 || len(tables[0].Rows) == 0:
		return nil, errors.New("the file has no table")
	case sheet == "" && len(tables) == 1:
		chosen = 0
	case sheet == "":
		return nil, fmt.Errorf("it has the sheets %s; name one after the file, as in #%s",
			strings.Join(names, ", "), names[0])
	case chosen < 0:
		return nil, fmt.Errorf("there is no sheet %q; %s", sheet, suggest.Hint(sheet, names))
	}
	rows := tables[chosen].Shown().Rows
	if len(rows) == 0 {
		return nil, errors.New("every row or column of the table is hidden")
	}
	grid := gridOf(rows)
	info.Data = dataOf(grid)
	for i, row := range rows[len(rows)-len(grid.Lines):] {
		for j, cell := range row {
			if cell.IsNumber {
				info.Data.Rows[i][j] = exhibit.Value{Number: cell.Number, IsNumber: true}
			}
		}
	}
	return &exhibit.Table{Info: info, Grid: grid}, nil
}

// figures is a cell that holds numbers alone, with the signs of an interval or a share, or a sign for none.
var figures = lazy.Regexp(`^([-−–+<>≤≥±(\[$€£ ]*\d([\d\s.,;:%()\[\]/±*†‡−–+-]|to|\x{a0}|\x{202f}|[eE][-+]?\d)*|[-−–—.:]*|N/?A)$`)

// gridOf takes the first row for the header. Rows above it are those with cells merged across columns.
func gridOf(rows [][]tablefile.Cell) exhibit.Grid {
	var g exhibit.Grid
	header := 0
	for header < len(rows)-2 && slices.ContainsFunc(rows[header], func(c tablefile.Cell) bool { return c.JoinsLeft }) {
		header++
	}
	for j := range rows[0] {
		// A heading merged down the header stands in its last row.
		for i := 1; i <= header; i++ {
			isNarrow := !rows[i][j].JoinsLeft && (j+1 == len(rows[i]) || !rows[i][j+1].JoinsLeft)
			if rows[i][j].JoinsAbove && isNarrow {
				rows[i][j].Text, rows[i-1][j].Text = rows[i-1][j].Text, ""
			}
		}
		isWords := func(row []tablefile.Cell) bool { return !figures.MatchString(row[j].Text) }
		isNumeric := j > 0 && !slices.ContainsFunc(rows[header+1:], isWords)
		g.Columns = append(g.Columns, exhibit.Column{Heading: rows[header][j].Text, Numeric: isNumeric})
	}
	for _, row := range rows[:header] {
		var spans []exhibit.Span
		for _, cell := range row {
			if !cell.JoinsLeft || len(spans) == 0 {
				spans = append(spans, exhibit.Span{Text: cell.Text})
			}
			spans[len(spans)-1].Columns++
		}
		g.Spans = append(g.Spans, spans)
	}
	for _, row := range rows[header+1:] {
		texts := make([]string, len(row))
		for j, cell := range row {
			texts[j] = cell.Text
		}
		g.AddLine(texts...)
	}
	return g
}

// dataOf returns a table's cells as printed. One is a number only if the number prints as the cell does.
func dataOf(g exhibit.Grid) *exhibit.Data {
	data := &exhibit.Data{Columns: g.FlatHeadings()}
	hasThousands := make([]bool, len(g.Columns))
	for j := range hasThousands {
		hasThousands[j] = isGrouped(g, j)
	}
	for _, line := range g.Lines {
		row := make(exhibit.Row, len(line.Cells))
		for j, cell := range line.Cells {
			if grouped.MatchString(cell.Text) && hasThousands[j] {
				cell.Text = strings.ReplaceAll(cell.Text, ",", "")
			}
			x, err := strconv.ParseFloat(cell.Text, 64)
			row[j] = exhibit.Value{Number: x, IsNumber: true}
			if err != nil || x-x != 0 || row[j].String() != cell.Text {
				row[j] = exhibit.Value{Text: cell.Text}
			}
		}
		data.Rows = append(data.Rows, row)
	}
	return data
}

var grouped = lazy.Regexp(`^-?[1-9]\d{0,2}(,\d{3})*$`)

// isGrouped reports a column of whole numbers in which some lack a comma, so that the commas of the others
// can only mark thousands.
func isGrouped(g exhibit.Grid, column int) (hasPlain bool) {
	for _, line := range g.Lines {
		text := line.Cells[column].Text
		if strings.Contains(text, ",") && !grouped.MatchString(text) {
			return false
		}
		hasPlain = hasPlain || grouped.MatchString(text) && strings.Count(text, ",") != 1
	}
	return hasPlain
}
