package cells

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

// Each of these has 5 deaths in 2019, and 7 in 2020.
const (
	pcAxisSample = "CHARSET=\"ANSI\";\nTITLE=\"Deaths\";\nSTUB=\"year\";\nVALUES(\"year\")=\"2019\",\n\"2020\";\n" +
		"LAST.UPDATED=\"2021\";\nDATASYMBOL1=\".\";\nDATA=\n5 7;\n"
	jsonStatSample = `{"version":"2.0","class":"dataset","label":"Deaths","id":["year"],"size":[2],` +
		`"dimension":{"year":{"label":"year","category":{"index":{"2020":1,"2019":0}}}},"value":[5,7]}`
	recordsSample = `{"data":[{"year":2019,"deaths":5},{"year":2020,"deaths":7}]}`
	htmlSample    = `<html><table><tr><th>year<th>deaths<tr><td>2019<td>5<tr><td>2020<td>7</table></html>`
	xmlSample     = `<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>` +
		`<Row><Cell><Data Type="Number">2019</Data></Cell><Cell><Data Type="Number">5</Data></Cell></Row>` +
		`<Row><Cell><Data Type="Number">2020</Data></Cell><Cell Index="2"><Data Type="Number">7</Data></Cell></Row>` +
		`</Table></Worksheet></Workbook>`
	documentSample = `<document-content><table name="a">` +
		`<table-row><table-cell value-type="float" value="2019"/><table-cell value-type="float" value="5"/></table-row>` +
		`<table-row><table-cell value-type="float" value="2020"/><table-cell value-type="float" value="7"/></table-row>` +
		`</table></document-content>`
	sheetSample = `<worksheet><sheetData><row r="1"><c r="A1"><v>2019</v></c><c r="B1"><v>5</v></c></row>` +
		`<row r="2"><c r="A2"><v>2020</v></c><c r="B2"><v>7</v></c></row></sheetData></worksheet>`
)

func zipped(namesAndTexts ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(namesAndTexts); i += 2 {
		testenv.Must(testenv.Must(w.Create(namesAndTexts[i])).Write([]byte(namesAndTexts[i+1])))
	}
	_ = w.Close() // into memory
	return b.String()
}

func asDocument(content string) string { return zipped("mimetype", "", "content.xml", content) }

func asWorkbook(sheet string) string {
	return zipped("xl/workbook.xml", `<workbook><sheets><sheet name="a" id="r1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="r1" Target="worksheets/a.xml"/></Relationships>`,
		"xl/worksheets/a.xml", sheet)
}

func firstGrid(content string) (*Grid, error) {
	sheets, err := Open([]byte(content), nil)
	if err != nil || len(sheets) == 0 {
		return &Grid{}, err
	}
	return sheets[0].Grid()
}

func TestEachFormatGivesItsCellsAndIsRefusedIfCutShort(t *testing.T) {
	for name, content := range map[string]string{
		"PC-Axis": pcAxisSample, "JSON-stat": jsonStatSample, "records": recordsSample, "HTML": htmlSample,
		"SpreadsheetML": xmlSample, "ODS": asDocument(documentSample), "xlsx": asWorkbook(sheetSample),
	} {
		grid, err := firstGrid(content)
		if err != nil || grid.Rows < 2 || strings.Join(append(grid.Row(grid.Rows-2), grid.Row(grid.Rows-1)...),
			" ") != "2019 5 2020 7" {
			t.Errorf("%s: %v, %+v", name, err, grid)
		}
		end := len(content) * 4 / 5
		if name == "PC-Axis" {
			end = len(content) - len(" 7;\n")
		}
		if _, err := firstGrid(content[:end]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s, cut short: %v", name, err)
		}
	}
}

func fuzzFormat(f *testing.F, sample string, packed func(string) string) {
	f.Helper()
	f.Add(sample)
	f.Fuzz(func(t *testing.T, content string) {
		if packed != nil {
			content = packed(content)
		}
		if grid, err := firstGrid(content); err == nil {
			visit(t, grid)
		}
	})
}

func FuzzPCAxis(f *testing.F)        { fuzzFormat(f, pcAxisSample, nil) }
func FuzzJSONStat(f *testing.F)      { fuzzFormat(f, jsonStatSample, nil) }
func FuzzJSONRecords(f *testing.F)   { fuzzFormat(f, recordsSample, nil) }
func FuzzHTML(f *testing.F)          { fuzzFormat(f, htmlSample, nil) }
func FuzzSpreadsheetML(f *testing.F) { fuzzFormat(f, xmlSample, nil) }
func FuzzOpenDocument(f *testing.F)  { fuzzFormat(f, documentSample, asDocument) }
func FuzzWorkbook(f *testing.F)      { fuzzFormat(f, sheetSample, asWorkbook) }
