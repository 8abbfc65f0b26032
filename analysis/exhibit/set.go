package exhibit

// Set is everything that a template can place: exhibits, and the numbers and
// phrases of its running text.
type Set struct {
	Exhibits []Exhibit
	// Groups list the references of exhibits that a template places by one name, such as one figure for each country.
	// An empty one is of exhibits that other data or choices would give.
	Groups map[string][]string
	// Values are ready for print. An empty one counts as false in a condition.
	Values map[string]string
	// Sources are the files that the exhibits were computed from.
	Sources []Source
	// Configuration holds the choices that they were computed with, as TOML.
	Configuration string
	// Stamp is shown on every page. It marks simulated data.
	Stamp string
	// Advice is for the author, and never for the document's reader: it names flags and commands.
	Advice []string
	// PathOf returns where a source lies on this machine. IsConfidential, if set, reports sources that have
	// small counts or single deaths, and are not to be passed on unasked.
	PathOf         func(source string) string `json:"-"`
	IsConfidential func() bool                `json:"-"`
}

// Source is one input file.
type Source struct {
	Name     string `json:"name"`
	Provider string `json:"provider,omitempty"`
	Terms    string `json:"terms,omitempty"`
	SHA256   string `json:"sha256"`
	// OtherVintage says that the file differs from the one pinned under its name.
	OtherVintage bool `json:"other_vintage,omitempty"`
}

// Data returns the numbers of an exhibit, such as table:S3. If there is none they have no rows.
func (s *Set) Data(reference string) *Data {
	for _, e := range s.Exhibits {
		if Reference(e) == reference && e.About().Data != nil {
			return e.About().Data
		}
	}
	return &Data{}
}
