package tablefile

import (
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/raised"
)

// condition starts a section of a number format that holds only for some numbers, as in [<5]"<5";0.
var condition = lazy.Regexp(`\[(<=|>=|<>|<|>|=)(-?[\d.]+)\]`)

// shown returns a cell as a spreadsheet shows it, where the library's text is another.
func shown(book *excelize.File, sheet, at, text string) string {
	if kind, _ := book.GetCellType(sheet, at); kind == excelize.CellTypeSharedString ||
		kind == excelize.CellTypeInlineString {
		return withRaisedMarks(book, sheet, at, text)
	}
	id, _ := book.GetCellStyle(sheet, at)
	style, err := book.GetStyle(id)
	if err != nil || style.CustomNumFmt == nil || !condition.MatchString(*style.CustomNumFmt) {
		return text
	}
	raw, _ := book.GetCellValue(sheet, at, excelize.Options{RawCellValue: true})
	x, err := strconv.ParseFloat(raw, 64)
	if err != nil {
		return text
	}
	section := sectionFor(*style.CustomNumFmt, x)
	if id, err = book.NewStyle(&excelize.Style{CustomNumFmt: &section}); err != nil ||
		book.SetCellStyle(sheet, at, at, id) != nil {
		return raw
	}
	text, _ = book.GetCellValue(sheet, at) // the workbook is a copy in memory
	return text
}

// sectionFor returns the first section of a format that has no condition, or whose condition the number meets.
func sectionFor(format string, x float64) string {
	for section := range strings.SplitSeq(format, ";") {
		m := condition.FindStringSubmatch(section)
		if m == nil {
			return section
		}
		limit, _ := strconv.ParseFloat(m[2], 64)
		if x < limit && strings.Contains(m[1], "<") || x > limit && strings.Contains(m[1], ">") ||
			x == limit && strings.Contains(m[1], "=") {
			return strings.Replace(section, m[0], "", 1)
		}
	}
	return "General"
}

func withRaisedMarks(book *excelize.File, sheet, at, text string) string {
	runs, _ := book.GetCellRichText(sheet, at) // without runs, the text stands
	if len(runs) < 2 {
		return text
	}
	var marked strings.Builder
	for _, run := range runs {
		if run.Font != nil && run.Font.VertAlign == "superscript" {
			run.Text = raised.Text(run.Text)
		}
		marked.WriteString(run.Text)
	}
	return marked.String()
}
