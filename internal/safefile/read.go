package safefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"example.org/graunt/internal/pages"
	"example.org/graunt/internal/parallel"
)

// Read is os.ReadFile with a limit on the size. Every error is a *fs.PathError.
func Read(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	tooLarge := &fs.PathError{Op: "read", Path: path, Err: fmt.Errorf("the file is over the limit of %d MiB; split it", limit>>20)}
	if info.Size() > limit {
		return nil, tooLarge
	} else if info.Mode().IsRegular() {
		return readRegular(path, info.Size())
	}
	// A pipe or a device has no size to go by, and may have no end.
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	var content bytes.Buffer
	limit = min(limit, 128<<20)
	if n, err := content.ReadFrom(io.LimitReader(f, limit+1)); err != nil {
		return nil, err
	} else if n > limit {
		tooLarge.Err = fmt.Errorf("the stream is over the limit of %d MiB; save it as a file", limit>>20)
		return nil, tooLarge
	}
	return content.Bytes(), nil
}

// readRegular reads a large file on all cores: most of the time goes to the system's first touch of the memory.
func readRegular(path string, size int64) ([]byte, error) {
	const block = 4 << 20
	if size < 2*block {
		return os.ReadFile(path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	content, failures := pages.Make[byte](int(size)), make([]error, (size+block-1)/block)
	parallel.Each(len(failures), func(i int) {
		start := int64(i) * block
		_, failures[i] = f.ReadAt(content[start:min(start+block, size)], start)
	})
	if errors.Join(failures...) != nil {
		return os.ReadFile(path) // it changed meanwhile, or this gives the cause
	}
	return content, nil
}
