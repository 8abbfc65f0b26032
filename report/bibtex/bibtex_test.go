package bibtex_test

import (
	"strings"
	"testing"

	"example.org/graunt/report/bibtex"
)

func vancouver(source string) (string, error) {
	entries, err := bibtex.Parse(source)
	if err != nil {
		return "", err
	}
	pieces, err := entries["a"].Vancouver()
	var b strings.Builder
	for _, p := range pieces {
		b.WriteString(p.Text)
		if p.URL != "" {
			b.WriteString("<" + p.URL + ">")
		}
	}
	return b.String(), err
}

var references = map[string]string{
	`% kept@example.org
	@string{sim = "Stat" # { Med}}
	@Article{a, author = {Fay, Michael P. and Eric J. Feuer}, title = {Confidence intervals for {D}irectly
	   standardized rates}, journal = sim, year = 1997, month = apr, volume = 16, number = {7}, pages = "791--801",
	   doi = {https://doi.org/10.1002/(SICI)1097<791::AID>3.0.CO;2-\#}, }`: "Fay MP, Feuer EJ. " +
		"Confidence intervals for Directly standardized rates. Stat Med. 1997;16(7):791–801. " +
		"doi:10.1002/(SICI)1097<791::AID>3.0.CO;2-#<https://doi.org/10.1002/%28SICI%291097%3C791::AID%3E3.0.CO;2-%23>",
	`@book(a, author = {{World Health Organization and partners} and B{\"o}, J\'{e}r\^ome-\v{S}. and Ab van der C and
	   D, Jr., E}, title = {Why \& when?}, edition = 2, address = {Geneva}, publisher = {WHO}, date = {2001-03})`: "" +
		"World Health Organization and partners, Bö JŠ, van der C A, D E Jr. Why & when? 2nd ed. Geneva: WHO; 2001.",
	`@incollection{a, author = {A, A and B, B and C, C and D, D and E, E and F, F and G, G}, title = {\emph{In} it},
	   pages = {123-129}, crossref = {b}} @book{b, editor = {H, H and I, I}, title = {Book}, year = 2000}`: "" +
		"A A, B B, C C, D D, E E, F F, et al. In it. In: H H, I I, editors. Book. 2000. p. 123–9.",
	`@online{a, title = {Deaths}, url = {https://example.org/a\_b}, urldate = {2021-05-01}, year = {2021}}`: "" +
		"Deaths [Internet]. 2021 [cited 2021-05-01]. Available from: https://example.org/a_b<https://example.org/a_b>",
}

func TestVancouver(t *testing.T) {
	for source, want := range references {
		if got, err := vancouver(source); got != want || err != nil {
			t.Errorf("got  %s, %v\nwant %s", got, err, want)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	bomb := `@string{s0 = "0123456789"}`
	for i := range 9 {
		bomb += "@string{s" + string(rune('1'+i)) + " = " + strings.Repeat("s"+string(rune('0'+i))+" # ", 9) + "1}"
	}
	for source, want := range map[string]string{
		"\n@article{a,\n title = {Open":              "line 3: a brace",
		"@article{a, title = {T}\n year = 2000}":     "line 2: a comma or } is missing after the field title",
		"@misc{a, title={T}}\n@misc{a, title={U}}":   `line 2: the key "a" is also that of the entry on line 1`,
		"\n\n@misc{a, title = {\\foo}}":              `line 3: the entry a: \foo is not a known command`,
		"@article{a, title = {T}, journal = lancet}": "no @string defines lancet",
		"@misc{title = {T}}":                         "no key",
		bomb:                                         "expand past the limit",
	} {
		if _, err := vancouver(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: error = %v, want %s", source, err, want)
		}
	}
}

func FuzzBibTeX(f *testing.F) {
	for source := range references {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		entries, _ := bibtex.Parse(source)
		for _, e := range entries {
			if pieces, err := e.Vancouver(); err == nil && len(pieces) == 0 {
				t.Errorf("%v gives nothing", e)
			}
		}
	})
}
