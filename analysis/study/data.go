package study

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/pinned"
	"example.org/graunt/internal/provenance"
)

// The names under which [Demonstration] serves its tables.
const (
	DemoWeekly = "demonstration/weekly"
	DemoAnnual = "demonstration/annual"
	DemoDaily  = "demonstration/daily"
)

var demoTables = map[string]func() *analysis.Table{DemoWeekly: sync.OnceValue(demo.Weekly), DemoAnnual: sync.OnceValue(demo.Annual)}

// Data gives a study its inputs by name, and remembers which it read. It reads
// nothing until asked, and is safe for concurrent use.
type Data struct {
	// Progress, if set, is told how many of a supplement's exhibits are done. It is called concurrently.
	Progress func(done, total int)

	dir       string // empty if there are no files
	own       string // a project's folder, which is looked in first
	simulated bool
	// isConfined says that no name may lead out of the folder.
	isConfined bool
	// paths has where each input lies that was named on a command line.
	paths map[string]string
	// options are a project's, by the name of the input.
	options map[string]read.Options

	mutex   sync.Mutex
	sources map[string]exhibit.Source
	tables  sync.Map // joined names → func() (*analysis.Table, error)
}

// Folder returns the data in a folder. A file that it lacks is an error.
func Folder(dir string) *Data { return &Data{dir: cmp.Or(dir, ".")} }

// Files returns data that are just some files, and the name of each. That is the
// last part of its path, which holds on any machine, unless two have the same.
func Files(paths ...string) (*Data, []string) {
	d := &Data{paths: map[string]string{}}
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = filepath.Base(path)
		if slices.ContainsFunc(paths,
			func(other string) bool { return other != path && filepath.Base(other) == names[i] }) {
			names[i] = filepath.ToSlash(path)
		}
		d.paths[names[i]] = path
	}
	return d, names
}

// Demonstration returns the simulated data.
func Demonstration() *Data { return &Data{simulated: true} }

// NoFiles returns data without any input, for a study that embeds its own.
func NoFiles() *Data { return &Data{} }

// FindData returns the folder dir, or if that is empty $GRAUNT_DATA. With
// neither it returns the user's cache folder if that holds all of the study's
// inputs, and otherwise the demonstration data, or no files for a self-contained study.
func (def Definition) FindData(dir string) *Data {
	if dir = cmp.Or(dir, os.Getenv("GRAUNT_DATA")); dir != "" {
		return Folder(dir)
	}
	cached := Folder(pinned.CacheFolder())
	if pinned.CacheFolder() == "" || !cached.HasAll(def.Inputs...) {
		return &Data{simulated: !def.SelfContained}
	}
	return cached
}

// Confine keeps the data from reading any file outside their folders, for a configuration that comes from a stranger.
func (d *Data) Confine() { d.isConfined = true }

// IsDemonstration reports whether the data are simulated.
func (d *Data) IsDemonstration() bool { return d.simulated }

// HasFolder reports whether there is a folder to read files from.
func (d *Data) HasFolder() bool { return d.dir != "" }

// Path returns where a named input is looked for.
func (d *Data) Path(name string) string {
	if d.isConfined && !filepath.IsLocal(name) {
		return filepath.Join(d.dir, "outside", "\x00") // which no file can be called
	}
	if path, ok := d.paths[name]; ok {
		return path
	}
	if filepath.IsAbs(name) || d.dir+d.own == "" {
		return name
	}
	own, shared := filepath.Join(d.own, filepath.FromSlash(name)), filepath.Join(d.dir, filepath.FromSlash(name))
	_, isPinned := pinned.Named(name)
	if d.own != "" && (exists(own) || !d.HasFolder() || !isPinned && !exists(shared)) {
		return own
	}
	return shared
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Has reports whether the named input exists.
func (d *Data) Has(name string) bool {
	if d.IsDemonstration() {
		return demoTables[name] != nil
	}
	return exists(d.Path(name))
}

// HasAll reports whether each of the named inputs exists.
func (d *Data) HasAll(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !d.Has(name) })
}

