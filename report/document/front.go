package document

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
)

type frontMatter struct {
	Format       int                      `toml:"format"`
	Title        string                   `toml:"title"`
	Subtitle     string                   `toml:"subtitle"`
	RunningTitle string                   `toml:"running_title"`
	Authors      []Author                 `toml:"authors"`
	Paper        Paper                    `toml:"paper"`
	LineNumbers  bool                     `toml:"line_numbers"`
	Font         string                   `toml:"font"`
	Labels       labels                   `toml:"labels"`
	Bibliography string                   `toml:"bibliography"`
	References   map[string]string        `toml:"references"`
	Tables       map[string]declaredTable `toml:"tables"`
	Figures      map[string]declaredChart `toml:"figures"`
}

// Paper is the size of a page. The empty value is [A4].
type Paper string

// The sizes.
const (
	A4     Paper = "a4"
	Letter Paper = "letter"
)

// Size returns the sides of an upright page, in points.
func (p Paper) Size() (width, height float64) {
	if p == Letter {
		return 612, 792
	}
	return 595.28, 841.89
}

// Author is one name on the title page.
type Author struct {
	Name         string   `toml:"name"`
	Affiliations []string `toml:"affiliations"`
	ORCID        string   `toml:"orcid"`
	// Email marks a corresponding author.
	Email string `toml:"email"`
}

var orcid = lazy.Regexp(`^(?:https?://orcid\.org/)?((?:\d{4}-){3}\d{3}[\dX])$`)

// settle checks the front matter. With an error it returns the text that is at fault.
func (f *frontMatter) settle() (culprit string, err error) {
	paper := Paper(strings.ToLower(string(f.Paper)))
	if !slices.Contains([]Paper{"", A4, Letter}, paper) {
		return string(f.Paper), fmt.Errorf("there is no paper %q; choose a4 or letter", f.Paper)
	}
	f.Paper = paper
	for i, a := range f.Authors {
		if a.Name == "" {
			return "authors", errors.New("an author has no name")
		}
		if a.ORCID == "" {
			continue
		}
		match := orcid.FindStringSubmatch(a.ORCID)
		if match == nil || !hasCheckDigit(match[1]) {
			return a.ORCID, fmt.Errorf("%s is not an ORCID iD: its form or its last digit is wrong", a.ORCID)
		}
		f.Authors[i].ORCID = match[1]
	}
	return "labels", f.Labels.validate()
}

// hasCheckDigit follows ISO 7064, MOD 11-2.
func hasCheckDigit(id string) bool {
	digits := strings.ReplaceAll(id, "-", "")
	total := 0
	for _, digit := range digits[:len(digits)-1] {
		total = 2 * (total + int(digit-'0'))
	}
	return "0123456789X"[(12-total%11)%11] == digits[len(digits)-1]
}

// Byline returns the authors as one line, and the smaller lines below it: affiliations, iDs and addresses.
func (d *Document) Byline() (names Text, details []Text) {
	var places []string
	var contacts []Text
	for i, a := range d.Authors {
		if i > 0 {
			names = append(names, Span{Text: ", "})
		}
		var marks []string
		for _, place := range a.Affiliations {
			if !slices.Contains(places, place) {
				places = append(places, place)
			}
			marks = append(marks, strconv.Itoa(slices.Index(places, place)+1))
		}
		names = append(names, Span{Text: a.Name})
		if len(marks) > 0 {
			names = append(names, Span{Text: strings.Join(marks, ","), Script: Superscript})
		}
		if address := "https://orcid.org/" + a.ORCID; a.ORCID != "" {
			contacts = append(contacts, Text{{Text: a.Name + ": "}, {Text: address, URL: address}})
		}
	}
	for i, place := range places {
		details = append(details, Text{{Text: strconv.Itoa(i + 1), Script: Superscript}, {Text: " " + place}})
	}
	for _, a := range d.Authors {
		if a.Email != "" {
			contacts = append(contacts,
				Text{{Text: "Correspondence to " + a.Name + ": "}, {Text: a.Email, URL: "mailto:" + a.Email}})
		}
	}
	return names, append(details, contacts...)
}

// AuthorNames returns the names for a file's metadata.
func (d *Document) AuthorNames() string {
	names := make([]string, len(d.Authors))
	for i, a := range d.Authors {
		names[i] = a.Name
	}
	return strings.Join(names, "; ")
}

// Head returns the line at the top of each page.
func (d *Document) Head() string { return cmp.Or(d.RunningTitle, d.Title) }
