// Package huge puts the Go heap of a program that imports it on huge pages.
// It imports so little that it starts before most packages, and so the tables that they build gain too.
package huge

import (
	"runtime"

	"example.org/graunt/internal/pages"
)

func init() {
	if runtime.GOOS != "linux" {
		return
	}
	// Go has no setting for huge pages, but advice on a range of addresses outlasts
	// the slice that it was given for. The slice is never touched, so it costs no memory.
	runtime.KeepAlive(pages.Make[byte](80 << 20))
	runtime.GC()
}
