package nb

import (
	"os"
	"runtime/debug"
	"testing"

	_ "example.org/graunt/analysis/mortality"
	_ "example.org/graunt/report"
)

func TestImportingTheLibraryLeavesTheCollectorAlone(t *testing.T) {
	const usual = 100
	if percent := debug.SetGCPercent(usual); percent != usual && os.Getenv("GOGC") == "" {
		t.Errorf("the collector is set to %d%%", percent)
	}
}
