package check

import (
	"embed"

	"example.org/graunt/internal/cache"
)

//go:embed *.go
var source embed.FS

// A change here changes what is read, so it must change the keys of the cache.
func init() { cache.Sources = append(cache.Sources, source) }
