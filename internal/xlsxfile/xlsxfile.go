// Package xlsxfile opens a workbook within limits on its size.
package xlsxfile

import (
	"bytes"
	"fmt"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/internal/unpack"
)

// MaxCells is the most that a workbook's rows may span.
const MaxCells = 20_000_000

// ErrTooLarge says that they span more.
var ErrTooLarge = fmt.Errorf("its rows span over the limit of %d cells; "+
	"delete the columns to the right of the table", MaxCells)

// Explain is to be deferred. It turns a panic of excelize into an error, and adds the remedy to any error.
func Explain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
	if *err != nil {
		*err = fmt.Errorf("the workbook cannot be read (%w); save it again, as xlsx or CSV", *err)
	}
}

// Open returns a workbook that lies wholly in memory, and so needs no closing. Raw values have no number format.
func Open(content []byte, raw bool) (*excelize.File, error) {
	limit := min(unpack.Limit(int64(len(content))), unpack.MaxSize/4)
	options := excelize.Options{RawCellValue: raw, UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit}
	file, err := excelize.OpenReader(bytes.NewReader(content), options)
	if err == nil && spannedCells(file) > MaxCells {
		return nil, ErrTooLarge
	}
	return file, err
}

// spannedCells counts each row's cells up to its last. excelize makes room for them all, so one far to the right costs megabytes.
func spannedCells(book *excelize.File) (cells int) {
	for _, part := range book.Pkg.Range {
		xml, _ := part.([]byte)
		last := 0
		for reference := range bytes.SplitSeq(xml, []byte("r=")) {
			column, end := 0, 1
			for ; end < min(len(reference), 4) && reference[end]|0x20-'a' < 26; end++ {
				column = 26*column + int(reference[end]|0x20-'a') + 1
			}
			if end >= len(reference) || reference[end]-'0' > 9 {
				continue
			} else if column <= last {
				last = 0
			}
			cells, last = cells+column-last, column
		}
	}
	return cells
}
