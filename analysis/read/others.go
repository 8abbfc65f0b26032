package read

import (
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
	"example.org/graunt/analysis/read/internal/provider"
)

// Daily reads daily series of COVID-19: cases and deaths from the ECDC or Johns
// Hopkins, Italy's deaths by age, the Oxford stringency index, Our World in Data's
// vaccinations, or a table with the columns place, date and cumulative_deaths.
func Daily(input Input) (*daily.Data, error) {
	data, err := provider.Daily(input.Name, input.Content)
	return data, inFile(input.Name, err)
}

// Weights reads a standard population: a table with the columns age, and population or weight.
func Weights(input Input) (analysis.AgeScale, []float64, error) {
	ages, weights, err := provider.Weights(input.Name, input.Content)
	return ages, weights, inFile(input.Name, err)
}

// Record is one row of a table that is not of deaths and population, such as a
// list of indicators. Columns are named without regard to case or punctuation.
// A cell that does not parse ends [Records] with an error that names it.
type Record struct {
	row provider.Record
}

// Records calls do with each row of a table that has the required columns.
func Records(input Input, required []string, do func(Record)) error {
	return inFile(input.Name, provider.Records(input.Name, input.Content, required, func(row provider.Record) {
		do(Record{row})
	}))
}

// Columns returns the table's column names.
func (r Record) Columns() []string { return r.row.Columns() }

// Text returns a cell, or nothing if there is no such column.
func (r Record) Text(column string) string { return r.row.Text(column) }

// Number returns a cell as a number, or NaN if it or its column is missing.
func (r Record) Number(column string) float64 { return r.row.Number(column) }

// Place returns the place in a required column. A name that is no known country stands for itself.
func (r Record) Place(column string) analysis.Place { return r.row.Place(column) }

// Date returns the date in a required column.
func (r Record) Date(column string) time.Time { return r.row.Date(column) }

// Fail ends the reading with an error in a required column of this row.
func (r Record) Fail(column string, cause error) { r.row.Fail(column, cause) }

// IsText reports a cell that is neither a number nor missing.
func (r Record) IsText(column string) bool { return r.row.IsText(column) }
