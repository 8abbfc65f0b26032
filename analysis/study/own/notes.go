package own

import (
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
)

// notesOf merges those of some estimates. One note says what any of their totals lack.
func notesOf(estimates []excess.Estimate) (notes analysis.Notes) {
	var all analysis.Notes
	for _, e := range estimates {
		for _, note := range e.Notes {
			// The methods speak of a period that is far ahead.
			if note.Kind != analysis.Lacking && note.Kind != analysis.FarAhead {
				all = append(all, note)
			}
		}
	}
	if lacking := lackingIn(estimates...); lacking != "" {
		notes.Add("", "Totals leave out %s, for which the data allow no estimate.", lacking)
	}
	notes.Merge(withFewSkipped(all))
	slices.SortStableFunc(notes, func(a, b analysis.Note) int { return trueFirst(a.IsGrave, b.IsGrave) })
	return notes
}

// withFewSkipped puts one note in the place of many on the periods that the rows of one place leave out.
func withFewSkipped(notes analysis.Notes) analysis.Notes {
	const most = 2
	texts := map[analysis.Place][]string{}
	for _, n := range notes {
		if own := texts[n.Place]; n.Kind == analysis.Skipped && len(own) <= most && !slices.Contains(own, n.Text) {
			texts[n.Place] = append(own, n.Text)
		}
	}
	for i, n := range notes {
		if n.Kind == analysis.Skipped && len(texts[n.Place]) > most {
			notes[i].Text = "the excess leaves out times that differ from row to row, for lack of deaths or population."
		}
	}
	return notes
}

// lackingIn lists the strata that totals leave out. It names a place alone if they have nothing of it.
func lackingIn(estimates ...excess.Estimate) string {
	var names []string
	isListed, has := map[string]bool{}, map[analysis.Place]bool{}
	for _, e := range estimates {
		for _, b := range e.Baselines {
			has[b.Place] = true
		}
	}
	for _, e := range estimates {
		for i, s := range slices.Concat(e.Lacks, e.Absent) {
			if len(e.Baselines) > 0 && i < len(e.Lacks) && !has[s.Place] {
				s.Sex, s.Age = analysis.BothSexes, analysis.AllAges
			}
			if name := stratumInWords(s); !isListed[name] && !isListed[placeInWords(s.Place)] {
				names = append(names, name)
				isListed[name] = true
			}
		}
	}
	const most = 5
	if len(names) <= most+1 {
		return listed(names)
	}
	return fewOf(names, most, fmt.Sprint(len(names)-most, " more strata"))
}

// notesOnRows returns the function that gives a table made from some of the estimates the notes of those alone.
// It outlives the study, so it holds as little of it as it can.
func (c Config) notesOnRows(estimates []excess.Estimate) func(*exhibit.Data) []string {
	noted := selected(estimates, func(e *excess.Estimate) bool { return len(e.Notes) > 0 })
	return func(rows *exhibit.Data) []string {
		own, _ := rowsOf(noted).Data() // the table was made of these rows
		columns := slices.Concat([]string{"place", "sex", "age", "period", "event"}, rowsOf(noted).Own())
		columns = slices.DeleteFunc(columns, func(name string) bool {
			return !slices.Contains(own.Columns, name) || !slices.Contains(rows.Columns, name)
		})
		isChosen := map[string]bool{}
		for _, row := range rows.Rows {
			isChosen[keyIn(rows, row, columns)] = true
		}
		var chosen []excess.Estimate
		for i, row := range own.Rows {
			if isChosen[keyIn(own, row, columns)] {
				chosen = append(chosen, noted[i])
			}
		}
		printed, _ := c.forReader(notesOf(chosen).Lines())
		return printed[:min(len(printed), mostNotes)]
	}
}

func keyIn(data *exhibit.Data, row exhibit.Row, columns []string) (key string) {
	for _, name := range columns {
		key += row[slices.Index(data.Columns, name)].String() + "\x00"
	}
	return key
}

