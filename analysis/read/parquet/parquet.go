// Package parquet lets package read open Parquet files. Import it for that effect alone:
//
//	import _ "example.org/graunt/analysis/read/parquet"
//
// It stands apart because it adds 7 MB to a program, which every cell of a notebook would otherwise link.
package parquet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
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
	described := describedFields(file)
	for _, path := range paths {
		leaf, _ := file.Schema().Lookup(path...)
		if leaf.MaxRepetitionLevel > 0 {
			continue // a list has no one value for a row
		}
		c := &converter{column: cells.NewColumn(grid.Rows), field: described[path[0]]}
		if err := c.readColumn(file, leaf); err != nil {
			return nil, err
		}
		name := strings.Join(path, ".")
		grid.Names, grid.Columns = append(grid.Names, name), append(grid.Columns, c.column)
		if c.hasHoursInUTC {
			grid.Cautions = append(grid.Cautions, "the column "+name+" has instants with no time zone of their own, "+
				"and their days are those in UTC")
		}
	}
	joinIntervals(grid.Settle(), described)
	return grid, nil
}

// joinIntervals makes one column, such as [15, 65), of the two in which pandas stores the ends of intervals.
func joinIntervals(grid *cells.Grid, described map[string]field) {
	rows := make([]int32, grid.Rows)
	for i := 0; i+1 < len(grid.Names); i++ {
		name, isLeft := strings.CutSuffix(grid.Names[i], ".left")
		if !isLeft || grid.Names[i+1] != name+".right" {
			continue
		}
		form := map[string]string{"left": "[%s, %s)", "both": "[%s, %s]", "neither": "(%s, %s)"}[described[name].Closed]
		for row := range rows {
			rows[row] = int32(row)
		}
		grid.Columns[i] = cells.ColumnOf(grid.Rows, rows, func(row int32) string {
			if grid.Text(int(row), i) == "" {
				return ""
			}
			return fmt.Sprintf(cmp.Or(form, "(%s, %s]"), grid.Text(int(row), i), cmp.Or(grid.Text(int(row), i+1), "inf"))
		})
		grid.Names[i] = name
		grid.Names, grid.Columns = slices.Delete(grid.Names, i+1, i+2), slices.Delete(grid.Columns, i+1, i+2)
	}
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

// converter makes the cells of one column.
type converter struct {
	column *cells.Column
	field  field
	// hasHoursInUTC says that some instant's day may be another one where it was recorded.
	hasHoursInUTC bool
}

func (c *converter) readColumn(file *parquet.File, leaf parquet.LeafColumn) error {
	column, row := c.column, 0
	cellOf, err := c.of(leaf.Node.Type())
	if err != nil {
		return err
	}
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
			return err
		}
	}
	if row != len(column.Cells) {
		return errors.New("a column has fewer rows than the file says")
	}
	return nil
}

const secondsInDay = 24 * 60 * 60

// of returns what makes a cell of a value of the type. An instant gives its day in the column's time zone.
func (c *converter) of(kind parquet.Type) (func(parquet.Value) cells.Cell, error) {
	column, logical := c.column, kind.String()
	zone, err := c.field.location()
	day := func(at time.Time) cells.Cell { return column.TextCell(at.UTC().Format(time.DateOnly)) }
	isUnplaced := c.field.Zone == "" && strings.Contains(logical, "isAdjustedToUTC=true")
	var precision, scale int
	_, notDecimal := fmt.Sscanf(logical, "DECIMAL(%d,%d)", &precision, &scale)
	return func(v parquet.Value) cells.Cell {
		switch {
		case c.field.Frequency != "" && v.Kind() == parquet.Int64:
			return column.TextCell(period(int(v.Int64()), c.field.Frequency))
		case logical == "DATE":
			return day(time.Unix(int64(v.Int32())*secondsInDay, 0))
		case strings.HasPrefix(logical, "TIMESTAMP"):
			at := instant(v.Int64(), logical)
			c.hasHoursInUTC = c.hasHoursInUTC || isUnplaced && at.Unix()%secondsInDay != 0
			return column.TextCell(at.In(zone).Format(time.DateOnly))
		case logical == "INT(32,false)":
			return column.NumberCell(float64(v.Uint32()))
		case logical == "INT(64,false)":
			return column.NumberCell(float64(v.Uint64()))
		case v.Kind() == parquet.Boolean:
			return column.TextCell(strings.ToUpper(v.String()))
		case notDecimal == nil:
			return column.NumberCell(unscaled(v) / math.Pow10(scale))
		}
		switch v.Kind() {
		case parquet.Int32, parquet.Int64:
			return column.NumberCell(unscaled(v))
		case parquet.Float:
			return column.NumberCell(float64(v.Float()))
		case parquet.Double:
			if math.IsInf(v.Double(), 1) {
				return column.TextCell("inf")
			}
			return column.NumberCell(v.Double())
		case parquet.Int96:
			const julianDayOf1970 = 2440588
			return day(time.Unix((int64(v.Int96()[2])-julianDayOf1970)*secondsInDay, 0))
		default:
			return column.TextCell(cells.Trim(strings.Clone(v.String())))
		}
	}, err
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