// Load returns a file's content, and records it among the sources.
func (d *Data) Load(name string) (read.Input, error) {
	if d.IsDemonstration() {
		return read.Input{}, fmt.Errorf("%s cannot be mixed with the demonstration data; name a data folder, and no input that starts with demonstration/", name)
	}
	if d.isConfined && !filepath.IsLocal(name) {
		return read.Input{}, fmt.Errorf("the configuration names %s, which is outside its folder and is not read", name)
	}
	input, err := read.Load(d.Path(name))
	input.Options = d.options[name]
	if _, isPinned := pinned.Named(name); errors.Is(err, fs.ErrNotExist) && isPinned {
		return input, fmt.Errorf("%w; `graunt data fetch` gets it", err)
	} else if err != nil {
		return input, err
	}
	return input, d.record(name, input.SHA256())
}

// Table reads the named inputs into one table, once. Do not change the result.
func (d *Data) Table(names ...string) (*analysis.Table, error) { return d.tableOnce(names, false) }

func (d *Data) tableOnce(names []string, asCounted bool) (*analysis.Table, error) {
	key := fmt.Sprint(strings.Join(names, "\x00"), asCounted)
	once, _ := d.tables.LoadOrStore(key, sync.OnceValues(func() (*analysis.Table, error) {
		return d.readTable(names, asCounted)
	}))
	return once.(func() (*analysis.Table, error))()
}

// Daily reads a file of daily series.
func (d *Data) Daily(name string) (*daily.Data, error) {
	if d.IsDemonstration() && name == DemoDaily {
		provenance.RecordDemonstration()
		return demoDaily(), nil
	}
	input, err := d.Load(name)
	if err != nil {
		return nil, err
	}
	return read.Daily(input)
}

// Records calls do with each row of a named table that has the required columns.
func (d *Data) Records(name string, required []string, do func(read.Record)) error {
	input, err := d.Load(name)
	if err != nil {
		return err
	}
	return read.Records(input, required, do)
}

var demoDaily = sync.OnceValue(demo.Daily)

func (d *Data) readTable(names []string, asCounted bool) (*analysis.Table, error) {
	if d.IsDemonstration() && len(names) == 1 && d.Has(names[0]) {
		provenance.RecordDemonstration()
		return demoTables[names[0]](), nil
	}
	inputs := make([]read.Input, len(names))
	for i, name := range names {
		var err error
		if inputs[i], err = d.Load(name); err != nil {
			return nil, err
		}
		inputs[i].Options.AsCounted = inputs[i].Options.AsCounted || asCounted
	}
	table, err := read.ParseCached(inputs...)
	if err != nil {
		return nil, err
	}
	if own := analysis.OwnNames(table.Places()...); own != nil {
		return nil, d.Unfit(names,
			fmt.Sprintf("the rows are by %s, which this study does not know; choose one value with where, "+
				"under [read.'%s'] in %s", own[0], names[0], ConfigurationFile))
	}
	return table, nil
}

// WeeklyDeaths is [Data.Table] for inputs that must hold deaths by week.
func (d *Data) WeeklyDeaths(names ...string) (*analysis.Table, error) {
	table, err := d.Table(names...)
	if err == nil && (!table.Calendar.IsWeekly() || !table.HasDeaths()) {
		return nil, d.Unfit(names, "holds no weekly deaths")
	}
	return table, err
}

// AnnualPopulation reads inputs that must hold populations, and returns them by year.
func (d *Data) AnnualPopulation(names ...string) (*analysis.Table, error) {
	return d.population(names, false)
}

// CountedPopulation is [Data.AnnualPopulation] that leaves a count of 1 January as it is, for a paper that used it so.
func (d *Data) CountedPopulation(names ...string) (*analysis.Table, error) {
	return d.population(names, true)
}

func (d *Data) population(names []string, asCounted bool) (*analysis.Table, error) {
	table, err := d.tableOnce(names, asCounted)
	switch {
	case err != nil:
		return nil, err
	case !table.HasPopulation():
		return nil, d.Unfit(names, "holds no population or exposure")
	case table.Calendar == analysis.Annual:
		return table, nil
	}
	return table.AnnualPopulation(), nil
}

// Unfit returns the error for inputs that could be read, but do not hold what is needed.
func (d *Data) Unfit(names []string, cause string) error {
	file := "no input"
	if len(names) > 0 {
		file = d.Path(names[0])
	}
	if len(names) > 1 {
		file += fmt.Sprintf(" (with %d more)", len(names)-1)
	}
	return &read.Error{File: file, Cause: errors.New(cause)}
}
