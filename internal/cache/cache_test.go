package cache

import (
	"os"
	"testing"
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
