package read_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

// language has an office's words. Its ages are 0-64, 65-84 and 85+.
type language struct {
	title, source, deaths, total string
	headers                      map[string]string
	sexes, ages, months          []string
	week                         string
}

func spoken(title, source, deaths, total, headers, sexes, ages, months, week string) language {
	names := strings.Split(headers, "|")
	return language{title, source, deaths, total,
		map[string]string{"place": names[0], "sex": names[1], "age": names[2],
			"year": names[3], "month": names[4], "week": names[5]},
		strings.Split(sexes, "|"), strings.Split(ages, "|"), strings.Fields(months), week}
}

var languages = []language{
	spoken("Deaths by region, sex and age", "Source: the office", "Deaths",
		"Total", "Region|Sex|Age group|Year|Month|Week", "Females|Males",
		"Under 65|65 to 84 years|85 years and over", "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", "Week %d"),
	spoken("Sterbefälle nach Geschlecht", "Quelle: Amt", "Gestorbene", "Insgesamt",
		"Bundesland|Geschlecht|Altersgruppe|Jahr|Monat|Kalenderwoche", "weiblich|männlich",
		"unter 65 Jahre|65 bis unter 85 Jahre|85 Jahre und mehr",
		"Januar Februar März April Mai Juni Juli August September Oktober November Dezember", "KW %d"),
	spoken("Décès selon le sexe", "Source : institut", "Décès",
		"Ensemble", "Région|Sexe|Âge|Année|Mois|Semaine", "Femmes|Hommes",
		"Moins de 65 ans|De 65 à 84 ans|85 ans ou plus",
		"janvier février mars avril mai juin juillet août septembre octobre novembre décembre", "Semaine %d"),
	spoken("Defunciones por sexo", "Fuente: instituto", "Defunciones",
		"Total", "Provincia|Sexo|Edad|Año|Mes|Semana", "Mujeres|Hombres",
		"Menores de 65 años|De 65 a 84 años|85 y más años",
		"enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre", "Semana %d"),
	spoken("Óbitos por sexo", "Fonte: instituto", "Óbitos", "Total",
		"Região|Sexo|Grupo etário|Ano|Mês|Semana", "Mulheres|Homens",
		"Menos de 65 anos|65 a 84 anos|85 e mais anos",
		"janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro", "Semana %d"),
	spoken("Decessi per sesso", "Fonte: istituto", "Decessi", "Totale",
		"Regione|Sesso|Età|Anno|Mese|Settimana", "Femmine|Maschi",
		"fino a 64 anni|65-84 anni|85 anni e più",
		"gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
		"Settimana %d"),
	spoken("Overledenen naar geslacht", "Bron: bureau", "Overledenen",
		"Totaal", "Regio|Geslacht|Leeftijd|Jaar|Maand|Week", "Vrouwen|Mannen",
		"0 tot 65 jaar|65 tot 85 jaar|85 jaar of ouder",
		"januari februari maart april mei juni juli augustus september oktober november december", "week %d"),
	spoken("Zgony według płci", "Źródło: urząd", "Zgony", "Ogółem",
		"Województwo|Płeć|Wiek|Rok|Miesiąc|Tydzień", "Kobiety|Mężczyźni",
		"0 - 64 lata|65 - 84|85 lat i więcej",
		"styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień", "T%02d"),
	spoken("Döda efter kön", "Källa: byrån", "Döda", "Totalt", "Län|Kön|Ålder|År|Månad|Vecka", "kvinnor|män",
		"0-64 år|65-84 år|85+ år",
		"januari februari mars april maj juni juli augusti september oktober november december", "v%d"),
	spoken("Døde efter køn", "Kilde: kontoret", "Døde", "I alt", "Kommune|Køn|Alder|År|Måned|Uge", "Kvinder|Mænd",
		"0-64 år|65-84 år|85 år og derover",
		"januar februar marts april maj juni juli august september oktober november december", "U%02d"),
	spoken("Kuolleet sukupuolen mukaan", "Lähde: virasto", "Kuolleet",
		"Yhteensä", "Maakunta|Sukupuoli|Ikä|Vuosi|Kuukausi|Viikko", "Naiset|Miehet",
		"0 - 64|65 - 84|85 -",
		"tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu marraskuu joulukuu",
		"Viikko %d"),
}

// dimension is one way in which a table's numbers differ. A label past its values is their total.
type dimension struct {
	name   string
	values int
	labels []string
}

// layout is a table of random deaths, and one way to set it out.
type layout struct {
	language
	random       *rand.Rand
	down, across []dimension
	deaths       map[string]int
	want         *analysis.Table
}

func newLayout(random *rand.Rand) *layout {
	l := &layout{language: languages[random.IntN(len(languages))], random: random, deaths: map[string]int{}}
	calendar := []analysis.Calendar{analysis.Annual, analysis.Monthly, analysis.ISOWeeks}[random.IntN(3)]
	dimensions := []dimension{{name: "year", labels: []string{"2017", "2018", "2019"}}}
	if calendar != analysis.Annual {
		period := dimension{name: calendar.PeriodName(), labels: l.months}
		if isBare := random.IntN(2) == 0; isBare || calendar.IsWeekly() {
			period.labels = nil
			for n := 1; n <= calendar.PeriodsIn(2019); n++ {
				period.labels = append(period.labels,
					map[bool]string{true: strconv.Itoa(n), false: fmt.Sprintf(l.week, n)}[isBare])
			}
		}
		dimensions = append(dimensions, period)
	}
	for _, d := range []dimension{{name: "place", labels: []string{"Texas", "Ohio"}},
		{name: "sex", labels: l.sexes}, {name: "age", labels: l.ages}} {
		if random.IntN(3) > 0 {
			dimensions = append(dimensions, d)
		}
	}
	random.Shuffle(len(dimensions), func(i, j int) { dimensions[i], dimensions[j] = dimensions[j], dimensions[i] })
	for i := range dimensions {
		d := &dimensions[i]
		if d.values = len(d.labels); d.name != "year" && random.IntN(3) == 0 {
			d.labels = append(slices.Clone(d.labels), l.total)
		}
	}
	split := max(1, len(dimensions)-random.IntN(3))
	l.down, l.across = dimensions[:split], dimensions[split:]
	l.want = l.expected(calendar)
	return l
}

