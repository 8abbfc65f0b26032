package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"example.org/graunt/internal/testenv"
)

// family is a random hierarchy of one part. Each value has the leaves that it holds.
type family struct {
	part   string
	leaves int
	under  map[string][]int
	// written are the values that get rows, and links the rows of a file of the hierarchy.
	written, links []string
}

// drawFamily has leaves, some wholes of them with or without rows, and perhaps a stated total.
func drawFamily(t *rapid.T, part string) family {
	f := family{part: part, leaves: rapid.IntRange(1, 5).Draw(t, "leaves"), under: map[string][]int{}}
	var roots []string
	for leaf := range f.leaves {
		name := fmt.Sprintf("%s leaf %c", part, 'a'+leaf)
		f.under[name] = []int{leaf}
		roots = append(roots, name)
	}
	f.written = slices.Clone(roots)
	for i := 0; len(roots) > 1 && rapid.Bool().Draw(t, "another whole"); i++ {
		name, n := fmt.Sprintf("%s whole %c", part, 'a'+i), rapid.IntRange(2, len(roots)).Draw(t, "parts")
		roots = rapid.Permutation(roots).Draw(t, "roots")
		for _, child := range roots[:n] {
			f.under[name] = append(f.under[name], f.under[child]...)
			f.links = append(f.links, part+","+child+","+name)
		}
		if roots = append(roots[n:], name); rapid.Bool().Draw(t, "has rows") {
			f.written = append(f.written, name)
		}
	}
	for leaf := range f.leaves {
		f.under["total"] = append(f.under["total"], leaf)
	}
	if rapid.Bool().Draw(t, "has a total") {
		f.written = append(f.written, "total")
	}
	return f
}

// register has the true deaths by place, group, cause and month. The people are by place and group.
type register struct {
	places, groups, causes family
	deaths                 map[[4]int]float64
}

const registerMonths = 36

func (r register) sum(place, group, cause string, months ...int) (deaths, people float64) {
	for _, p := range r.places.under[place] {
		for _, g := range r.groups.under[group] {
			people += float64(400_000 + 10_007*p + 1_009*g*(p+1))
			for _, c := range r.causes.under[cause] {
				for _, month := range months {
					deaths += r.deaths[[4]int{p, g, c, month}]
				}
			}
		}
	}
	return deaths, people
}

func drawRegister(t *rapid.T, random *rand.Rand) register {
	r := register{drawFamily(t, "place"), drawFamily(t, "tenure"), drawFamily(t, "cause"), map[[4]int]float64{}}
	for p := range r.places.leaves {
		for g := range r.groups.leaves {
			for c := range r.causes.leaves {
				poisson := distuv.Poisson{Lambda: 40 + 60*random.Float64(), Src: random}
				for month := range registerMonths {
					r.deaths[[4]int{p, g, c, month}] = poisson.Rand()
				}
			}
		}
	}
	return r
}

// file has the rows and the columns in any order.
func (r register) file(random *rand.Rand) string {
	rows := [][]string{strings.Fields("place tenure cause year month deaths population")}
	for _, place := range r.places.written {
		for _, group := range r.groups.written {
			for _, cause := range r.causes.written {
				for month := range registerMonths {
					deaths, people := r.sum(place, group, cause, month)
					numbers := strings.Fields(fmt.Sprintf("%d %d %.0f %.0f", 2017+month/12, 1+month%12, deaths, people))
					rows = append(rows, append([]string{place, group, cause}, numbers...))
				}
			}
		}
	}
	random.Shuffle(len(rows)-1, func(i, j int) { rows[i+1], rows[j+1] = rows[j+1], rows[i+1] })
	order := random.Perm(len(rows[0]))
	var text strings.Builder
	for _, row := range rows {
		shuffled := make([]string, len(row))
		for j, from := range order {
			shuffled[j] = row[from]
		}
		text.WriteString(strings.Join(shuffled, ",") + "\n")
	}
	return text.String()
}

// rowsOf runs a command, and returns its rows by column.
func rowsOf(t *rapid.T, args ...string) []map[string]string {
	t.Helper()
	var stdout, stderr strings.Builder
	if run(t.Context(), append(args, "--format", "csv"), &stdout, &stderr) != 0 {
		t.Fatalf("%v: %s", args, &stderr)
	}
	lines := testenv.Must(csv.NewReader(strings.NewReader(stdout.String())).ReadAll())
	var rows []map[string]string
	for _, line := range lines[1:] {
		row := map[string]string{"place": "total", "tenure": "total", "cause": "total"}
		for j, name := range lines[0] {
			row[name] = line[j]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestEveryDeathAndPersonCountsOnceInEverySum(t *testing.T) {
	dir := t.TempDir()
	deathsFile, levelsFile := filepath.Join(dir, "deaths.csv"), filepath.Join(dir, "levels.csv")
	lastYear := []int{24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35}
	testenv.Property(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		r := drawRegister(t, random)
		flags := []string{deathsFile, "--column=stratum=tenure", "--column=stratum=cause", "--same-population=cause"}
		links := slices.Concat(r.places.links, r.groups.links, r.causes.links)
		if len(links) > 0 && rapid.Bool().Draw(t, "is declared") {
			flags = append(flags, "--hierarchy", levelsFile)
		}
		by := "year"
		for _, part := range []string{"place", "tenure", "cause"} {
			if rapid.Bool().Draw(t, "by "+part) {
				by += "," + part
			}
		}
		levels := "stratum,value,parent\n" + strings.Join(links, "\n") + "\n"
		for path, content := range map[string]string{deathsFile: r.file(random), levelsFile: levels} {
			if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		want := func(row map[string]string, column string, want float64) {
			if got, err := strconv.ParseFloat(row[column], 64); err != nil || math.Abs(got-want) > 1e-6 {
				t.Fatalf("%s of %v: want %v", column, row, want)
			}
		}
		for _, row := range rowsOf(t, append([]string{"read", "--by", by}, flags...)...) {
			if deaths, people := r.sum(row["place"], row["tenure"], row["cause"], lastYear...); row["year"] == "2019" {
				want(row, "deaths", deaths)
				want(row, "population", people)
			}
		}
		flags = append(flags, "--train=2017-2018", "--period=2019")
		for _, row := range rowsOf(t, append([]string{"excess", "--by", by}, flags...)...) {
			deaths, _ := r.sum(row["place"], row["tenure"], row["cause"], lastYear...)
			want(row, "observed", deaths)
		}
	})
}
