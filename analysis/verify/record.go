package verify

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"
)

func (p *Paper) parseRecord() (map[Address]float64, error) {
	reader := csv.NewReader(strings.NewReader(p.Record))
	reader.FieldsPerRecord = 4
	rows, err := reader.ReadAll()
	record := map[Address]float64{}
	for i := 1; i < len(rows) && err == nil; i++ {
		record[Address{rows[i][0], rows[i][1], rows[i][2]}], err = strconv.ParseFloat(cmp.Or(rows[i][3], "NaN"), 64)
	}
	if err != nil {
		return nil, fmt.Errorf("the record of known differences: %w", err)
	}
	return record, nil
}

// Record returns, as CSV, each number that was compared and not reproduced, with its computed value.
func (findings Findings) Record() string {
	var b strings.Builder
	b.WriteString("exhibit,row,column,computed\n")
	for _, f := range findings {
		if !f.isCompared || f.isReproduced() {
			continue
		}
		var computed string
		if !math.IsNaN(f.Computed) {
			computed = strconv.FormatFloat(f.Computed, 'f', max(0, 1-int(math.Floor(math.Log10(f.High-f.Low)))), 64)
		}
		fmt.Fprintf(&b, "%s,%s,%s,%s\n", f.Exhibit, f.Row, f.Column, computed)
	}
	return b.String()
}
