package bibtex

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.org/graunt/internal/lazy"
)

// maxField is the most bytes of a field that is printed. Lists of authors may be longer.
const maxField = 10_000

// reference gathers the pieces of an entry. The first error sticks.
type reference struct {
	Entry
	pieces []Piece
	err    error
}

// Vancouver returns the entry as it stands in a list of references. A fault is an [*Error].
func (e Entry) Vancouver() ([]Piece, error) {
	r := &reference{Entry: e}
	authors, editors := r.people("author"), r.people("editor")
	if editors != "" {
		editors += ", editor"
		if len(splitOutsideBraces(e.Fields["editor"], and)) > 1 {
			editors += "s"
		}
	}
	r.sentence(cmp.Or(authors, editors))
	r.title()
	switch {
	case r.text("journal", "journaltitle") != "":
		r.article()
	case r.text("booktitle") != "":
		r.add("In: ")
		if authors != "" {
			r.sentence(editors)
		}
		r.sentence(r.text("booktitle") + prefixed(": ", r.text("booksubtitle")))
		r.imprint()
	default:
		r.imprint()
	}
	r.addTeX(e.Fields["note"])
	r.sentence("")
	r.link()
	if r.text("title") == "" && authors == "" {
		r.err = cmp.Or(r.err, errors.New("it has neither an author nor a title"))
	}
	if r.err != nil {
		return nil, &Error{e.Line, fmt.Errorf("the entry %s: %w", e.Key, r.err)}
	}
	last := &r.pieces[len(r.pieces)-1]
	last.Text = strings.TrimRight(last.Text, " ")
	return r.pieces, nil
}

func (r *reference) add(text string) { r.pieces = append(r.pieces, Piece{Text: text}) }

func (r *reference) decode(source string) []Piece {
	if len(source) > maxField {
		r.err = cmp.Or(r.err, fmt.Errorf("a field is over the limit of %d characters", maxField))
		return nil
	}
	pieces, err := decode(source)
	r.err = cmp.Or(r.err, err)
	return pieces
}

func (r *reference) addTeX(source string) { r.pieces = append(r.pieces, r.decode(source)...) }

func joined(pieces []Piece) string {
	var b strings.Builder
	for _, p := range pieces {
		b.WriteString(p.Text)
	}
	return b.String()
}

// text returns the first of the fields that is not empty, without styles.
func (r *reference) text(names ...string) string {
	for _, name := range names {
		if text := joined(r.decode(r.Fields[name])); text != "" {
			return text
		}
	}
	return ""
}

// sentence adds a text, and ends what is open with a full stop.
func (r *reference) sentence(text string) {
	if text != "" {
		r.add(text)
	}
	switch all := joined(r.pieces); {
	case all == "" || strings.HasSuffix(all, " "):
	case strings.ContainsAny(all[len(all)-1:], ".?!"):
		r.add(" ")
	default:
		r.add(". ")
	}
}

func (r *reference) title() {
	r.addTeX(r.Fields["title"])
	if subtitle := r.Fields["subtitle"]; subtitle != "" {
		if !strings.HasSuffix(joined(r.pieces), "?") && !strings.HasSuffix(joined(r.pieces), ":") {
			r.add(":")
		}
		r.add(" ")
		r.addTeX(subtitle)
	}
	switch {
	case r.Kind == "phdthesis" || r.Kind == "thesis":
		r.add(" [dissertation]")
	case r.Kind == "mastersthesis":
		r.add(" [master’s thesis]")
	case r.Fields["url"] != "" && slices.Contains([]string{"misc", "online", "electronic", "www"}, r.Kind):
		r.add(" [Internet]")
	}
	r.sentence("")
}

