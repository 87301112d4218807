package table

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

// A script wrote script-1904.xlsx, with made-up numbers, and LibreOffice 7.4 saved it again in both forms. It has
// a hidden sheet and row, merged cells, a comment, formulas, percentages, and years as dates of the 1904 system.
func TestWorkbooksOfScriptsAndLibreOfficeAgree(t *testing.T) {
	for _, name := range []string{"script-1904.xlsx", "libreoffice.xlsx", "libreoffice.ods"} {
		data, err := ReadAreas(sampleFile(t, name), Options{})
		for _, says := range []string{`"Ancien": left out`, "row 7: hidden", "as a share",
			"row 8: left out, with 2 numbers adding up to 8"} {
			reading{"Yasa  Bonga: 2010 6000 900 3 3, 2011 6181 618 2 _; Kimputu: 2010 5000 400 0 0", says}.check(t,
				name, data, err)
		}
	}
}

func TestWorkbooksThatLibreOfficeSaved(t *testing.T) {
	for name, want := range map[string]reading{
		"resaved-zero.ods":  {"A: 2010 6000 900 3 0", "every formula in the workbook shows 0"},
		"resaved-zero.xlsx": {"A: 2010 6000 900 3 0", "every formula in the workbook shows 0"},
		"annual-reports.ods": {"Kinzamba I (Mosango): 2018 8200 2500 2+1+0 0+2+0, 2019 8200 2500 2+1+0 0+2+0; " +
			"Kinzamba II: 2018 5100 800 1 1+1+0, 2019 5100 800 1 1+1+0; " +
			"Kinzamba I (Kenge): 2018 4000 _ _ 0+1+0, 2019 4000 _ _ 0+1+0", `"Synthèse": left out`},
	} {
		data, err := ReadAreas(sampleFile(t, name), Options{})
		want.check(t, name, data, err)
	}
}

func TestDateCellsInBothSystems(t *testing.T) {
	for from1904, want := range map[bool]string{false: "2010-01-01 2010-01-01 12:00:00 2010",
		true: "2014-01-02 2014-01-02 12:00:00 2010"} {
		book := excelize.NewFile()
		testkit.Must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		style, err := book.NewStyle(&excelize.Style{NumFmt: 14})
		testkit.Must(t, err)
		testkit.Must(t, book.SetSheetRow("Sheet1", "A1", &[]float64{40179, 40179.5, 2010}))
		testkit.Must(t, book.SetCellStyle("Sheet1", "A1", "C1", style))
		content, err := book.WriteToBuffer()
		testkit.Must(t, err)
		sheets, err := readWorkbook(text.File{Data: content.Bytes()}, "")
		testkit.Must(t, err)
		if got := strings.Join(sheets[0].lines[0].cells, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSheetsThatAreJoinedOrChosen(t *testing.T) {
	cases, census := newTestSheet("Cas", "area,year,screened,active,passive"), newTestSheet("Pop", "area,population")
	cases.add("A,2010", 900, 3, 2)
	census.add("A", 6000)
	revised := newTestSheet("Révisé", "area,year,screened,active,passive")
	revised.add("A,2010", 900, 4, 2)
	content := string(asXLSX(census, cases, revised))
	for sheet, want := range map[string]reading{
		"":       {"A: 2010 6000 900 3 2", `overlaps the sheet "Cas", which was used`},
		"revise": {"A: 2010 _ 900 4 2", ""},
		"Pop":    {"", `no column "year"`},
	} {
		data, err := read(content, Options{Sheet: sheet})
		want.check(t, sheet, data, err)
	}
}

func TestRepeatsInAnODSAreBounded(t *testing.T) {
	row := func(attributes, cell string) []byte {
		return odsOf(`<table name="S"><table-row ` + attributes + `>` + cell + `</table-row></table>`)
	}
	const wide = `<table-cell number-columns-repeated="16384"`
	for want, content := range map[string][]byte{
		"is empty":   row(`number-rows-repeated="1048576"`, wide+`/>`),
		"spans over": row(`number-rows-repeated="1048576"`, wide+` value-type="float" value="1"/>`),
		"not an":     odsOf("<table"),
	} {
		if _, err := read(string(content), Options{}); !text.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