var (
	// clause runs to the end of a sentence, or to a semicolon.
	clause     = lazy.Regexp(`(?s).+?(?:[.;] |$)`)
	advice     = lazy.Regexp("(^|[ (])--[a-z]|`graunt ")
	unnamed    = lazy.Regexp(`(\(|, )` + nameless + `: `)
	bracketed  = lazy.Regexp(`\((?:[^()]|\([^()]*\))*\)`)
	everywhere = lazy.Regexp(`All places \(((?:[^()]|\([^()]*\))*)\)`)
	// number finds any that may be a count: one that is neither a year, nor part of a date, an age or a name.
	number = lazy.Regexp(`(?:^|[ (])(\d{1,3}(?:,\d{3})*(?:\.\d+)?)(?:[.,;:)]?(?: |$))`)
)

// withoutAdvice returns a note less each clause that tells the author what to type.
func withoutAdvice(note string) string {
	var kept strings.Builder
	for _, part := range clause().FindAllString(note, -1) {
		if !advice.MatchString(part) {
			kept.WriteString(part)
		} else if before := strings.TrimSpace(kept.String()); strings.HasSuffix(before, ";") {
			kept.Reset()
			kept.WriteString(strings.TrimSuffix(before, ";") + ". ")
		}
	}
	return strings.TrimSpace(kept.String())
}

// forReader returns what a document prints of some notes, and whole each note of which it prints less.
// Under suppression it prints no note with a number that could be a small count, or lead to one.
func (c Config) forReader(notes []string) (printed, forAuthor []string) {
	for _, note := range notes {
		plain := withoutAdvice(note)
		if c.Suppress > 0 && mayHoldCount(plain) {
			plain = ""
		}
		if plain != note {
			forAuthor = append(forAuthor, note)
		}
		plain = withPlainNames(plain)
		if plain != "" && !slices.Contains(printed, plain) {
			printed = append(printed, plain)
		}
	}
	return printed, forAuthor
}

// withPlainNames drops the words of a stratum's name that say nothing to a reader.
func withPlainNames(text string) string {
	if rest, isOnAll := strings.CutPrefix(text, analysis.AllPlaces.Name()+": "); isOnAll {
		text = capitalised(rest)
	}
	// Outside a place's brackets, a number before a colon is an age.
	text = bracketed().ReplaceAllStringFunc(text, func(values string) string {
		return unnamed().ReplaceAllString(values, "$1")
	})
	return everywhere().ReplaceAllString(text, "$1")
}

func mayHoldCount(note string) bool {
	if _, text, hasPlaces := strings.Cut(note, ": "); hasPlaces && !number.MatchString(text) {
		return false // the numbers are in the names of places
	}
	return number.MatchString(note)
}

// mostNotes is how many a page has room for under one exhibit.
const mostNotes = 8

// editNotes moves advice from the exhibits to the set, and the notes that no page has room for to a table of their own.
func (s *Study) editNotes(set *exhibit.Set) {
	all := exhibit.NewData("exhibit note", "")
	isNeeded := false
	for _, e := range set.Exhibits {
		info := e.About()
		info.Title = withPlainNames(info.Title)
		if t, isTable := e.(*exhibit.Table); isTable {
			for j, c := range t.Grid.Columns {
				if noun := nounOf(strings.ToLower(c.Heading)); noun == "category" {
					t.Grid.Columns[j].Heading = capitalised(noun)
				}
			}
		}
		notes, advice := s.config.forReader(info.Notes)
		set.Advice = append(set.Advice, advice...)
		for _, note := range notes {
			all.Add(exhibit.Keys(exhibit.Reference(e), note))
		}
		const longest = 2000
		info.Notes = slices.DeleteFunc(slices.Clone(notes), func(note string) bool { return len(note) > longest })
		if len(info.Notes) > mostNotes || len(info.Notes) < len(notes) {
			info.Notes = info.Notes[:min(len(info.Notes), mostNotes-1)]
			more := fmt.Sprintf("%d more notes are in the attached file notes.csv.", len(notes)-len(info.Notes))
			info.Notes = append(info.Notes, more)
			isNeeded = true
		}
	}
	slices.Sort(set.Advice)
	set.Advice = slices.Compact(set.Advice)
	if isNeeded {
		t := exhibit.NewTable(exhibit.Info{ID: "notes", Title: "Every note", Data: all, Unprinted: true})
		s.data.Finish(t, nil)
		set.Exhibits = append(set.Exhibits, t)
	}
}
