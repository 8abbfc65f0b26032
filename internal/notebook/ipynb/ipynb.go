// Package ipynb reads and writes Jupyter notebooks in nbformat 4. It keeps
// every field that it does not know, and lays files out as Jupyter does.
package ipynb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

type fields map[string]json.RawMessage

// Notebook is a parsed file.
type Notebook struct {
	Cells []*Cell
	other fields
}

// Cell is one cell. Only the count and the outputs of a code cell can be changed.
type Cell struct {
	Type, Source string
	Tags         []string
	// Count is the execution count, or 0 if the cell has not run.
	Count   int
	Outputs []Output
	other   fields
}

// IsCode reports whether the cell is to be executed.
func (c *Cell) IsCode() bool { return c.Type == "code" }

// Output is one output of a code cell: stream, display_data, execute_result or error.
type Output struct {
	Data     map[string]json.RawMessage `json:"data,omitzero"`
	Count    *int                       `json:"execution_count,omitempty"`
	EName    string                     `json:"ename,omitempty"`
	EValue   *string                    `json:"evalue,omitempty"`
	Metadata map[string]json.RawMessage `json:"metadata,omitzero"`
	Name     string                     `json:"name,omitempty"`
	Type     string                     `json:"output_type"`
	Text     Lines                      `json:"text,omitempty"`
	Trace    []string                   `json:"traceback,omitzero"`
}

// MarshalJSON writes each field that nbformat requires of the output's type, even if it is empty.
func (o Output) MarshalJSON() ([]byte, error) {
	type plain Output
	var all fields
	if err := json.Unmarshal(Raw(plain(o)), &all); err != nil {
		return nil, err
	}
	all.require(required[o.Type])
	return encode(all, "")
}

// required has the empty value of each field that nbformat's schema requires.
var required = map[string]map[string]string{
	"stream":         {"name": `"stdout"`, "text": "[]"},
	"display_data":   {"data": "{}", "metadata": "{}"},
	"execute_result": {"data": "{}", "metadata": "{}", "execution_count": "null"},
	"error":          {"ename": `""`, "evalue": `""`, "traceback": "[]"},
}

func (f fields) require(empty map[string]string) {
	for name, value := range empty {
		if f[name] == nil {
			f[name] = json.RawMessage(value)
		}
	}
}

// Lines is a text that nbformat stores whole or as a list of lines.
type Lines string

// MarshalJSON writes the list, which keeps diffs small.
func (l Lines) MarshalJSON() ([]byte, error) {
	return encode(slices.AppendSeq([]string{}, strings.Lines(string(l))), "")
}

// UnmarshalJSON reads either form.
func (l *Lines) UnmarshalJSON(content []byte) error {
	var lines []string
	if json.Unmarshal(content, &lines) == nil {
		*l = Lines(strings.Join(lines, ""))
		return nil
	}
	return json.Unmarshal(content, (*string)(l))
}

func encode[T any](value T, indent string) ([]byte, error) {
	var b bytes.Buffer
	e := json.NewEncoder(&b)
	e.SetEscapeHTML(false)
	e.SetIndent("", indent)
	err := e.Encode(value)
	return b.Bytes(), err
}

// Raw returns a value as JSON, or null if it has no such form.
func Raw[T any](value T) json.RawMessage {
	content, err := encode(value, "")
	if err != nil {
		return json.RawMessage("null")
	}
	return content
}

// Parse reads a notebook. name is for errors.
func Parse(name string, content []byte) (*Notebook, error) {
	content = bytes.TrimPrefix(content, []byte("\ufeff"))
	if !utf8.Valid(content) {
		return nil, fmt.Errorf("%s: a notebook must be in UTF-8; save it so", name)
	}
	var known struct {
		Format int      `json:"nbformat"`
		Cells  []fields `json:"cells"`
	}
	n := &Notebook{}
	var syntax *json.SyntaxError
	switch err := errors.Join(json.Unmarshal(content, &n.other), json.Unmarshal(content, &known)); {
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("%s:%d: not a notebook, or one that is cut short: %w", name, 1+bytes.Count(content[:syntax.Offset], []byte("\n")), syntax)
	case err != nil || known.Format == 0:
		return nil, fmt.Errorf("%s: this JSON is not a notebook", name)
	case known.Format != 4:
		return nil, fmt.Errorf("%s: the notebook has nbformat %d, and Graunt reads 4; open and save it in Jupyter", name, known.Format)
	}
	for i, raw := range known.Cells {
		cell, err := parseCell(raw)
		if err != nil {
			return nil, fmt.Errorf("%s: entry %d of its cells is malformed: %w", name, i+1, err)
		}
		n.Cells = append(n.Cells, cell)
	}
	return n, nil
}

func parseCell(raw fields) (*Cell, error) {
	var known struct {
		Type     string   `json:"cell_type"`
		Source   Lines    `json:"source"`
		Count    int      `json:"execution_count"`
		Outputs  []Output `json:"outputs"`
		Metadata struct {
			Tags []string `json:"tags"`
		} `json:"metadata"`
	}
	if err := json.Unmarshal(Raw(raw), &known); err != nil {
		return nil, err
	}
	if known.Type == "" {
		return nil, errors.New("it has no cell_type")
	}
	return &Cell{known.Type, string(known.Source), known.Metadata.Tags, known.Count, known.Outputs, raw}, nil
}

// Bytes returns the notebook as a file.
func (n *Notebook) Bytes() ([]byte, error) {
	all := maps.Clone(n.other)
	all.require(map[string]string{"metadata": "{}", "nbformat_minor": "4"})
	const firstWithIDs = 5
	minor, _ := strconv.Atoi(string(all["nbformat_minor"]))
	cells := make([]fields, len(n.Cells))
	for i, c := range n.Cells {
		cells[i] = maps.Clone(c.other)
		cells[i].require(map[string]string{"metadata": "{}"})
		if minor >= firstWithIDs {
			cells[i].require(map[string]string{"id": fmt.Sprintf(`"%d-%x"`, i, crc32.ChecksumIEEE([]byte(c.Source)))})
		}
		cells[i]["source"] = Raw(Lines(c.Source))
		if c.IsCode() {
			cells[i]["outputs"], cells[i]["execution_count"] = Raw(append([]Output{}, c.Outputs...)), json.RawMessage("null")
		}
		if c.IsCode() && c.Count > 0 {
			cells[i]["execution_count"] = Raw(c.Count)
		}
	}
	all["cells"] = Raw(cells)
	return encode(all, " ")
}
