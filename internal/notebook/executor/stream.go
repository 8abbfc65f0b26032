package executor

import (
	"cmp"
	"errors"
	"io"
	"strings"
	"sync"
	"syscall"
	"unicode/utf8"
)

// streamWriter takes one of a process's two streams.
type streamWriter struct {
	*relay
	stream Stream
	// pipe is what the text comes from, once connected is closed.
	pipe      syscall.RawConn
	connected chan struct{}
	// reading guards buffer and held.
	reading      sync.Mutex
	buffer, held []byte
}

// ReadFrom gets the pipe from os/exec's copy, so that [streamWriter.catchUp] can read it too.
func (w *streamWriter) ReadFrom(source io.Reader) (total int64, err error) {
	if file, isFile := source.(syscall.Conn); isFile {
		w.pipe, _ = file.SyscallConn()
	}
	w.buffer = make([]byte, 1<<20) // one read empties a pipe
	close(w.connected)
	if w.pipe == nil {
		return io.Copy(struct{ io.Writer }{w}, source)
	}
	for {
		var n int
		var failure error
		err := w.pipe.Read(func(fd uintptr) (isDone bool) {
			n, failure = w.takeIn(fd)
			return !errors.Is(failure, syscall.EAGAIN)
		})
		if err := cmp.Or(err, failure); err != nil || n == 0 {
			return total, err
		}
		total += int64(n)
	}
}

// catchUp passes on all that the process has written so far.
func (w *streamWriter) catchUp() {
	<-w.connected
	if w.pipe != nil {
		_ = w.pipe.Control(func(fd uintptr) { _, _ = w.takeIn(fd) }) // it may be empty, or closed
	}
}

func (w *streamWriter) takeIn(fd uintptr) (int, error) {
	w.reading.Lock()
	defer w.reading.Unlock()
	n, err := readWaiting(fd, w.buffer)
	if err != nil {
		return 0, err
	}
	return w.Write(w.buffer[:n])
}

// finish passes on what was held back.
func (w *streamWriter) finish() {
	w.reading.Lock()
	defer w.reading.Unlock()
	w.send(len(w.held))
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
	if w.stream == Stderr && strings.Contains(text, "panic: ") {
		w.stdout.catchUp()
	}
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
