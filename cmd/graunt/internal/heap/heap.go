// Package heap suits the Go heap of a program that imports it to a short run on large data.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"

	_ "example.org/graunt/cmd/graunt/internal/huge" // spares a page fault for every 4 KiB
)

func init() {
	if runtime.GOOS != "linux" || os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	// The first collection waits for 72 MiB in place of 4.
	// Later ones come a little sooner, as huge pages round the heap up.
	usual := debug.SetGCPercent(1800)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual*7/10)
}
