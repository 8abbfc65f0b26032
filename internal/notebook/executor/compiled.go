package executor

import (
	"context"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
)

// compiled reads the types of the packages that cells import, from the compiler's own files.
type compiled struct {
	types.Importer
	files *token.FileSet
	// exports and dirs have each package's compiled form and its folder, by import path.
	exports, dirs map[string]string
}

// load compiles what the sources import.
func (s *Session) load(ctx context.Context, sources ...string) *compiled {
	if s.compiled == nil {
		c := &compiled{files: token.NewFileSet(), exports: map[string]string{}, dirs: map[string]string{}}
		open := func(importPath string) (io.ReadCloser, error) { return os.Open(c.exports[importPath]) }
		c.Importer, s.compiled = importer.ForCompiler(c.files, "gc", open), c
	}
	var missing []string
	for _, source := range sources {
		file, _ := parser.ParseFile(token.NewFileSet(), "", source, parser.ImportsOnly)
		for _, spec := range file.Imports {
			path := strings.Trim(spec.Path.Value, `"`)
			if s.compiled.exports[path] == "" && !slices.Contains(missing, path) {
				missing = append(missing, path)
			}
		}
	}
	if len(missing) == 0 {
		return s.compiled
	}
	list := []string{"list", "-e", "-export", "-deps", "-buildvcs=false",
		"-f", "{{.ImportPath}}\t{{.Export}}\t{{.Dir}}", "--"}
	listed, _ := s.goTool(ctx, append(list, missing...)...) // the type check names what is not there
	for line := range strings.SplitSeq(listed, "\n") {
		if fields := strings.Split(line, "\t"); len(fields) == 3 {
			s.compiled.exports[fields[0]], s.compiled.dirs[fields[0]] = fields[1], fields[2]
		}
	}
	return s.compiled
}
