package cells

import (
	"math"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/xlsxfile"
)

// workbook is an open xlsx file. It lies wholly in memory, so it needs no closing.
type workbook struct {
	*excelize.File
	from1904 bool
	// dateStyles says which styles show a number as a date.
	dateStyles map[int]bool
}

func openWorkbook(content []byte) (sheets []Sheet, err error) {
	defer xlsxfile.Explain(&err)
	file, err := xlsxfile.Open(content, true)
	if err != nil {
		return nil, err
	}
	book := &workbook{File: file, dateStyles: dateStylesOf(file)}
	if properties, err := file.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		book.from1904 = *properties.Date1904
	}
	for _, name := range file.GetSheetList() {
		sheets = append(sheets, Sheet{Name: name, Grid: sync.OnceValues(func() (*Grid, error) {
			return book.grid(name)
		})})
	}
	return sheets, nil
}

func dateStylesOf(file *excelize.File) map[int]bool {
	styles := map[int]bool{}
	if _, err := file.GetStyle(0); err != nil || file.Styles == nil || file.Styles.CellXfs == nil {
		return styles
	}
	custom := map[int]string{}
	if file.Styles.NumFmts != nil {
		for _, format := range file.Styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = format.FormatCode
		}
	}
	for i, style := range file.Styles.CellXfs.Xf {
		if style.NumFmtID != nil && isDateFormat(*style.NumFmtID, custom[*style.NumFmtID]) {
			styles[i] = true
		}
	}
	return styles
}

var (
	formatLiterals = lazy.Regexp(`"[^"]*"|\[[^]]*]|[\\_*].`)
	formatOfDate   = lazy.Regexp(`(?i)d|y|mmm`)
)

// isDateFormat takes a number format's id, and its code if the workbook defines it.
func isDateFormat(id int, code string) bool {
	if code != "" {
		return formatOfDate.MatchString(formatLiterals.ReplaceAllString(code, ""))
	}
	return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
}

// serialDate returns the day of a workbook's serial number, whatever its time of day.
func serialDate(serial float64, from1904 bool) string {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	const roundingError = 1e-7 // under a hundredth of a second
	return epoch.AddDate(0, 0, int(math.Floor(serial+roundingError))).Format(time.DateOnly)
}

// mayBeDate spares most counts a look at their format, and keeps a year that was given one by mistake.
func mayBeDate(serial float64) bool { return serial > 2200 && serial < 110_000 }

// mayBeThousands matches a number whose point could also separate thousands.
var mayBeThousands = lazy.Regexp(`^[1-9]\d{0,2}\.\d{3}$`)

func (b *workbook) grid(sheet string) (grid *Grid, err error) {
	defer xlsxfile.Explain(&err)
	rows, err := b.GetRows(sheet)
	if err != nil {
		return nil, err
	}
	var sparse sparseGrid
	for i, row := range rows {
		for j, text := range row {
			if text = Trim(text); text == "" {
				continue
			}
			column, err := sparse.at(i, j)
			if err != nil {
				return nil, err
			}
			column.Cells[i] = b.cell(column, text, sheet, i, j)
		}
	}
	return sparse.finish(), nil
}

func (b *workbook) cell(column *Column, text, sheet string, i, j int) Cell {
	x, err := strconv.ParseFloat(text, 64)
	isCode := len(text) > 1 && text[0] == '0' && text[1] != '.'
	if err != nil || isCode || math.IsInf(x, 0) || math.IsNaN(x) {
		return column.TextCell(text)
	}
	name := func() string {
		name, _ := excelize.CoordinatesToCellName(j+1, i+1) // they come from the sheet
		return name
	}
	if len(b.dateStyles) > 0 && mayBeDate(x) {
		if style, err := b.GetCellStyle(sheet, name()); err == nil && b.dateStyles[style] {
			return column.TextCell(serialDate(x, b.from1904))
		}
	}
	if x != math.Trunc(x) && mayBeThousands.MatchString(text) || strings.HasSuffix(text, ".000") {
		if kind, err := b.GetCellType(sheet, name()); err != nil ||
			kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber {
			return column.TextCell(text)
		}
	}
	return column.NumberCell(x)
}
