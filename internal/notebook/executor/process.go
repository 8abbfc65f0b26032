package executor

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/wire"
)

// gracePeriod is how long an interrupted process has to end by itself.
const gracePeriod = time.Second

func (s *Session) command(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = dir, slices.Concat(s.env, []string{"PWD=" + dir}), gracePeriod
	return cmd
}

func (s *Session) run(ctx context.Context, built *executable, out Output) (err error) {
	if err := wire.Register(); err != nil {
		return err
	}
	from, back := filepath.Join(s.buildDir, "pipe"), filepath.Join(s.buildDir, "pipe-back")
	defer func() { err = errors.Join(err, os.RemoveAll(from), os.RemoveAll(back)) }()
	// While we hold a pipe open for writing too, opening it never blocks and reading it never ends.
	holder, err := openPipe(from)
	if err != nil {
		return err
	}
	answers, errAnswers := openPipe(back)
	displays, errDisplays := os.Open(from)
	defer func() { _, _, _ = holder.Close(), answers.Close(), displays.Close() }()
	if err := errors.Join(errAnswers, errDisplays); err != nil {
		return err
	}
	r := &relay{out: out, register: &s.register}
	shown := make(chan error, 1)
	go func() { shown <- r.serve(displays, answers) }()

	cmd := s.command(ctx, s.workDir, built.path, s.args...)
	cmd.Env = append(cmd.Env, wire.PipeVariable+"="+from, wire.PipeBackVariable+"="+back, selectorVariable+"="+built.selector)
	ended := r.run(cmd)
	_ = holder.Close()
	_ = displays.SetReadDeadline(time.Now().Add(5 * gracePeriod)) // against a process that left the group with the pipe
	if err := <-shown; err != nil {
		return err
	}
	if ended != nil && r.panicLine != "" {
		return errors.New(r.panicLine)
	}
	return ended
}

// relay passes a process's streams and displays to the output, one at a time.
type relay struct {
	mutex     sync.Mutex
	out       Output
	register  *cell.Register
	panicLine string
}

func (r *relay) run(cmd *exec.Cmd) error {
	stdout, stderr := &streamWriter{relay: r, stream: Stdout}, &streamWriter{relay: r, stream: Stderr}
	cmd.Stdout, cmd.Stderr = stdout, stderr
	err := runGroup(cmd)
	stdout.send(len(stdout.held))
	stderr.send(len(stderr.held))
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
		r.mutex.Lock()
		r.out.Display(d)
		r.mutex.Unlock()
	}
}

type streamWriter struct {
	*relay
	stream Stream
	held   []byte
}

// Write holds back half a character, and on stderr half a line of a stack
// trace, which the runtime writes in pieces and which needs its cell named.
func (w *streamWriter) Write(p []byte) (int, error) {
	w.held = append(w.held, p...)
	n := len(w.held)
	for back := 1; back < utf8.UTFMax && back <= len(w.held); back++ {
		if tail := w.held[len(w.held)-back:]; utf8.RuneStart(tail[0]) {
			if !utf8.FullRune(tail) {
				n -= back
			}
			break
		}
	}
	if w.stream == Stderr && n < 1<<12 {
		n = strings.LastIndexAny(string(w.held), "\r\n") + 1
	}
	w.send(n)
	return len(p), nil
}

func (w *streamWriter) send(n int) {
	if n == 0 {
		return
	}
	text := string(w.held[:n])
	w.held = w.held[n:]
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.stream == Stderr {
		text = w.register.Locate(text)
		for line := range strings.Lines(text) {
			if w.panicLine == "" && strings.HasPrefix(line, "panic: ") {
				w.panicLine = strings.TrimSpace(line)
			}
		}
	}
	w.out.Write(w.stream, text)
}
