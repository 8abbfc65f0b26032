package cell

import "testing"

func TestAConsoleWaitsForTheRestOfAStatement(t *testing.T) {
	for source, want := range map[string]bool{
		"": true, "x := 1 + 2": true, "x++": true, "f(1) // and": true, "%%\nf()": true, "%%": true, "!ls": true,
		"f())":     true,
		"x := 1 +": false, "%%\nx := 1 +": false, "a.": false, "x, y := 1,": false, "f(1": false, "%%\nif x {": false,
		"x := `a": false, "x := 1 + // more": false,
	} {
		if (Cell{Source: source}).IsComplete() != want {
			t.Errorf("%q: want %v", source, want)
		}
	}
}
