package pinned_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.org/graunt/internal/pinned"
	"example.org/graunt/internal/testenv"
)

var (
	content = strings.Repeat("2020,1,17\n", 1000)
	file    = pinned.File{Name: "hmd/a b.txt", Size: int64(len(content)), SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(content)))}
)

func sends(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, body) }
}

func answers(code int, retryAfter string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(code)
	}
}

func half(then func(*http.Request)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Length", fmt.Sprint(file.Size))
		_, _ = io.WriteString(w, content[:file.Size/2])
		w.(http.Flusher).Flush()
		then(r)
	}
}

var (
	drops  = half(func(*http.Request) { panic(http.ErrAbortHandler) })
	stalls = half(func(r *http.Request) { <-r.Context().Done() })
)

// serve answers with each handler in turn, and then with the last.
func serve(t *testing.T, handlers ...http.HandlerFunc) (*pinned.Fetcher, *atomic.Int32) {
	t.Helper()
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/"+file.Name {
			t.Errorf("asked for %s", r.URL.Path)
		}
		handlers[min(int(requests.Add(1)), len(handlers))-1](w, r)
	}))
	t.Cleanup(server.Close)
	fetcher := pinned.NewFetcher(server.URL + "/")
	fetcher.Backoff = time.Millisecond
	return fetcher, &requests
}

func TestFailuresLeaveNothing(t *testing.T) {
	for want, c := range map[string]struct {
		handler  http.HandlerFunc
		requests int32
	}{
		"broke off": {drops, 4}, "404": {answers(404, ""), 1}, "429": {answers(429, "0"), 4}, "wait of 1h": {answers(503, "3600"), 1},
		"login page": {sends("<!DOCTYPE html><form>"), 1}, "SHA-256": {sends(strings.ReplaceAll(content, "7", "8")), 1},
		"more than": {sends(content + "x"), 1}, "deadline": {stalls, 4},
	} {
		fetcher, requests := serve(t, c.handler)
		if want == "deadline" {
			fetcher.Timeout = 200 * time.Millisecond
		}
		dir := t.TempDir()
		_, err := fetcher.Fetch(t.Context(), file, dir)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "mortality.org") || requests.Load() > c.requests || want != "deadline" && requests.Load() != c.requests {
			t.Errorf("%s: %v after %d requests", want, err, requests.Load())
		}
		if left := testenv.Must(os.ReadDir(dir)); len(left) > 0 {
			t.Errorf("%s left %v", want, left)
		}
	}
}

func TestRetriesAndNoSecondDownload(t *testing.T) {
	var askedAt time.Time
	fetcher, requests := serve(t, drops, func(w http.ResponseWriter, r *http.Request) {
		askedAt = time.Now()
		answers(429, "1")(w, r)
	}, func(w http.ResponseWriter, r *http.Request) {
		if time.Since(askedAt) < time.Second {
			t.Error("Retry-After was not honoured")
		}
		sends(content)(w, r)
	})
	dir := t.TempDir()
	first, second := testenv.Must(fetcher.Fetch(t.Context(), file, dir)), testenv.Must(fetcher.Fetch(t.Context(), file, dir))
	if first != pinned.Absent || second != pinned.Good || requests.Load() != 3 {
		t.Errorf("states %s and %s, after %d requests", first, second, requests.Load())
	}
	if err := os.WriteFile(file.Path(dir), []byte("my edits"), 0o600); err != nil {
		t.Fatal(err)
	}
	testenv.Must(fetcher.Fetch(t.Context(), file, dir))
	if testenv.Must(file.Check(dir)) != pinned.Good || string(testenv.Must(os.ReadFile(file.Path(dir)+pinned.KeptSuffix))) != "my edits" {
		t.Error("a changed file should be replaced, and kept")
	}
}

func TestAKillInMidFile(t *testing.T) {
	if mirror, dir, isChild := strings.Cut(os.Getenv("FETCH_CHILD"), " "); isChild {
		fetcher := pinned.NewFetcher(mirror)
		fetcher.Progress = func(int64) { fmt.Print("+") }
		_, _ = fetcher.Fetch(context.Background(), file, dir)
		return
	}
	fetcher, _ := serve(t, stalls, sends(content))
	dir, child := t.TempDir(), exec.CommandContext(t.Context(), os.Args[0], "-test.run=TestAKillInMidFile")
	child.Env = append(os.Environ(), "FETCH_CHILD="+fetcher.Mirror+" "+dir)
	progress := testenv.Must(child.StdoutPipe())
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	testenv.Must(progress.Read(make([]byte, 1)))
	if child.Process.Kill() != nil || child.Wait() == nil {
		t.Fatal("the download was not killed")
	}
	if left := testenv.Must(filepath.Glob(filepath.Join(dir, "*", "*"))); len(left) > 0 {
		t.Errorf("the kill left %v", left)
	}
	if testenv.Must(fetcher.Fetch(t.Context(), file, dir)); testenv.Must(file.Check(dir)) != pinned.Good {
		t.Error("the next run did not mend it")
	}
}

func TestEveryFileNamesItsProvidersSite(t *testing.T) {
	for _, f := range pinned.All() {
		if !strings.HasPrefix(f.Site(), "https://") {
			t.Errorf("%s has no site", f.Name)
		}
	}
}
