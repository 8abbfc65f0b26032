package rdata_test

import (
	"bytes"
	"io"
	"os"
	"testing"

	"example.org/graunt/analysis/read/rdata"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/unpack"
)

func FuzzRead(f *testing.F) {
	for _, name := range []string{"plain.rds", "version2.rds", "workspace.RData"} {
		f.Add(testenv.Must(io.ReadAll(testenv.Must(unpack.Reader(bytes.NewReader(testenv.Must(os.ReadFile("testdata/" + name))))))))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		frames, err := rdata.Read(bytes.NewReader(content))
		if (err == nil) != (len(frames) > 0) {
			t.Fatalf("%d frames with the error %v", len(frames), err)
		}
		for _, frame := range frames {
			for _, column := range frame.Columns {
				for _, row := range []int{0, frame.Rows / 2, frame.Rows - 1}[:3*min(frame.Rows, 1)] {
					column.String(row)
					column.Float(row)
				}
			}
		}
	})
}