func combinations(dimensions []dimension) [][]int {
	all := [][]int{nil}
	for _, d := range dimensions {
		var longer [][]int
		for _, start := range all {
			for i := range d.labels {
				longer = append(longer, append(slices.Clone(start), i))
			}
		}
		all = longer
	}
	return all
}

func (l *layout) number(at []int) (sum int) {
	for i, d := range slices.Concat(l.down, l.across) {
		if at[i] < d.values {
			continue
		}
		for value := range d.values {
			sum += l.number(slices.Concat(at[:i], []int{value}, at[i+1:]))
		}
		return sum
	}
	key := fmt.Sprint(at)
	if l.deaths[key] == 0 {
		l.deaths[key] = 40 + l.random.IntN(900)
	}
	return l.deaths[key]
}

// expected has the totals over sex and age, and not those over places or time.
func (l *layout) expected(calendar analysis.Calendar) *analysis.Table {
	builder, dimensions := analysis.NewBuilder(calendar), slices.Concat(l.down, l.across)
	for _, at := range combinations(dimensions) {
		stratum := analysis.Stratum{Place: analysis.AllPlaces, Sex: analysis.BothSexes, Age: analysis.AllAges}
		point, isKept := analysis.Point{Time: analysis.Time{Period: 1},
			Deaths: float64(l.number(at)), Population: math.NaN()}, true
		for i, d := range dimensions {
			switch d.name {
			case "sex":
				stratum.Sex = []analysis.Sex{analysis.Female, analysis.Male, analysis.BothSexes}[at[i]]
			case "age":
				stratum.Age = append(analysis.OpenScale(0, 65, 85), analysis.AllAges)[at[i]]
			case "year":
				point.Year = 2017 + at[i]
			case "place":
				stratum.Place, isKept = analysis.Place(d.labels[at[i]]), isKept && at[i] < d.values
			default:
				point.Period, isKept = at[i]+1, isKept && at[i] < d.values
			}
		}
		if isKept {
			builder.Add(stratum, point)
		}
	}
	return testenv.Must(builder.Table())
}

// label returns that of one dimension, or nothing if the cell is merged with the one before.
func label(dimensions []dimension, i int, at []int, isMerged bool) string {
	if isMerged && slices.ContainsFunc(at[i+1:], func(inner int) bool { return inner > 0 }) {
		return ""
	}
	return dimensions[i].labels[at[i]]
}

func (l *layout) rows() [][]string {
	rows := [][]string{{l.title}, nil}[:1+l.random.IntN(2)]
	isMerged, columns := l.random.IntN(2) == 0, combinations(l.across)
	for level := range max(len(l.across), 1) {
		header := make([]string, len(l.down))
		for i, d := range l.down {
			if level >= len(l.across)-1 {
				header[i] = l.headers[d.name]
			}
		}
		for _, at := range columns {
			if len(l.across) == 0 {
				header = append(header, l.language.deaths)
			} else {
				header = append(header, label(l.across, level, at, isMerged))
			}
		}
		rows = append(rows, header)
	}
	for _, down := range combinations(l.down) {
		var row []string
		for i := range l.down {
			row = append(row, label(l.down, i, down, isMerged))
		}
		for _, across := range columns {
			row = append(row, strconv.Itoa(l.number(slices.Concat(down, across))))
		}
		rows = append(rows, row)
	}
	return append(rows, [][]string{nil, {l.source}}[l.random.IntN(3):]...)
}

func asWorkbook(t *testing.T, sheets map[string][][]string) []byte {
	t.Helper()
	book := excelize.NewFile()
	for name, rows := range sheets {
		testenv.Must(book.NewSheet(name))
		for i, row := range rows {
			if err := book.SetSheetRow(name, fmt.Sprint("A", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	return testenv.Must(book.WriteToBuffer()).Bytes()
}

func TestARandomTableInARandomLayoutReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	for trial := range 400 {
		l := newLayout(random)
		rows := l.rows()
		var text bytes.Buffer
		writer := csv.NewWriter(&text)
		writer.Comma = []rune{',', ';', '\t'}[random.IntN(3)]
		if err := writer.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		content := text.Bytes()
		if trial%10 == 0 {
			content = asWorkbook(t, map[string][][]string{"Data": rows})
		}
		table, err := read.Parse(read.Input{Name: "table", Content: content})
		if err != nil || fmt.Sprint(table.Series) != fmt.Sprint(l.want.Series) ||
			strings.Contains(fmt.Sprint(table.Notes), "add up") {
			t.Errorf("trial %d:\n%.250s\ngave %.200v, %.200v", trial, &text, fmt.Sprint(table), fmt.Sprint(err))
		}
	}
}
