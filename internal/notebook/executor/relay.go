package executor

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/wire"
)

// relay passes a process's streams and displays to the output, one at a time. Each has its own pipe,
// so before a display or a panic it takes in the text that is still on its way.
type relay struct {
	mutex          sync.Mutex
	out            Output
	register       *cell.Register
	stdout, stderr *streamWriter
	panicLine      string
}

func newRelay(out Output, register *cell.Register) *relay {
	r := &relay{out: out, register: register}
	r.stdout = &streamWriter{relay: r, stream: Stdout, connected: make(chan struct{})}
	r.stderr = &streamWriter{relay: r, stream: Stderr, connected: make(chan struct{})}
	return r
}

func (r *relay) run(cmd *exec.Cmd) error {
	cmd.Stdout, cmd.Stderr = r.stdout, r.stderr
	err := runGroup(cmd)
	r.stdout.finish()
	r.stderr.finish()
	return err
}

// serve returns the first error that the cell displayed.
func (r *relay) serve(displays io.Reader, answers io.Writer) error {
	decoder, encoder := gob.NewDecoder(displays), gob.NewEncoder(answers)
	var displayed error
	for {
		var d wire.Display
		if err := decoder.Decode(&d); err != nil {
			if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, os.ErrDeadlineExceeded) {
				return displayed
			}
			_, _ = io.Copy(io.Discard, displays)
			return fmt.Errorf("the cell sent something other than a display (%w); widgets and input need GoNB", err)
		}
		if comm, ok := d.Data[wire.Comm].(wire.CommValue); ok {
			if comm.Address == wire.SyncAddress {
				_ = encoder.Encode(wire.CommValue{Address: wire.SyncAckAddress, Value: comm.Value}) // the cell may be gone
			}
			continue
		}
		if text, isError := d.Metadata[wire.ErrorKey].(string); isError && displayed == nil {
			displayed = errors.New(text)
		}
		r.stdout.catchUp()
		r.stderr.catchUp()
		r.mutex.Lock()
		r.out.Display(d)
		r.mutex.Unlock()
	}
}
