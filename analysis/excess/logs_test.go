package excess

import (
	"math"
	"testing"
)

func TestNearLogsAreLogs(t *testing.T) {
	for _, step := range []float64{1, 1.0001, 0.9993, 1.02} {
		var logs nearLogs
		for x, i := 0.02, 0; i < 1000; x, i = x*step, i+1 {
			if got, want := logs.of(x), math.Log(x); math.Abs(got-want) > 4e-16*max(1, math.Abs(want)) {
				t.Fatalf("log %v is %v, and not %v", x, want, got)
			}
		}
	}
}
