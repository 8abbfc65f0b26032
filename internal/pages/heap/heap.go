// Package heap suits the Go heap of a program that imports it to a short run on large data.
// Packages start in the order of their paths, so the tables that most dependencies build as they start gain too.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"

	"example.org/graunt/internal/pages"
)

func init() {
	if runtime.GOOS != "linux" || os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	usual := debug.SetGCPercent(-1)
	// Go has no setting for huge pages, but advice on a range of addresses outlasts
	// the slice that it was given for. The slice is never touched, so it costs no memory.
	runtime.KeepAlive(pages.Make[byte](80 << 20))
	runtime.GC()
	// The first collection waits for 16 MiB in place of 4.
	// Later ones come a little sooner, as huge pages round the heap up.
	debug.SetGCPercent(4 * usual)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual*4/5)
}
