package nesting

import (
	"embed"

	"example.org/graunt/internal/cache"
)

//go:embed *.go
var ownSource embed.FS

// A change here must change the keys of the steps that studies keep.
func init() { cache.Methods = append(cache.Methods, ownSource) }