func (r *reference) year() string {
	date, _, _ := strings.Cut(r.text("date"), "-")
	return cmp.Or(r.text("year"), date)
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

func (r *reference) article() {
	r.sentence(r.text("shortjournal", "journal", "journaltitle"))
	issue := prefixed("(", r.text("number", "issue"))
	if issue != "" {
		issue += ")"
	}
	where := r.year() + prefixed(";", r.text("volume")+issue) + prefixed(":", pageRange(r.text("pages", "eid")))
	r.sentence(strings.TrimLeft(where, ";:"))
}

var saysEdition = lazy.Regexp(`(?i)(^|[ .])(edn?|éd|[eé]dition|edición|aufl|auflage)\.?( |$)`)

// editionOf makes an ordinal of a bare number. A first edition is not named.
func editionOf(typed string) string {
	n, err := strconv.Atoi(typed)
	switch {
	case typed == "" || n == 1:
		return ""
	case saysEdition.MatchString(typed):
		return typed
	case err != nil:
		return typed + " ed."
	case n%100/10 == 1 || n%10 > 3 || n%10 <= 0:
		return typed + "th ed."
	}
	return typed + []string{"st", "nd", "rd"}[n%10-1] + " ed."
}

func (r *reference) imprint() {
	r.sentence(editionOf(r.text("edition")))
	r.sentence(prefixed("Vol. ", r.text("volume")))
	r.addTeX(r.Fields["howpublished"])
	r.sentence("")
	publisher := r.text("publisher", "institution", "school", "organization")
	imprint := r.text("address", "location") + prefixed(": ", publisher) + prefixed("; ", r.year())
	if cited := r.text("urldate"); cited != "" {
		imprint += " [cited " + cited + "]"
	}
	r.sentence(strings.TrimLeft(imprint, ":; "))
	r.sentence(prefixed("p. ", pageRange(r.text("pages"))))
	if r.Kind == "techreport" || r.Kind == "report" {
		r.sentence(prefixed("Report No.: ", r.text("number")))
	}
	if archive := r.text("archiveprefix", "eprinttype"); archive != "" && r.Fields["doi"] == "" {
		r.sentence(prefixed(archive+":", r.text("eprint")))
	}
}

var resolver = lazy.Regexp(`(?i)^(https?://(dx\.)?doi\.org/|doi: ?)`)

func (r *reference) link() {
	if doi := resolver.ReplaceAllString(address(r.Fields["doi"]), ""); doi != "" {
		link := url.URL{Scheme: "https", Host: "doi.org", Path: "/" + doi}
		r.pieces = append(r.pieces, Piece{Text: "doi:" + doi, URL: link.String()})
	} else if page := address(r.Fields["url"]); page != "" {
		r.pieces = append(r.pieces, Piece{Text: "Available from: "}, Piece{Text: page, URL: page})
	}
}

var numberedPages = lazy.Regexp(`^(\d+) ?[-–—]+ ?(\d+)$`)

// pageRange drops the digits that the last page shares with the first: 123–9.
func pageRange(pages string) string {
	match := numberedPages.FindStringSubmatch(pages)
	if match == nil {
		return pages
	}
	first, last := match[1], match[2]
	if first == last {
		return first
	}
	shared := 0
	for len(first) == len(last) && first[shared] == last[shared] {
		shared++
	}
	return first + "–" + last[shared:]
}

var (
	and   = lazy.Regexp(`^(?i)\s+and\s+`)
	comma = lazy.Regexp(`^\s*,\s*`)
	blank = lazy.Regexp(`^[\s~]+`)
)

func splitOutsideBraces(text string, separator lazy.Pattern) []string {
	var parts []string
	text = strings.TrimSpace(text)
	for i, depth := 0, 0; i < len(text); i++ {
		switch text[i] {
		case '\\':
			// The blank after an accent, as in \v S, ends only its name. After a letter such as \l it may start an "and".
			name := command.FindString(text[i:])
			if after := i + len(strings.TrimRight(name, " \t\n")); and.MatchString(text[after:min(len(text), after+200)]) {
				name = text[i:after]
			}
			i += max(1, len(name)) - 1
		case '{':
			depth++
		case '}':
			depth--
		case ' ', '\t', '\n', ',', '~':
			if cut := separator.FindString(text[i:min(len(text), i+200)]); depth == 0 && cut != "" {
				parts = append(parts, text[:i])
				text, i = text[i+len(cut):], -1
			}
		}
	}
	if text == "" {
		return parts
	}
	return append(parts, text)
}

// people lists six names at most, and then et al.
func (r *reference) people(field string) string {
	const most = 6
	var names []string
	for i, person := range splitOutsideBraces(r.Fields[field], and) {
		if i == most || person == "others" {
			names = append(names, "et al.")
			break
		}
		names = append(names, r.person(person))
	}
	return strings.Join(names, ", ")
}

// person turns "First von Last", "von Last, First" or "von Last, Jr, First" into "von Last F Jr".
func (r *reference) person(typed string) string {
	plain := func(source string) string { return joined(r.decode(source)) }
	parts := splitOutsideBraces(typed, comma)
	if len(parts) == 0 {
		return ""
	}
	family, given, suffix := parts[0], parts[len(parts)-1], ""
	if named := namedParts(parts); named != nil {
		family = strings.TrimSpace(named["prefix"] + " " + named["family"])
		given, suffix = cmp.Or(named["given"], named["given-i"]), strings.TrimSuffix(plain(named["suffix"]), ".")
	} else if len(parts) > 2 {
		suffix = strings.TrimSuffix(plain(parts[1]), ".")
	} else if len(parts) == 1 {
		words := splitOutsideBraces(family, blank)
		if len(words) == 0 {
			return ""
		}
		start := slices.IndexFunc(words, func(word string) bool {
			return strings.IndexFunc(plain(word), unicode.IsLower) == 0
		})
		if start < 0 {
			start = len(words) - 1
		}
		given, family = strings.Join(words[:start], " "), strings.Join(words[start:], " ")
	}
	return plain(family) + prefixed(" ", initials(plain(given))) + prefixed(" ", suffix)
}

// namedParts reads biber's form: family=Alpha, given=Beta. It returns nil for any other.
func namedParts(parts []string) map[string]string {
	named := map[string]string{}
	for _, part := range parts {
		key, value, _ := strings.Cut(strings.Trim(part, `"`), "=")
		named[strings.ToLower(strings.TrimSpace(key))] = strings.TrimSpace(value)
	}
	if named["family"] == "" {
		return nil
	}
	return named
}

func initials(given string) string {
	var letters []rune
	for _, word := range strings.FieldsFunc(given, func(r rune) bool { return !unicode.IsLetter(r) && r != '\'' }) {
		runes := []rune(word)
		if areInitials := len(runes) <= 3 && word == strings.ToUpper(word); !areInitials {
			runes = runes[:1]
		}
		letters = append(letters, runes...)
	}
	return strings.ToUpper(string(letters))
}
