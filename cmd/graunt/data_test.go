package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

func expect(t *testing.T, status int, want string, args ...string) {
	t.Helper()
	var out strings.Builder
	if got := run(t.Context(), args, &out, &out); got != status || !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want) {
		t.Fatalf("%q gave the status %d, want %d with %q:\n%s", args, got, status, want, &out)
	}
}

func TestFetchThenVerify(t *testing.T) {
	files, lacking := http.FileServer(http.Dir(testenv.Data(t, ""))), "gdp-per-head"
	partial := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.URL.Path, lacking) {
			http.NotFound(w, r)
			return
		}
		files.ServeHTTP(w, r)
	}))
	defer partial.Close()
	whole, dir := httptest.NewServer(files), t.TempDir()
	defer whole.Close()

	expect(t, 1, "404 Not Found; the provider's own site is https://data.worldbank.org", "data", "fetch", "bilinski", "--data", dir, "--mirror", partial.URL)
	expect(t, 1, "1 of 6 files", "data", "check", "bilinski", "--data", dir)
	expect(t, 0, "gdp-per-head.csv fetched bilinski/oecd-members.csv ok", "data", "fetch", "bilinski", "--data", dir, "--mirror", whole.URL)
	expect(t, 0, "All 306 306 0 0 0 0", "verify", "bilinski", "--data", dir)

	path := filepath.Join(dir, "covid", "ecdc-2020-10-04.csv")
	lines := strings.Split(string(testenv.Must(os.ReadFile(path))), "\n")
	for i, line := range lines {
		if cells := strings.Split(line, ","); strings.HasPrefix(line, "01/07/2020") && cells[6] == "Norway" {
			cells[5] = "100"
			lines[i] = strings.Join(cells, ",")
		}
	}
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	expect(t, 1, "bilinski table:1 NOR jun7 rate 0.5 2.", "verify", "bilinski", "--data", dir)
	expect(t, 1, "ecdc-2020-10-04.csv differs", "data", "check", "bilinski", "--data", dir)
}
