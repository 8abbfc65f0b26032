//go:build unix

package release_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

// A bundle of each format is kept, whether or not a release has been frozen since. To add one, run with -freeze.
func TestAStoredBundleReruns(t *testing.T) {
	if *freeze != "" {
		dir := t.TempDir()
		graunt(t, dir, "report", "--example", "--place", "XAB", "--by", "sex", "--bundle", "--format", "tex")
		writeFile(t, filepath.Join("bundles", *freeze+".zip"), readFile(dir, "out", "example", "bundle.zip"))
	}
	for _, stored := range testenv.Must(os.ReadDir("bundles")) {
		path := testenv.Must(filepath.Abs(filepath.Join("bundles", stored.Name())))
		if out := graunt(t, t.TempDir(), "rerun", path); !strings.HasPrefix(out, "The results hold") {
			t.Error(out)
		}
	}
}
