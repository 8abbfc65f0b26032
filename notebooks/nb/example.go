package nb

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/provenance"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/suggest"
)

// ExampleFile returns the path of an STMF output file to try things on: that of
// the United States if there are real data, and otherwise a simulated one.
func ExampleFile() (string, error) {
	const name = "stmf/USAstmfout.csv"
	if data := (study.Definition{Inputs: []string{name}}).FindData(""); !data.IsDemonstration() {
		return data.Path(name), nil
	}
	return Simulated("XAAstmfout.csv", demo.STMFOutput("XAA"))
}

// Example returns the path of a file to try things on. A mistake ends the cell.
//
//	weekly  that of [ExampleFile]
//	office  weekly deaths of three places, laid out for people
//	daily   a town's days, with a heat wave
//	annual  a country's deaths and exposures by sex and age
//	causes  monthly deaths by region, cause and age
//
// All but the first are always simulated, and what the cell then shows is marked so.
func Example(name string) string {
	simulated := map[string]func() []byte{
		"office": demo.OfficeTable,
		"daily":  demo.HeatWave,
		"annual": func() []byte { return demo.AnnualTable("XAA") },
		"causes": demo.CauseTable,
	}
	switch {
	case name == "weekly":
		return Must(ExampleFile())
	case simulated[name] == nil:
		known := append(slices.Sorted(maps.Keys(simulated)), "weekly")
		return Must("", fmt.Errorf("there is no example %q; %s", name, suggest.Hint(name, known)))
	}
	return Must(Simulated(name+".csv", simulated[name]()))
}

// Countries returns the paths of some countries' annual deaths and exposures by sex and age: the Human
// Mortality Database's if there are real data, and otherwise simulated ones. A mistake ends the cell.
func Countries() (paths []string) {
	var names []string
	for code := range strings.FieldsSeq("AUT BGR CAN CHE CZE DNK ESP EST FIN FRATNP HUN ITA LTU LVA NLD NOR SWE USA") {
		names = append(names, "hmd/"+code+".Deaths_5x1.txt", "hmd/"+code+".Exposures_5x1.txt")
	}
	data := study.Definition{Inputs: names}.FindData("")
	if data.IsDemonstration() {
		for _, place := range demo.Places() {
			paths = append(paths, Must(Simulated(string(place)+".csv", demo.AnnualTable(place))))
		}
		return paths
	}
	for _, name := range names {
		paths = append(paths, data.Path(name))
	}
	return paths
}

// Simulated writes a file of package demo to a temporary folder, and
// returns its path. What the cell then shows is marked as simulated.
func Simulated(name string, content []byte) (string, error) {
	provenance.RecordDemonstration()
	dir := os.Getenv("GONB_TMP_DIR") // which the kernel removes
	if dir == "" {
		var err error
		if dir, err = os.MkdirTemp("", "graunt-example-"); err != nil {
			return "", err
		}
	}
	path := filepath.Join(dir, name)
	return path, safefile.Write(path, content)
}

// Set gathers exhibits for report.Build, with the files that this cell has
// read as their sources. If any were simulated, everything is marked so.
func Set(exhibits ...exhibit.Exhibit) *exhibit.Set {
	set := &exhibit.Set{Exhibits: exhibits, Values: map[string]string{}}
	inputs := provenance.Inputs()
	delete(inputs, provenance.Demonstration)
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		set.Sources = append(set.Sources, exhibit.Source{Name: name, SHA256: inputs[name]})
	}
	return Stamped(set)
}

// SetOf is [Set] for anything that [Named] takes, such as results and their charts. A mistake ends the cell.
func SetOf(values ...any) *exhibit.Set {
	exhibits := make([]exhibit.Exhibit, len(values))
	for i, value := range values {
		if result, ok := value.(Exhibiter); ok {
			value = Must(result.Exhibit()) // with all of its rows
		}
		switch v := (Named{Of: value}).settled().(type) {
		case error:
			Must(i, v)
		case exhibit.Exhibit:
			exhibits[i] = v
		}
	}
	return Set(exhibits...)
}

// Stamped marks a set and its exhibits, if this cell has read simulated data.
func Stamped(set *exhibit.Set) *exhibit.Set {
	if isSimulated() {
		set.Stamp = study.Stamp
		set.Values["demonstration"] = study.Stamp
		for _, e := range set.Exhibits {
			study.MarkSimulated(e)
		}
	}
	return set
}
