package read_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

// sound fails unless reading gave an error that names the file, or a table that the methods can take.
func sound(t *testing.T, content []byte) {
	t.Helper()
	input := read.Input{Name: "NOR.Deaths_1x1.txt", Content: content}
	_, _ = read.Daily(input)
	_, _, _ = read.Weights(input)
	table, err := read.Parse(input)
	if err != nil {
		if !errors.As(err, new(*read.Error)) {
			t.Errorf("%v does not name the file", err)
		}
		return
	}
	for _, s := range table.Series {
		for i, p := range s.Points {
			if p.Deaths < 0 || math.IsInf(p.Deaths, 0) || i > 0 && s.Points[i-1].Compare(p.Time) >= 0 {
				t.Fatalf("%s has the point %v", s.Stratum, p)
			}
		}
	}
	table.SpreadUnknown().CalendarYears().WithBothSexes()
	_, _ = excess.Plan{Train: analysis.Year(2019), Period: analysis.Year(2020)}.Estimate(excess.Groups(excess.Finest(table, analysis.Years{First: 2019, Last: 2020}), excess.By{}))
}

func FuzzTable(f *testing.F) {
	for _, text := range []string{
		"place,sex,age,year,week,deaths,population\nNOR,f,0-14,2020,1,3,100\nNOR,m,total,2020,W99,\"1,200\",\nTotal,,,,,4,5\n",
		"age;month;female;male\n0;Mar 2020;1,5;2\n15;2020-04;1.200;:\n65;2020-04;1;1\n",
		"sex,age,geo\\time\t2020W99 \t2020W53 \nF,Y_OPEN,EL\t3 \t12 p\nF,Y1,EL\t3 \t: \n",
		"DATAFLOW,age,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\npjan,Y_LT5,F,EL,2020,12,p\n",
		"PopCode,Area,Year,Week,Sex,Age,AgeInterval,Deaths\nNOR,1,2020,1,m,0,65,7\nNOR,1,2020,UNK,m,65,+,7\nNOR,1,2020,1,m,TOT,.,9\n",
		"CountryCode,Year,Week,Sex,D0_14,D15_64,D65_74,D75_84,D85p,DTotal,R0_14,R15_64,R65_74,R75_84,R85p,RTotal\nNOR,2020,1,m,1,2,3,4,5,15,.1,.1,.1,.1,.1,.1\n",
		"Year Age Female Male Total\n2020 0 1 2 3\n2020 1+ 1 2 3\n", "iso3c,year,time,time_unit,deaths\nNOR,2020,1,weekly,5\nPER,2020,1,monthly,5\n",
		"Week,Year,deaths,location_name\n1,2020,4,Norway\n", "place,date,age,cumulative_deaths\nNOR,2020-03-01,0-9,1\n",
		"iss_date,SESSO,AGE_GROUP,DECEDUTI\n13/08/2020,F,>90,<5\n", "Province/State,Country/Region,Lat,Long,1/22/20,1/23/20\nA,Canada,0,0,1,2\n",
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(sound)
}

func FuzzDate(f *testing.F) {
	f.Add("13/02/2020", "Mon, 3rd Feb 2020 12:00")
	f.Add("2020-01-04", "43841")
	f.Fuzz(func(t *testing.T, a, b string) {
		sound(t, []byte("week ending,deaths\n"+strconv.Quote(a)+",1\n"+strconv.Quote(b)+",2\n"))
	})
}

func TestLimits(t *testing.T) {
	var bomb bytes.Buffer
	w := gzip.NewWriter(&bomb)
	for range 80 {
		testenv.Must(w.Write(make([]byte, 1<<20)))
	}
	for want, content := range map[string][]byte{
		"decompressed, the file is over the limit": bomb.Bytes(),
		"lines":                      []byte("year,deaths" + strings.Repeat("\n", 20_000_001)),
		"limit of 1000000 R objects": []byte("X\n\x00\x00\x00\x02\x00\x04\x02\x00\x00\x02\x03\x00\x00\x00\x00\x13\x00\x20\x00\x00" + strings.Repeat("\x00\x00\x00\xfe", 1<<21)),
		"rows span over the limit":   workbookWithFarCells(t, 1300),
	} {
		if _, err := read.Parse(read.Input{Content: content}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestALargeTableReadsAsASmallOneDoes(t *testing.T) {
	var b strings.Builder
	b.WriteString("place,year,week,deaths\n")
	for i := range 150_000 {
		b.WriteString("\"Region\n" + strconv.Itoa(i%3000) + "\",2020," + strconv.Itoa(1+i/3000) + ",2\n")
	}
	table := testenv.Must(parseText(b.String()))
	if deaths, _ := table.Series[17].Total(); len(table.Series) != 3000 || deaths != 100 {
		t.Errorf("%d series, one with %v deaths", len(table.Series), deaths)
	}
	if _, err := parseText(b.String() + "x,2020,1,-1\n"); err == nil || !strings.HasPrefix(err.Error(), "t.csv:300002:") {
		t.Errorf("a fault in the last line gave %v", err)
	}
}

func workbookWithFarCells(t *testing.T, rows int) []byte {
	t.Helper()
	book := excelize.NewFile()
	sheet := testenv.Must(book.NewStreamWriter("Sheet1"))
	for row := range rows {
		if err := sheet.SetRow("XFD"+strconv.Itoa(row+1), []any{1}); err != nil {
			t.Fatal(err)
		}
	}
	if err := sheet.Flush(); err != nil {
		t.Fatal(err)
	}
	return testenv.Must(book.WriteToBuffer()).Bytes()
}
