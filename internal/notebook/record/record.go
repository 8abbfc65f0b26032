// Package record stores an exhibit's numbers in the metadata of a notebook's
// output, and compares two such records.
package record

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

// Key is where in an output's metadata the record stands.
const Key = "graunt.exhibit"

// format is the version of a record.
const format = 1

// Record holds the numbers of one exhibit, and what they were computed from.
type Record struct {
	// Exhibit is a reference such as table:S3.
	Exhibit string
	// Inputs holds the start of each input's hash, by name.
	Inputs  map[string]string
	Columns []string
	// Keys is the number of leading columns that name a row.
	Keys int
	// Values has a list for each column, which compresses better than rows do.
	Values [][]string
}

// envelope keeps the parts readable that a person might look for.
type envelope struct {
	Format  int    `json:"format"`
	Exhibit string `json:"exhibit"`
	Packed  string `json:"gzip"`
}

// Number returns a number as it is recorded: to 7 digits, and empty if missing.
func Number(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', 7, 64)
}

// Encode returns the record as one string, the only kind of value that GoNB passes on.
func (r Record) Encode() string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	// Strings written to memory do not fail.
	_ = json.NewEncoder(w).Encode(r)
	_ = w.Close()
	text, _ := json.Marshal(envelope{format, r.Exhibit, base64.StdEncoding.EncodeToString(packed.Bytes())})
	return string(text)
}

const maxUnpacked = 256 << 20

// Decode reads what [Record.Encode] wrote.
func Decode(text string) (Record, error) {
	damaged := errors.New("the stored numbers are damaged; run the notebook again")
	var e envelope
	if json.Unmarshal([]byte(text), &e) != nil {
		return Record{}, damaged
	}
	if e.Format != format {
		return Record{}, fmt.Errorf("the stored numbers have format %d, and this Graunt reads format %d", e.Format, format)
	}
	unpacked, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewBufferString(e.Packed)))
	if err != nil {
		return Record{}, damaged
	}
	var r Record
	content, err := io.ReadAll(io.LimitReader(unpacked, maxUnpacked))
	if err != nil || json.Unmarshal(content, &r) != nil || len(r.Values) != len(r.Columns) || r.Keys < 0 || r.Keys > len(r.Columns) {
		return Record{}, damaged
	}
	for _, column := range r.Values {
		if len(column) != len(r.Values[0]) {
			return Record{}, damaged
		}
	}
	return r, nil
}
