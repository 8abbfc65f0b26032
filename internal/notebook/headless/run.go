// Package headless runs and checks notebooks without Jupyter.
package headless

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/executor"
	"example.org/graunt/internal/notebook/ipynb"
	"example.org/graunt/internal/notebook/wire"
)

// Options are the choices for a run.
type Options struct {
	// Variables are added to the cells' environment.
	Variables []string
	// Progress, if set, is called before each cell and at the end.
	Progress func(done, total int)
	// Building, if set, is called when a build takes long.
	Building func()
}

// Open reads a notebook.
func Open(path string) (*ipynb.Notebook, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return ipynb.Parse(path, content)
}

// codeCells returns the cells to run, by Jupyter's rules.
func codeCells(n *ipynb.Notebook) []*ipynb.Cell {
	return slices.DeleteFunc(slices.Clone(n.Cells), func(c *ipynb.Cell) bool {
		return !c.IsCode() || strings.TrimSpace(c.Source) == "" || slices.Contains(c.Tags, "skip-execution")
	})
}

// Run executes the notebook's cells in the folder of path, and replaces their
// outputs. It stops at a cell that fails, unless that has the tag raises-exception.
func Run(ctx context.Context, path string, n *ipynb.Notebook, options Options) (err error) {
	session, err := executor.New(ctx, filepath.Dir(path), options.Variables...)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, session.Close()) }()
	stored := codeCells(n)
	cells := make([]cell.Cell, len(stored))
	for i, c := range stored {
		cells[i], c.Count, c.Outputs = cell.Cell{Number: i + 1, Source: c.Source}, 0, nil
	}
	if options.Progress == nil {
		options.Progress = func(int, int) {}
	}
	defer options.Progress(1, 1)
	for i, c := range stored {
		options.Progress(i, len(stored))
		out := &collector{onBuilding: options.Building}
		err := session.Execute(ctx, cells[i], out, cells[i+1:]...)
		c.Count, c.Outputs = cells[i].Number, out.finish()
		var failure *executor.Failure
		if !errors.As(err, &failure) {
			continue
		}
		c.Outputs = append(c.Outputs, ipynb.Output{Type: "error", EName: failure.Kind, EValue: &failure.Message, Trace: strings.Split(failure.Message, "\n")})
		if !slices.Contains(c.Tags, "raises-exception") || ctx.Err() != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

// collector gathers a cell's outputs, and joins what one stream writes in a row.
type collector struct {
	outputs    []ipynb.Output
	stream     executor.Stream
	text       strings.Builder
	onBuilding func()
}

func (c *collector) Write(stream executor.Stream, text string) {
	if stream != c.stream {
		c.finish()
	}
	c.stream = stream
	c.text.WriteString(text)
}

func (c *collector) Building(isOver bool) {
	if !isOver && c.onBuilding != nil {
		c.onBuilding()
	}
}

func (c *collector) Display(d wire.Display) {
	out := ipynb.Output{Type: "display_data", Data: map[string]json.RawMessage{}, Metadata: map[string]json.RawMessage{}}
	for mime, value := range d.Data {
		if text, ok := value.(string); ok {
			out.Data[string(mime)] = ipynb.Raw(ipynb.Lines(text))
		} else {
			out.Data[string(mime)] = ipynb.Raw(value)
		}
	}
	for key, value := range d.Metadata {
		out.Metadata[key] = ipynb.Raw(value)
	}
	c.outputs = append(c.finish(), out)
}

func (c *collector) finish() []ipynb.Output {
	if c.text.Len() > 0 {
		c.outputs = append(c.outputs, ipynb.Output{Type: "stream", Name: string(c.stream), Text: ipynb.Lines(c.text.String())})
		c.text.Reset()
	}
	return c.outputs
}
