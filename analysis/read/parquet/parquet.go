// Package parquet lets package read open Parquet files. Import it for that effect alone:
//
//	import _ "example.org/graunt/analysis/read/parquet"
//
// It stands apart because it adds 7 MB to a program, which every cell of a notebook would otherwise link.
package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"

	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/internal/unpack"
)

func init() { cells.ReadParquet = readGrid }

func readGrid(content []byte) (grid *cells.Grid, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("the Parquet file cannot be read (%w); download or save it again", err)
		}
	}()
	file, err := parquet.OpenFile(bytes.NewReader(content), int64(len(content)),
		parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, err
	}
	paths := file.Schema().Columns()
	if err := errors.Join(cells.CheckSize(int(file.NumRows()), len(paths)),
		checkUnpacked(file, len(content))); err != nil {
		return nil, err
	}
	grid = &cells.Grid{Rows: int(file.NumRows()), Names: []string{}}
	for _, path := range paths {
		leaf, _ := file.Schema().Lookup(path...)
		if leaf.MaxRepetitionLevel > 0 {
			continue // a list has no one value for a row
		}
		column, err := readColumn(file, leaf)
		if err != nil {
			return nil, err
		}
		grid.Names = append(grid.Names, strings.Join(path, "."))
		grid.Columns = append(grid.Columns, column)
	}
	return grid.Settle(), nil
}

func checkUnpacked(file *parquet.File, size int) error {
	room := unpack.Limit(int64(size))
	for _, group := range file.Metadata().RowGroups {
		for _, chunk := range group.Columns {
			if room -= max(chunk.MetaData.TotalUncompressedSize, 0); room < 0 {
				return errors.New("decompressed, it is over the limit of 1 GiB or 500 times its size")
			}
		}
	}
	return nil
}

func readColumn(file *parquet.File, leaf parquet.LeafColumn) (*cells.Column, error) {
	column, row := cells.NewColumn(int(file.NumRows())), 0
	cellOf := converter(column, leaf.Node.Type())
	values := make([]parquet.Value, 1024)
	for _, group := range file.RowGroups() {
		reader := parquet.NewColumnChunkValueReader(group.ColumnChunks()[leaf.ColumnIndex])
		var err error
		for n := 1; err == nil && n > 0; {
			n, err = reader.ReadValues(values)
			if row+n > len(column.Cells) {
				err, n = errors.New("a column has more rows than the file says"), 0
			}
			for _, value := range values[:n] {
				if !value.IsNull() {
					column.Cells[row] = cellOf(value)
				}
				row++
			}
		}
		if errors.Is(err, io.EOF) {
			err = nil
		}
		if err = errors.Join(err, reader.Close()); err != nil {
			return nil, err
		}
	}
	if row != len(column.Cells) {
		return nil, errors.New("a column has fewer rows than the file says")
	}
	return column, nil
}

const secondsInDay = 24 * 60 * 60

// converter returns what makes a cell of a value of the type. An instant gives its day in UTC.
func converter(column *cells.Column, kind parquet.Type) func(parquet.Value) cells.Cell {
	day := func(at time.Time) cells.Cell { return column.TextCell(at.UTC().Format(time.DateOnly)) }
	logical := kind.String()
	var precision, scale int
	_, notDecimal := fmt.Sscanf(logical, "DECIMAL(%d,%d)", &precision, &scale)
	return func(v parquet.Value) cells.Cell {
		switch {
		case logical == "DATE":
			return day(time.Unix(int64(v.Int32())*secondsInDay, 0))
		case strings.HasPrefix(logical, "TIMESTAMP"):
			return day(instant(v.Int64(), logical))
		case notDecimal == nil:
			return column.NumberCell(unscaled(v) / math.Pow10(scale))
		}
		switch v.Kind() {
		case parquet.Int32, parquet.Int64:
			return column.NumberCell(unscaled(v))
		case parquet.Float:
			return column.NumberCell(float64(v.Float()))
		case parquet.Double:
			return column.NumberCell(v.Double())
		case parquet.Int96:
			const julianDayOf1970 = 2440588
			return day(time.Unix((int64(v.Int96()[2])-julianDayOf1970)*secondsInDay, 0))
		default:
			return column.TextCell(cells.Trim(strings.Clone(v.String())))
		}
	}
}

func instant(n int64, logical string) time.Time {
	switch {
	case strings.Contains(logical, "MILLIS"):
		return time.UnixMilli(n)
	case strings.Contains(logical, "MICROS"):
		return time.UnixMicro(n)
	}
	return time.Unix(0, n)
}

// unscaled returns an integer, which a long decimal keeps as bytes in two's complement.
func unscaled(v parquet.Value) float64 {
	switch v.Kind() {
	case parquet.Int32:
		return float64(v.Int32())
	case parquet.Int64:
		return float64(v.Int64())
	default:
		digits := v.ByteArray()
		n := new(big.Int).SetBytes(digits)
		if len(digits) > 0 && digits[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(digits))))
		}
		x, _ := n.Float64()
		return x
	}
}
