package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/testenv"
)

// annualRows writes ten years of deaths by sex and age for each label, with the labels changing fastest.
func annualRows(w io.Writer, header string, labels []string, areCauses bool) {
	random := rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(labels[0]))), 1))
	ages := analysis.OpenScale(0, 1, 5, 15, 25, 35, 45, 55, 65, 75, 85, 100, 105)
	text := fmt.Appendf(nil, "%s,sex,age,year,deaths,population\n", header)
	for year := 2011; year <= 2020; year++ {
		for _, sex := range []string{"female", "male"} {
			for _, age := range ages {
				for i, label := range labels {
					people, share := 20_000+7*i, 1.0
					if areCauses {
						people, share = 5_000_000, 1/float64(len(labels))
					}
					rate := min(0.3, 2e-4*math.Exp(0.075*float64(age.From))) * share
					deaths := distuv.Poisson{Lambda: rate * float64(people), Src: random}.Rand()
					text = fmt.Appendf(text, "%s,%s,%s,%d,%.0f,%d\n", label, sex, age, year, deaths, people)
				}
			}
		}
	}
	testenv.Must(w.Write(text))
}

func numbered(word string, n int) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = fmt.Sprintf("%s Q%c%c%c", word, 'a'+i/676, 'a'+i/26%26, 'a'+i%26)
	}
	return labels
}

// growing gives a file of each size, with the flags that it needs.
var growing = []struct {
	name    string
	largest int
	flags   string
	write   func(w io.Writer, n int)
}{
	{"places", 3000, "", func(w io.Writer, n int) { annualRows(w, "county", numbered("County", n), false) }},
	{"causes", 3000, "--same-population cause", func(w io.Writer, n int) {
		annualRows(w, "cause", numbered("Cause", n), true)
	}},
	{"sheets", 1000, "--sheet *", func(w io.Writer, n int) {
		archive := zip.NewWriter(w)
		for _, county := range numbered("County", n) {
			annualRows(testenv.Must(archive.Create(county+".csv")), "county", []string{county}, false)
		}
		_ = archive.Close() // reading it finds any fault
	}},
}

// BenchmarkGrowth reports how many times as long a command takes on ten times the places, causes or sheets.
func BenchmarkGrowth(b *testing.B) {
	b.Setenv("GRAUNT_CACHE", "off")
	const years = "--train 2011-2019 --period 2020"
	commands := []string{"read --by year", "excess " + years, "excess --by none --standard who2000 " + years,
		"lifetable --by place,sex", "lifetable --by none"}
	for _, g := range growing {
		var paths [2]string
		for i, n := range []int{g.largest / 10, g.largest} {
			var content bytes.Buffer
			g.write(&content, n)
			paths[i] = testenv.WriteFile(b, "deaths", content.String())
		}
		for _, command := range commands {
			b.Run(g.name+"/"+command, func(b *testing.B) {
				quickest := [2]time.Duration{time.Hour, time.Hour}
				for b.Loop() {
					for i, path := range paths {
						args := append(strings.Fields(command+" --format csv "+g.flags), path)
						var stderr strings.Builder
						start := time.Now()
						if run(b.Context(), args, io.Discard, &stderr) != 0 {
							b.Fatal(stderr.String())
						}
						quickest[i] = min(quickest[i], time.Since(start))
					}
				}
				b.ReportMetric(quickest[1].Seconds(), "s-largest")
				b.ReportMetric(float64(quickest[1])/float64(quickest[0]), "times")
			})
		}
	}
}
