package review

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/report"
)

const manifestName = "manifest.json"

// Run is what one report wrote.
type Run struct {
	// Graunt is the version that made it.
	Graunt        string
	Configuration map[string]any
	Inputs        []exhibit.Source
	// Set has its exhibits, with their numbers. A table has its grid too, unless an early release wrote it.
	Set *exhibit.Set
}

type manifest struct {
	Format        int
	Graunt, Stamp string
	Configuration map[string]any
	Inputs        []exhibit.Source
	Outputs       []struct{ Name string }
}

// IsRun reports a path that is a zip file, or a folder that a report wrote.
func IsRun(path string) bool {
	_, err := os.Stat(filepath.Join(path, manifestName))
	return err == nil || strings.EqualFold(filepath.Ext(path), ".zip")
}

// OpenRun reads a bundle's results, or a folder that a report wrote.
func OpenRun(path string) (run *Run, err error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.IsDir() {
		b, err := Open(path)
		if err != nil {
			return nil, err
		}
		run, err = b.Results()
		return run, named(path, err)
	}
	run, err = readRun(func(name string) ([]byte, error) {
		return safefile.Read(filepath.Join(path, filepath.FromSlash(name)), maxMember)
	})
	return run, named(path, err)
}

func named(path string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Results returns those that the bundle stores.
func (b *Bundle) Results() (*Run, error) { return RunOf(b.under(resultsDir)) }

// RunOf reads a report's files.
func RunOf(files []safefile.File) (*Run, error) {
	return readRun(func(name string) ([]byte, error) {
		if i := slices.IndexFunc(files, func(f safefile.File) bool { return f.Name == name }); i >= 0 {
			return files[i].Content, nil
		}
		return nil, fmt.Errorf("the results lack %s", name)
	})
}

func readRun(read func(name string) ([]byte, error)) (*Run, error) {
	content, err := read(manifestName)
	if err != nil {
		return nil, fmt.Errorf("this is not what graunt report writes: %w", err)
	}
	var m manifest
	if err := json.Unmarshal(content, &m); m.Format > 1 {
		return nil, fmt.Errorf("%s has format %d, and this Graunt reads up to 1; install a later one", manifestName,
			m.Format)
	} else if err != nil || m.Graunt == "" {
		return nil, fmt.Errorf("%s is damaged", manifestName)
	}
	var stored report.Exhibits
	if content, err := read(report.ExhibitsName); err == nil && json.Unmarshal(content, &stored) != nil {
		return nil, fmt.Errorf("%s is damaged", report.ExhibitsName)
	}
	run := &Run{m.Graunt, m.Configuration, m.Inputs, &exhibit.Set{Stamp: m.Stamp}}
	for _, output := range m.Outputs {
		folder, file, _ := strings.Cut(output.Name, "/")
		id, isCSV := strings.CutSuffix(file, ".csv")
		if !isCSV || folder != "tables" && folder != "figures" || !isSafe(output.Name) {
			continue
		}
		about := report.Stored{Reference: strings.TrimSuffix(folder, "s") + ":" + id}
		if i := slices.IndexFunc(stored.Exhibits,
			func(s report.Stored) bool { return s.Reference == about.Reference }); i >= 0 {
			about = stored.Exhibits[i]
		}
		info := exhibit.Info{ID: id}
		if content, err = read(output.Name); err == nil {
			info.Data, err = dataOf(content, about)
		}
		if err != nil {
			return nil, named(output.Name, err)
		}
		switch {
		case folder == "figures":
			run.Set.Exhibits = append(run.Set.Exhibits, &exhibit.Figure{Info: info})
		case about.Grid != nil:
			run.Set.Exhibits = append(run.Set.Exhibits, &exhibit.Table{Info: info, Grid: *about.Grid})
		default:
			run.Set.Exhibits = append(run.Set.Exhibits, &exhibit.Table{Info: info})
		}
	}
	return run, nil
}

// timeColumns hold numbers that name a row.
var timeColumns = []string{"year", "quarter", "month", "week"}

// dataOf takes a column for numbers if all its cells are. Without a stored count, the keys are those before the first.
func dataOf(content []byte, about report.Stored) (*exhibit.Data, error) {
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil || len(records) == 0 {
		return &exhibit.Data{}, err
	}
	data := &exhibit.Data{Columns: records[0], Keys: max(0, min(about.Keys, len(records[0])))}
	data.Rows = make([]exhibit.Row, len(records)-1)
	for j, name := range data.Columns {
		isText := slices.Contains(about.Texts, name) || slices.ContainsFunc(records[1:], func(record []string) bool {
			_, err := strconv.ParseFloat(record[j], 64)
			return err != nil && record[j] != ""
		})
		if about.Texts == nil && data.Keys == j && (isText || slices.Contains(timeColumns, name)) {
			data.Keys++
		}
		for i, record := range records[1:] {
			value := exhibit.Value{Text: record[j]}
			if x, err := strconv.ParseFloat(record[j], 64); !isText && err != nil {
				value = exhibit.Value{Number: math.NaN(), IsNumber: true}
			} else if !isText {
				value = exhibit.Value{Number: x, IsNumber: true}
			}
			data.Rows[i] = append(data.Rows[i], value)
		}
	}
	return data, nil
}
