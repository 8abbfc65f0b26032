package nb

import (
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"example.org/graunt/internal/notebook/wire"
)

// patience is how long the kernel has to confirm a display.
var patience = 30 * time.Second

// link is the connection to the kernel. It is opened at the first display, so
// that a program that never shows anything leaves the pipes to GoNB's own gonbui.
type link struct {
	encoder *gob.Encoder
	decoder *gob.Decoder
	syncs   int
}

var (
	mutex  sync.Mutex
	kernel = &link{} // nil once it has failed
)

// send falls back to plain text, so that no output is ever lost.
func send(displays ...wire.Display) {
	mutex.Lock()
	defer mutex.Unlock()
	if kernel != nil && os.Getenv(wire.PipeVariable) != "" {
		done := make(chan error, 1)
		go func(l *link) { done <- l.deliver(displays) }(kernel)
		var err error
		select {
		case err = <-done:
		case <-time.After(patience):
			err = errors.New("the kernel did not answer within " + patience.String())
		}
		if err == nil {
			return
		}
		kernel = nil
		fmt.Fprintf(os.Stderr, "showing plain text, as %v\n", err)
	}
	for _, d := range displays {
		if text, ok := d.Data[wire.Plain].(string); ok {
			fmt.Print(text)
		}
	}
}

// deliver waits for the kernel's word, since GoNB drops what is still in the pipe when a cell ends.
func (l *link) deliver(displays []wire.Display) error {
	if l.encoder == nil {
		if err := l.open(); err != nil {
			return err
		}
	}
	l.syncs++
	request := wire.Display{Data: map[wire.MIME]any{wire.Comm: wire.CommValue{Address: wire.SyncAddress, Value: l.syncs}}}
	for _, d := range append(displays[:len(displays):len(displays)], request) {
		if err := l.encoder.Encode(d); err != nil {
			return err
		}
	}
	for {
		var answer wire.CommValue
		if err := l.decoder.Decode(&answer); err != nil {
			return err
		}
		if n, _ := answer.Value.(int); answer.Address == wire.SyncAckAddress && n == l.syncs {
			return nil
		}
	}
}

func (l *link) open() error {
	if err := wire.Register(); err != nil {
		return err
	}
	to, err := os.OpenFile(os.Getenv(wire.PipeVariable), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	from, err := os.Open(os.Getenv(wire.PipeBackVariable))
	if err != nil {
		return errors.Join(err, to.Close())
	}
	l.encoder, l.decoder = gob.NewEncoder(to), gob.NewDecoder(from)
	return nil
}
