package read_test

import (
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func TestEurostatLayoutsAgree(t *testing.T) {
	for name, text := range map[string]string{
		"old bulk": "sex,unit,age,geo\\time\t2020W99 \t2020W53 \t2020W52 \nF,NR,Y_GE90,EL\t3 \t12 p\t: \nF,NR,Y_GE90,EU27_2020\t9 \t99 \t99 \n",
		"new bulk": "freq,age,sex,unit,geo\\TIME_PERIOD\t2020-W52 \t2020-W53 \t2020-W99 \nW,Y_GE90,F,NR,EL\t: c\t12 p\t3 \n",
		"SDMX":     "DATAFLOW,freq,age,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\nx,W,Y_GE90,F,EL,2020-W53,12,p\nx,W,Y_GE90,F,EL,2020-W52,,\nx,W,Y_GE90,F,EL,2020-W99,3,\n",
		"labelled": "DATAFLOW,age,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\nx,90 years or over,Females,Greece,2020-W53,12,p\nx,Y_GE90:90 years or over,F:Females,EL:Greece,2020-W99,3,\n",
	} {
		table := testenv.Must(read.Parse(read.Input{Name: name, Content: []byte(text)}))
		s, _ := table.Find(analysis.Stratum{Place: "GRC", Sex: analysis.Female, Age: analysis.OpenScale(90)[0]})
		for week, want := range map[int]float64{53: 12, 52: math.NaN(), analysis.UnknownPeriod: 3} {
			testenv.Near(t, name, s.At(analysis.Time{Year: 2020, Period: week}).Deaths, want, 0)
		}
		if notes := strings.Join(table.Notes.Lines(), ""); len(table.Series) != 1 || !strings.Contains(notes, "provisional") {
			t.Errorf("%s: %d series, notes %q", name, len(table.Series), notes)
		}
	}
}

func TestEurostatAgesThatOverlapCountOnce(t *testing.T) {
	const text = "sex,age,geo\\time\t2020\nT,TOTAL,UK\t10\nT,Y_LT1,UK\t1\nT,Y1,UK\t2\nT,Y_OPEN,UK\t7\nT,Y_GE1,UK\t9\n"
	table := testenv.Must(read.Parse(read.Input{Name: "demo_pjan.tsv", Content: []byte(text)}))
	counts := table.Counts("GBR", analysis.BothSexes, analysis.Time{Year: 2020, Period: 1})
	if got := counts.Ages().Label(); got != "0, 1, ≥2" || counts[2].Exposure != 7 {
		t.Errorf("counts = %v", counts)
	}
	if _, err := read.Parse(read.Input{Name: "download.tsv", Content: []byte(text)}); err == nil {
		t.Error("a file that does not say what it counts was read")
	}
}

func TestISS(t *testing.T) {
	const text = "iss_date,SESSO,AGE_GROUP,DECEDUTI\n13/08/2020,F,>90,7\n13/08/2020,M,>90,<5\n13/08/2020,Non noto,>90,6\n13/08/2020,F,>90,7\n14/08/2020,F,>90,7\n14/08/2020,F,>90,8\n"
	s := testenv.Must(read.Daily(read.Input{Content: []byte(text)})).DeathsByAge[analysis.OpenScale(90)[0]]["ITA"]
	testenv.Near(t, "a day given twice alike", s.At(analysis.Date(2020, 8, 13)), 13, 0)
	testenv.Near(t, "a day given twice differently", s.At(analysis.Date(2020, 8, 14)), math.NaN(), 0)
}
