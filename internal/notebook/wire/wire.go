// Package wire is GoNB's protocol between a cell and its kernel: gob values on
// two named pipes. Both ends in Graunt speak it, so either works with GoNB's.
package wire

import (
	"encoding/gob"
	"errors"
	"sync"
)

// The variables that name the pipes, from the cell and back to it.
const (
	PipeVariable     = "GONB_PIPE"
	PipeBackVariable = "GONB_PIPE_BACK"
)

// MIME is the type of one form of a display.
type MIME string

// The types that Graunt sends.
const (
	HTML  MIME = "text/html"
	SVG   MIME = "image/svg+xml"
	PNG   MIME = "image/png"
	Plain MIME = "text/plain"
	// Comm is no display, but a [CommValue] for the kernel.
	Comm MIME = "gonb/comm_value"
)

// ErrorKey in a display's metadata says that it shows an error, and holds its text.
const ErrorKey = "graunt.error"

// Display is what a cell sends. GoNB fixes the types of its values as any.
type Display struct {
	Data     map[MIME]any
	Metadata map[string]any
}

// CommValue is a message to an address.
type CommValue struct {
	Address string
	Request bool
	Value   any
}

// The kernel answers a number sent to SyncAddress with the same number at
// SyncAckAddress, once it has dealt with everything before.
const (
	SyncAddress    = "#gonbui/sync"
	SyncAckAddress = "#gonbui/sync_ack"
)

// Register gives [CommValue] the name that GoNB knows it by. It fails in a
// program that imports GoNB's own gonbui, which has taken the name and the pipe.
var Register = sync.OnceValue(func() (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("gonbui owns the connection to the kernel; pass an exhibit's HTML() to gonbui.DisplayHTML")
		}
	}()
	gob.RegisterName("github.com/janpfeifer/gonb/gonbui/protocol.CommValue", CommValue{})
	return nil
})
