package pinned

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/version"
)

// State says how a folder's copy of a file compares with the pinned one.
type State string

// The states.
const (
	Good    State = "ok"
	Absent  State = "missing"
	Changed State = "differs"
)

// Path returns the file's place in a data folder.
func (f File) Path(dir string) string { return filepath.Join(dir, filepath.FromSlash(f.Name)) }

// Check hashes the folder's copy.
func (f File) Check(dir string) (State, error) {
	content, err := os.ReadFile(f.Path(dir))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Absent, nil
	case err != nil:
		return Absent, err
	case !f.is(content):
		return Changed, nil
	}
	return Good, nil
}

func (f File) is(content []byte) bool { return fmt.Sprintf("%x", sha256.Sum256(content)) == f.SHA256 }

// Fetcher downloads pinned files. Set every field but Mirror and Progress; see [NewFetcher].
type Fetcher struct {
	// Mirror, if set, is an address under which each file has its name in the data folder.
	Mirror string
	// Attempts bounds the tries for one file, and Timeout each try.
	Attempts int
	Timeout  time.Duration
	// Backoff is the first wait between tries, and doubles. A server that asks for more than LongestWait is given up on.
	Backoff, LongestWait time.Duration
	// Progress is told how many bytes of the current file have come.
	Progress func(bytes int64)
}

// NewFetcher returns one with the usual limits.
func NewFetcher(mirror string) *Fetcher {
	return &Fetcher{Mirror: mirror, Attempts: 4, Timeout: 5 * time.Minute, Backoff: 500 * time.Millisecond, LongestWait: time.Minute}
}

// KeptSuffix is added to the name of a changed file that a download replaces.
const KeptSuffix = ".replaced"

// Fetch puts the file into the folder, unless it is there already, and returns the state that it was in.
// Nothing is written until the whole file has come and has its hash.
func (r *Fetcher) Fetch(ctx context.Context, f File, dir string) (State, error) {
	before, err := f.Check(dir)
	if before == Good || err != nil {
		return before, err
	}
	content, err := r.download(ctx, f)
	if err != nil {
		return before, fmt.Errorf("%s: %w; the provider's own site is %s", f.Name, err, f.Site())
	}
	if before == Changed {
		kept := f.Path(dir) + KeptSuffix
		for n := 2; exists(kept); n++ {
			kept = fmt.Sprint(f.Path(dir), KeptSuffix, n)
		}
		if err := os.Rename(f.Path(dir), kept); err != nil {
			return before, err
		}
	}
	return before, safefile.Write(f.Path(dir), content)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// passing is a failure that another try may not have.
type passing struct {
	error
	wait time.Duration
}

func (r *Fetcher) download(ctx context.Context, f File) ([]byte, error) {
	address := f.Address
	if r.Mirror != "" {
		address = strings.TrimRight(r.Mirror, "/") + "/" + (&url.URL{Path: f.Name}).EscapedPath()
	}
	for attempt := 1; ; attempt++ {
		content, err := r.try(ctx, f, address)
		var again passing
		switch {
		case !errors.As(err, &again):
			return content, err
		case attempt >= r.Attempts:
			return nil, fmt.Errorf("%w, in %d tries", err, attempt)
		case again.wait > r.LongestWait:
			return nil, fmt.Errorf("%w, and asks for a wait of %s", err, again.wait.Round(time.Second))
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(max(again.wait, r.Backoff<<(attempt-1))):
		}
	}
}

func (r *Fetcher) try(ctx context.Context, f File, address string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", "graunt/"+version.Number)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, passing{error: err}
	}
	defer func() { _ = response.Body.Close() }()
	if code := response.StatusCode; code != http.StatusOK {
		err := fmt.Errorf("the server answers %d %s", code, http.StatusText(code))
		if code == http.StatusTooManyRequests || code == http.StatusRequestTimeout || code >= 500 {
			return nil, passing{err, retryAfter(response.Header.Get("Retry-After"))}
		}
		return nil, err
	}
	body := counter{report: r.Progress}
	if _, err := io.Copy(&body, io.LimitReader(response.Body, f.Size+1)); err != nil {
		return nil, passing{error: fmt.Errorf("the download broke off: %w", err)}
	}
	return body.content, f.faultOf(body.content)
}

func (f File) faultOf(content []byte) error {
	start := bytes.ToLower(content[:min(len(content), 512)])
	switch size := int64(len(content)); {
	case f.is(content):
		return nil
	case bytes.Contains(start, []byte("<html")) || bytes.Contains(start, []byte("<!doctype")):
		return errors.New("the server sent a web page, such as a login page, in place of the file")
	case size > f.Size:
		return fmt.Errorf("the server sent more than the file's %d bytes", f.Size)
	case size < f.Size:
		return passing{error: fmt.Errorf("the server sent %d of the file's %d bytes, so the hash is wrong", size, f.Size)}
	}
	return errors.New("the server sent a file with the wrong SHA-256 hash")
}

// retryAfter reads seconds or a date.
func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 31); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	if at, err := http.ParseTime(header); err == nil {
		return time.Until(at)
	}
	return 0
}

type counter struct {
	content []byte
	report  func(int64)
}

func (c *counter) Write(p []byte) (int, error) {
	if c.content = append(c.content, p...); c.report != nil {
		c.report(int64(len(c.content)))
	}
	return len(p), nil
}

var sites = [][2]string{
	{"bilinski/gdp", "https://data.worldbank.org"}, {"bilinski/", "https://github.com/abilinski/MortalityCOVID19"},
	{"covid/ecdc", "https://www.ecdc.europa.eu"}, {"covid/iss", "https://www.epicentro.iss.it"}, {"covid/jhu", "https://github.com/CSSEGISandData/COVID-19"},
	{"covid/owid", "https://ourworldindata.org"}, {"covid/oxcgrt", "https://github.com/OxCGRT/covid-policy-dataset"},
	{"hmd/", "https://www.mortality.org"}, {"stmf/", "https://www.mortality.org"},
	{"population/eurostat", "https://ec.europa.eu/eurostat"}, {"population/worldbank", "https://data.worldbank.org"}, {"population/wpp", "https://population.un.org/wpp"},
	{"more/wpp", "https://population.un.org/wpp"}, {"more/annual", "https://github.com/kikeacosta/TAG_patterns"},
	{"more/", "https://www.mortality.org"},
	{"world-mortality/", "https://github.com/akarlinsky/world_mortality"},
}

// Site returns the provider's own web site, which has the current vintage of the data.
func (f File) Site() string {
	for _, site := range sites {
		if strings.HasPrefix(f.Name, site[0]) {
			return site[1]
		}
	}
	return "not known"
}
