package rdata

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"example.org/graunt/internal/unpack"
)

// Read returns the data frames in an .rds or .RData file, and passes over its
// other variables. It is an error if there is none.
func Read(r io.Reader) ([]Frame, error) {
	plain, err := unpack.Reader(r)
	if err != nil {
		return nil, err
	}
	ahead := unpack.Ahead(plain)
	defer func() { _ = ahead.Close() }()
	d := &decoder{stream: newStream(ahead)}
	isWorkspace := d.header()
	root := d.object()
	d.finish()
	if d.err != nil {
		return nil, d.err
	}
	variables := []binding{{"", root}}
	if isWorkspace && root != nil {
		variables = root.bindings
	}
	var frames []Frame
	for _, v := range variables {
		if v.value.inherits("data.frame") && v.value.kind == listVector {
			frame, err := newFrame(v.name, v.value)
			if err != nil {
				return nil, err
			}
			frames = append(frames, frame)
		}
	}
	if len(frames) == 0 {
		return nil, errors.New("this R file holds no data frame")
	}
	return frames, nil
}

// HasSignature reports whether uncompressed data begin as an R file does.
func HasSignature(head []byte) bool {
	for _, signature := range []string{"RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n", "X\n\x00\x00", "A\n2\n", "A\n3\n"} {
		if bytes.HasPrefix(head, []byte(signature)) {
			return true
		}
	}
	return false
}

func (d *decoder) header() (isWorkspace bool) {
	format := string(d.take(2))
	if format == "RD" {
		isWorkspace = true
		d.take(3)
		format = string(d.take(2))
	}
	switch format {
	case "X\n":
	case "A\n":
		d.fail(errors.New("this R file was saved as text; save it again with ascii = FALSE"))
	default:
		d.fail(errors.New("this is not an R data file"))
	}
	version := d.integer()
	d.take(8) // the versions of R that wrote it and can read it
	switch version {
	case 2:
	case 3:
		d.take(d.length()) // the writer's native encoding
	default:
		d.fail(fmt.Errorf("this R file has format version %d; only 2 and 3 are known", version))
	}
	return isWorkspace
}
