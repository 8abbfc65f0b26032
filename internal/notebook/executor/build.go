package executor

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.org/graunt/internal/notebook/cell"
)

// executable is a built cell.
type executable struct {
	path string
	// selector picks the cell in a program that holds several.
	selector string
}

// link builds a cell's program, with those of the cells to come if it can. memory is that after the cell.
func (s *Session) link(ctx context.Context, p *cell.Program,
	memory cell.Memory, ahead []cell.Cell) (*executable, error) {
	source := s.source(ctx, p)
	if _, tried := s.linked[source]; !tried && len(ahead) > 0 {
		s.linkTogether(ctx, append([]string{source}, s.sourcesAhead(ctx, memory, ahead)...))
	}
	if built := s.linked[source]; built != nil {
		return built, nil
	}
	return s.build(ctx, source)
}

// mostKept programs, of some 20 MB each, stay on disk.
const mostKept = 24

// build names the program after its source. The go command then finds that it is up to date and links nothing,
// unless a package that it imports has changed.
func (s *Session) build(ctx context.Context, source string) (*executable, error) {
	if err := os.WriteFile(filepath.Join(s.buildDir, "main.go"), []byte(source), 0o600); err != nil {
		return nil, err
	}
	path := filepath.Join(s.buildDir, fmt.Sprintf("cell-%.8x", sha256.Sum256([]byte(source))))
	s.kept = append(slices.DeleteFunc(s.kept, func(other string) bool { return other == path }), path)
	if len(s.kept) > mostKept {
		_ = os.Remove(s.kept[0]) // it may never have compiled
		s.kept = s.kept[1:]
	}
	return &executable{path: path}, s.compile(ctx, path, ".")
}

func (s *Session) compile(ctx context.Context, output, pattern string) error {
	// Leaving out the symbol table halves the linker's time, and a panic keeps its lines.
	_, err := s.goTool(ctx, "build", "-buildvcs=false", "-ldflags=-s -w", "-o", output, pattern)
	return err
}

// patience is how long a build may take in silence.
const patience = 5 * time.Second

// announce tells the waiter, if there is one, of a build that takes long. Call the result when it is over.
func announce(waiter Waiter) (isOver func()) {
	if waiter == nil {
		return func() {}
	}
	told := make(chan struct{})
	timer := time.AfterFunc(patience, func() {
		waiter.Building(false)
		close(told)
	})
	return func() {
		if !timer.Stop() {
			<-told
			waiter.Building(true)
		}
	}
}

// Warm compiles the whole library as a first cell would, so that Go's build cache has it.
func Warm(ctx context.Context) error {
	s, err := New(ctx, ".")
	if err != nil {
		return err
	}
	_, err = s.goTool(ctx, "build", "-buildvcs=false", "example.org/graunt/...")
	return errors.Join(err, s.Close())
}
