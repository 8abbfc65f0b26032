package parquet_test

import (
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"example.org/graunt/analysis/read"
	_ "example.org/graunt/analysis/read/parquet"
	"example.org/graunt/internal/testenv"
)

func TestTypesAndNulls(t *testing.T) {
	type row struct {
		Date       time.Time `parquet:"date,timestamp(millisecond)"`
		Released   int32     `parquet:"released,date"`
		Sex        string    `parquet:"sex,dict"`
		Deaths     *float64  `parquet:"deaths,optional"`
		Population int64     `parquet:"population,decimal(2:12)"`
		Tags       []string  `parquet:"tags,list"`
	}
	deaths := 1.125
	var file bytes.Buffer
	if err := parquet.Write(&file, []row{
		{time.Date(2020, 1, 1, 9, 0, 0, 0, time.UTC), 18300, "female", &deaths, 100050, []string{"a", "b"}},
		{time.Date(2020, 2, 1, 9, 0, 0, 0, time.UTC), 18300, "female", nil, 200000, nil},
	}); err != nil {
		t.Fatal(err)
	}
	table := testenv.Must(read.Parse(read.Input{Content: file.Bytes()}))
	if got := fmt.Sprint(table.Calendar, " ", table.Series[0].Sex,
		table.Series[0].Points); got != "monthly female[{{2020 1} 1.125 1000.5} {{2020 2} NaN 2000}]" {
		t.Error(got)
	}
	if _, err := read.Parse(read.Input{Content: file.Bytes()[:file.Len()-20]}); err == nil {
		t.Error("a file that is cut short was read")
	}
}
