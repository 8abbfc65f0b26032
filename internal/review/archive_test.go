package review

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

func zipOf(headers ...*zip.FileHeader) []byte {
	var file bytes.Buffer
	packer := zip.NewWriter(&file)
	_, _ = testenv.Must(packer.Create(indexName)).Write([]byte(`{"format": 1, "kind": "project"}`))
	for _, header := range headers {
		_, _ = testenv.Must(packer.CreateRaw(header)).Write([]byte("more than it says"))
	}
	_ = packer.Close()
	return file.Bytes()
}

func TestAnUnsafeOrDamagedBundleIsRefusedByName(t *testing.T) {
	link := &zip.FileHeader{Name: "source/link"}
	link.SetMode(fs.ModeSymlink)
	for want, content := range map[string][]byte{
		`"source/../../x" leads out`:  zipOf(&zip.FileHeader{Name: "source/../../x"}),
		`"/x" leads out`:              zipOf(&zip.FileHeader{Name: "/x"}),
		`"..\\x" leads out`:           zipOf(&zip.FileHeader{Name: `..\x`}),
		"source/link is a link":       zipOf(link),
		"with huge it is over":        zipOf(&zip.FileHeader{Name: "huge", UncompressedSize64: 1 << 40}),
		"lying cannot be unpacked":    zipOf(&zip.FileHeader{Name: "lying", CompressedSize64: 17, UncompressedSize64: 3}),
		"it has bundle.json twice":    zipOf(&zip.FileHeader{Name: indexName}),
		"no bundle, or a damaged one": zipOf()[:60],
	} {
		if _, err := Parse(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
	if _, err := Parse(zipOf()); err != nil {
		t.Error(err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(zipOf())
	f.Fuzz(func(t *testing.T, content []byte) {
		b, err := Parse(content)
		if err != nil {
			return
		}
		for name := range b.members {
			if !isSafe(strings.TrimSuffix(name, "/")) {
				t.Errorf("%q was let in", name)
			}
		}
		_, _ = b.Results() // it must not panic
	})
}
