package audit

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/tablefile"
)

const pageStart = `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Audit</title><style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 72em; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.8em } .wide { overflow-x: auto } .notes { color: #555; font-size: 13px }
table { border-collapse: collapse; border-block: 2px solid; font-size: 13px; font-variant-numeric: tabular-nums }
td, th { padding: .2em .7em; text-align: left; vertical-align: top } th { border-bottom: 1px solid #999 }
.conflict { background: #f6c9c4; font-weight: bold } .conflict::after { content: " ✗" }
.query { background: #fdeab0 } .query::after { content: " ?" }
.holds { background: #e4f1ea } .unchecked { color: #666 }
.key span { padding: .1em .5em } :target { outline: 2px solid }
</style></head><body>
<h1>Audit</h1>
`

// Summary says what became of all the cells, and what share of them was checked.
func Summary(findings []Finding) string {
	counts := map[Verdict]float64{}
	for _, f := range findings {
		counts[f.Verdict]++
	}
	whole, all := exhibit.Fixed(0), float64(len(findings))
	return fmt.Sprintf("Of %s cells, %s hold, %s are in conflict, %s are queried, and %s could not be checked. "+
		"So %s%% were checked.", whole(all), whole(counts[Holds]), whole(counts[Conflict]), whole(counts[Query]),
		whole(counts[Unchecked]), whole(math.Floor(100*(all-counts[Unchecked])/max(all, 1))))
}

// Alarm is one conflict or query, which may involve several cells.
type Alarm struct {
	Verdict          Verdict
	File, Table, Row string
	Text             string

	first *entry
}

// Alarms returns each once: the conflicts, and then the queries.
func (a *Audit) Alarms() (alarms []Alarm) {
	for _, verdict := range []Verdict{Conflict, Query} {
		for _, s := range a.sheets {
			isListed := map[[2]string]bool{}
			for e := range s.entries() {
				for _, text := range map[Verdict][]string{Conflict: e.faults, Query: e.queries}[verdict] {
					if key := [2]string{e.at.Row, text}; !isListed[key] {
						alarms, isListed[key] = append(alarms, Alarm{verdict, s.file, s.name, e.at.Row, text, e}), true
					}
				}
			}
		}
	}
	return alarms
}

// Where names the file, the table and the row.
func (a Alarm) Where() string {
	return fmt.Sprintf("%s, table %s, row %s", a.File, strings.TrimPrefix(a.Table, "Table "), a.Row)
}

// HTML returns a page with the alarms, and then each table with its cells marked. It runs no script, and
// needs no other file.
func (a *Audit) HTML() string {
	var page strings.Builder
	page.WriteString(pageStart + "<p>" + Summary(a.Findings()) + "</p>\n" +
		`<p class="key"><span class="conflict">conflict</span> ` +
		`<span class="query">query</span> <span class="holds">holds</span> <span class="unchecked">not checked</span></p>`)
	alarms, ids := a.Alarms(), map[*entry]int{}
	for _, verdict := range []Verdict{Conflict, Query} {
		var items strings.Builder
		for _, alarm := range alarms {
			if alarm.Verdict == verdict {
				ids[alarm.first] = cmp.Or(ids[alarm.first], len(ids)+1)
				fmt.Fprintf(&items, "<li><a href=\"#cell-%d\">%s</a>: %s</li>\n", ids[alarm.first],
					html.EscapeString(alarm.Where()), html.EscapeString(alarm.Text))
			}
		}
		if items.Len() > 0 {
			fmt.Fprintf(&page, "<h2>%s</h2>\n<ol>\n%s</ol>\n", map[Verdict]string{Conflict: "Conflicts",
				Query: "Queries"}[verdict], &items)
		}
	}
	for _, s := range a.sheets {
		s.writeHTML(&page, ids)
	}
	return page.String() + "</body></html>\n"
}

func (s *sheet) writeHTML(page *strings.Builder, ids map[*entry]int) {
	fmt.Fprintf(page, "<h2>%s: %s</h2>\n<p>%s</p>\n<div class=\"wide\"><table>\n", html.EscapeString(s.file),
		html.EscapeString(s.name), html.EscapeString(s.source.Caption))
	rows := s.source.Rows
	for i, cells := range rows {
		page.WriteString("<tr>")
		for j, cell := range cells {
			if cell.JoinsLeft {
				continue
			}
			tag, attributes := "td", fmt.Sprintf(` colspan="%d"`, spanOf(cells[j:]))
			if i < s.firstOfBody {
				tag = "th"
			}
			if cell.Indent > 0 {
				attributes += fmt.Sprintf(` style="padding-left: %.1fem"`, 0.7+min(float64(cell.Indent)/3, 4))
			}
			if e := s.cells[[2]int{i, j}]; e != nil && hasDigit(e.text) && s.byPlace[e.at] == e {
				verdict, reason := e.verdict()
				attributes += fmt.Sprintf(` class="%s" title="%s"`, verdict, html.EscapeString(reason))
				if id := ids[e]; id > 0 {
					attributes += fmt.Sprintf(` id="cell-%d"`, id)
				}
			}
			fmt.Fprintf(page, "<%s%s>%s</%[1]s>", tag, attributes, html.EscapeString(cell.Text))
		}
		page.WriteString("</tr>\n")
	}
	fmt.Fprintf(page, "</table></div>\n<p class=\"notes\">%s</p>\n", html.EscapeString(s.source.Notes))
}

func spanOf(cells []tablefile.Cell) int {
	span := 1
	for span < len(cells) && cells[span].JoinsLeft {
		span++
	}
	return span
}
