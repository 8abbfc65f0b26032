// Package graunt holds the library's own source and the studies' notebooks. A
// project gets a copy of them, so that its notebook runs with no checkout of
// Graunt, and with the code that made its supplement. The library itself is package analysis.
package graunt

import "embed"

// Source has the files of the module that a notebook can import, with their tests.
//
//go:embed go.mod go.sum LICENSE source.go analysis internal notebooks/nb report templates
var Source embed.FS
