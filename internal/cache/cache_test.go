package cache

import (
	"bytes"
	"os"
	"testing"
	"testing/fstest"
	"time"
)

func TestTrimDropsTheLeastRecentlyUsed(t *testing.T) {
	t.Setenv("GRAUNT_CACHE", t.TempDir())
	for i := range 3 {
		Put(Key{byte(i)}, make([]byte, 96))
		if err := os.Chtimes(Key{byte(i)}.path(), time.Time{}, time.Unix(int64(1000+i), 0)); err != nil {
			t.Fatal(err)
		}
	}
	Get(Key{0})
	trim(Folder(), 200)
	for i, want := range []bool{true, false, true} {
		if _, got := Get(Key{byte(i)}); got != want {
			t.Errorf("entry %d kept: %v", i, got)
		}
	}
}

func TestTheCodeChangesWithAnyPackageAndWithNoTest(t *testing.T) {
	with := func(name string) string {
		return string(hashCode(fstest.MapFS{"analysis/table.go": {}, name: {Data: []byte("more")}}))
	}
	plain := with("README.md")
	for name, counts := range map[string]bool{
		"analysis/new/new.go": true, "analysis/read/words.tsv": true, "internal/unpack/zip.go": true,
		"analysis/table_test.go": false, "analysis/read/testdata/a.csv": false, "internal/notebook/kernel/a.go": false,
	} {
		if (with(name) != plain) != counts {
			t.Errorf("%s: want it to count: %v", name, counts)
		}
	}
	if bytes.Equal(Code(), hashCode(fstest.MapFS{})) {
		t.Error("the library's source is not in the code")
	}
}
