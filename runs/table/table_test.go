package table

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

func read(content string, options Options) (*Data, error) {
	return ReadAreas(text.File{Name: "f.csv", Data: []byte(content)}, options)
}

func unstaged(n int) hat.Cases { return hat.Cases{Known: true, Unknown: n} }

func TestOrdinaryFilesReadAsTheCleanOne(t *testing.T) {
	want := []hat.Row{
		{Year: 2005, Population: 12500, Screened: 1200, Active: unstaged(3)},
		{Year: 2006, Population: 12500, Screened: 0, Active: unstaged(0), Passive: unstaged(2)},
	}
	const head = "area,year,population,screened,active,passive\n"
	for name, content := range map[string]string{
		"clean":            head + "Bonon,2005,12500,1200,3,\nBonon,2006,12500,0,0,2\n",
		"French":           "Aire de santé;Année;Population;Personnes dépistées;Cas actifs;Cas passifs\r\nBonon;2005;12 500;1\u202f200;3;ND\r\nBonon;2006;12500,0;0;0;2",
		"number forms":     head + "Bonon,2005.0,\"12,500\",1200.0,3,n/a\nBonon,2006,1.25E+04,0,0,2\n",
		"sep line":         "sep=|\narea|year|population|screened|active|passive\rBonon|2005|12500|1200|3|-\rBonon|2006|12500|0|0|2\r",
		"title and totals": "Rapport 2006,,,,,\n\n" + head + ",,,,,\nBonon,2006,12500,0,0,2\nBonon,2005,12500,1200,3,NA\nTotal,,,1200,3,2\n\nSource: PNLTHA, \"v2\"\n",
		"bare totals":      head + "Bonon,2005,12500,1200,3,\nBonon,2006,12500,0,0,2\n,,25000,1200,3,2\n",
		"merged area":      head + "Bonon,2005,12500,1200,3,\n,2006,12500,0,0,2\n",
		"blank columns":    "\t YEAR \t\tHealth Area\tnotes\tPassive\tActive\tPeople screened\tpop\n\t2005\t\tBonon\tok\t\t3\t1200\t12500\n\t2006\t\tBonon \t\t2\t0\t0\t12500\n",
		"zone and area":    "Zone de santé,Aire de santé,year,population,screened,active,passive\nZ,Bonon,2005,12500,1200,3,\nZ,Bonon,2006,12500,0,0,2\n",
		"header twice":     head + "Bonon,2005,12500,1200,3,\n" + head + "Bonon,2006,12500,0,0,2\n",
		"total by year":    head + "Bonon,2005,12500,1200,3,\nBonon,2006,12500,0,0,2\nTOTAL,2005,12500,1200,3,\n",
	} {
		data, err := read(content, Options{})
		if err != nil || len(data.Areas) != 1 || data.Areas[0].Name != "Bonon" ||
			!reflect.DeepEqual(data.Areas[0].Rows, want) {
			t.Errorf("%s: %+v, %v", name, data, err)
		}
	}
}

func TestStagedColumns(t *testing.T) {
	want := hat.Cases{Known: true, Stage1: 1, Stage2: 2}
	for name, content := range map[string]string{
		"two-row header": "Année,Dépistés,Actif,,Passif,\n,,Stade 1,Stade 2,Stade 1,Stade 2\n2005,10,1,2,,\n",
		"with a total":   "year,screened,ActiveStage1,active S2,active\n2005,10,1,2,3\n",
	} {
		if data, err := read(content, Options{}); err != nil || data.Areas[0].Rows[0].Active != want ||
			data.Areas[0].Name != "f" {
			t.Errorf("%s: %+v, %v", name, data, err)
		}
	}
	data, err := read("year,Pop vue,T1,T2,cost\n2005,10,1,2,99\n",
		Options{Columns: map[string]string{"screened": "pop VUE", "active_stage1": "T1", "active_stage2": "T2"}})
	if err != nil || data.Areas[0].Rows[0].Active != want ||
		!strings.Contains(fmt.Sprint(data.Warnings), `"cost" holds numbers`) {
		t.Errorf("renamed columns: %+v, %v", data, err)
	}
}

func TestFaultsNameTheirPlaceAndCause(t *testing.T) {
	const head = "area,year,population,screened,active\n"
	for content, wanted := range map[string][]string{
		"":   {"f.csv is empty"},
		head: {"line 1", "no rows"},
		head + "A,2005,100,5,1\nA,2005,100,5,1\n": {`line 3, column "year"`, "lines 2 and 3"},
		head + "A,05,100,-5,1.5\nA,2006,100,5,101\n": {"two digits",
			`column "screened": "-5" is negative`, "not a whole number", "line 3", "more than its population"},
		head + "A,2005,9000,1.250,1\n":                                      {`line 2, column "screened": "1.250" could be 1250 or 1.25`},
		head + "A,2005,12,500,5,1\nA,2006,100,5,1\n":                        {"line 2, column 6", "6 cells"},
		head + "A,2005,100,5,1\nA,,100,7,2\n":                               {"line 3", "year is missing"},
		head + "A,2O05,100,5,1\n":                                           {`"2O05" is not a year`},
		head + "A,2005,100,five,1\n":                                        {`"five" is not a number`},
		head + "A,2300,300000000,5,1\n":                                     {"300 years", "200 million"},
		head + "A,2005,100,5,1\nB,,,,\n,2006,100,5,1\n":                     {"line 4", "area is missing"},
		head + "\"A,2005,100,5,1\nA,2006,100,5,1\n":                         {"line 2", "quotation mark"},
		head + "\"A,2005,100,5,1\nA\",2006,100,5,1\n":                       {"line 2", "quotation mark"},
		"year;screened;active\n2005;12,000;1,0\n":                           {"could be 12000 or 12"},
		"year,screend,active\n2005,5,1\n":                                   {`no column "screened"; the nearest is "screend"`},
		"aera,year,screened,active\nA,2005,5,1\n":                           {`no column "area"`},
		"year,screened,active_stage1\n2005,5,1\n":                           {`no column "active_stage2"`},
		"year,screened,active,Actifs\n2005,5,1,2\n":                         {"both look like active"},
		"year,screened,active_stage1,active_stage2,active\n2005,50,1,1,5\n": {"total or the unstaged"},
		head + "Toë,2005,100,5,1\nTo\xeb,2006,100,5,1\n":                    {"line 3", "mixes UTF-8"},
		"\xd0\xcf\x11\xe0":                                                  {".xls"},
		"PK\x03\x04junk":                                                    {"not an .xlsx"},
	} {
		_, err := read(content, Options{})
		for _, want := range wanted {
			if !text.IsInput(err) || !strings.Contains(err.Error(), want) {
				t.Errorf("%q gave %v, want %q", content, err, want)
			}
		}
	}
}

func TestOneNameUnderTwoUnknownLabelsSaysSo(t *testing.T) {
	_, err := read("Secteur;Aire de "+
		"santé;Année;population;passive\nMosango;Kimputu;2005;900;1\nBagata;Kimputu;2005;700;0\n", Options{})
	if err == nil || !strings.Contains(err.Error(), `lines 2 and 3; they differ in column "Secteur"`) {
		t.Errorf("got %v", err)
	}
}

func TestLikeNamesGetAWarning(t *testing.T) {
	data, err := read("area,year,passive\nOumé,2005,1\noume,2006,1\n", Options{})
	if err != nil || len(data.Areas) != 2 || !strings.Contains(fmt.Sprint(data.Warnings), "differ only in case") {
		t.Errorf("%+v, %v", data, err)
	}
}

func TestLimits(t *testing.T) {
	var many, bomb bytes.Buffer
	many.WriteString("area,year,passive\n")
	for i := range MaxAreas + 1 {
		fmt.Fprintf(&many, "a%d,2005,1\n", i)
	}
	archive := zip.NewWriter(&bomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml",
		UncompressedSize64: 2 * text.MaxInput})
	testkit.Must(t, err)
	testkit.Must(t, archive.Close())
	for content, want := range map[string]string{many.String(): "100,000 areas", bomb.String(): "100 MB"} {
		if _, err := read(content, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// workbook puts a grid on a second sheet, with its numbers as numbers.
func workbook(grid [][]string) []byte {
	book := excelize.NewFile()
	_ = book.SetCellStr("Sheet1", "A1", "Lisez-moi")
	_, _ = book.NewSheet("Données")
	for y, row := range grid {
		for x, value := range row {
			cell, _ := excelize.CoordinatesToCellName(x+1, y+1)
			if n, err := strconv.Atoi(value); err == nil {
				_ = book.SetCellInt("Données", cell, int64(n))
			} else if formula, is := strings.CutPrefix(value, "formula "); is {
				_ = book.SetCellFormula("Données", cell, formula)
			} else {
				_ = book.SetCellStr("Données", cell, value)
			}
		}
	}
	buffer, _ := book.WriteToBuffer()
	return buffer.Bytes()
}

func TestWorkbookFormulaIsNotBlank(t *testing.T) {
	content := string(workbook([][]string{{"year", "passive"}, {"2005", "formula 2+3"}}))
	if data, err := read(content, Options{Sheet: "donnees"}); err != nil ||
		data.Areas[0].Rows[0].Passive != unstaged(5) {
		t.Errorf("%+v, %v", data, err)
	}
	if _, err := read(content, Options{Sheet: "Données 2"}); err == nil ||
		!strings.Contains(err.Error(), `did you mean "Données"`) {
		t.Errorf("a wrong sheet gave %v", err)
	}
}

func anyAreas(t *rapid.T) (areas []Area) {
	count := rapid.OneOf(rapid.IntRange(0, 9), rapid.IntRange(0, 30_000))
	names := []string{"Oumé", "Yasa Bonga", "a,b;c", `l'"Est"`, "=1+1", "../x", "CON", "12", "NA"}
	for _, name := range rapid.SliceOfNDistinct(rapid.SampledFrom(names), 1, 4, rapid.ID).Draw(t, "names") {
		area := Area{Name: name}
		for _, year := range slices.Sorted(slices.Values(rapid.SliceOfNDistinct(rapid.IntRange(1990, 2030), 1, 5,
			rapid.ID).Draw(t, "years"))) {
			r := hat.Row{
				Year: year, Population: rapid.IntRange(200_000, hat.MaxPopulation).Draw(t, "people"),
				Screened: count.Draw(t, "screened") - 1,
			}
			for _, c := range []*hat.Cases{&r.Active, &r.Passive} {
				if rapid.Bool().Draw(t, "known") {
					*c = hat.Cases{Known: true, Stage1: count.Draw(t, "1"), Stage2: count.Draw(t, "2"),
						Unknown: count.Draw(t, "unknown")}
				}
			}
			area.Rows = append(area.Rows, r)
		}
		areas = append(areas, area)
	}
	return areas
}

func anyGrid(t *rapid.T, areas []Area) [][]string {
	header := rapid.SampledFrom([][]string{Headings(),
		{"Aire de santé", "ANNÉE", "Population totale", "Personnes dépistées",
			"Actifs stade 1", "Actifs stade 2", "Actifs inconnu", "passif, phase I", "passif, phase II",
			"passif, stade inconnu"}}).Draw(t, "header")
	blank := rapid.SampledFrom([]string{"", "NA", "n/a", "ND", "-"}).Draw(t, "blank")
	number := rapid.SampledFrom([]func(int) string{
		strconv.Itoa, text.Grouped, func(n int) string { return fmt.Sprint(n, ".0") },
		func(n int) string { return fmt.Sprint(n, ",00") },
		func(n int) string { return strings.ReplaceAll(text.Grouped(n), ",", "\u00a0") },
		func(n int) string { return strconv.FormatFloat(float64(n), 'E', -1, 64) },
	}).Draw(t, "numbers")
	var rows [][]string
	for _, a := range areas {
		for _, r := range a.Rows {
			cells := Cells(a.Name, r)
			for i := 2; i < len(cells); i++ {
				if n, err := strconv.Atoi(cells[i]); err == nil {
					cells[i] = number(n)
				} else {
					cells[i] = blank
				}
			}
			rows = append(rows, cells)
		}
	}
	grid := slices.Concat([][]string{header}, rapid.Permutation(rows).Draw(t, "rows"))
	order := rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}).Draw(t, "columns")
	for y, row := range grid {
		grid[y] = nil
		for _, x := range order {
			grid[y] = append(grid[y], row[x])
		}
	}
	if rapid.Bool().Draw(t, "dressed") {
		grid = slices.Concat([][]string{{"Programme national, année 2020"}, {""}}, grid,
			[][]string{{""}, {"Source : registres"}})
	}
	return grid
}

func TestAnyTableInAnyFormReadsBackEqual(t *testing.T) {
	testkit.Must(t, flag.Set("rapid.seed", "1"))
	testkit.Must(t, flag.Set("rapid.checks", strconv.Itoa(testkit.Size(200, 3000))))
	rapid.Check(t, func(t *rapid.T) {
		areas := anyAreas(t)
		grid := anyGrid(t, areas)
		var b bytes.Buffer
		writer := csv.NewWriter(&b)
		writer.Comma = rapid.SampledFrom([]rune{',', ';', '\t'}).Draw(t, "delimiter")
		_ = writer.WriteAll(grid)
		content := bytes.ReplaceAll(b.Bytes(), []byte("\n"),
			[]byte(rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end")))
		switch rapid.IntRange(0, 5).Draw(t, "encoding") {
		case 1:
			content, _ = unicode.UTF8BOM.NewEncoder().Bytes(content)
		case 2:
			content, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(content)
		case 3:
			content, _ = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().Bytes(content)
		case 4:
			content, _ = charmap.Windows1252.NewEncoder().Bytes(content)
		case 5:
			content = workbook(grid)
		}
		data, err := read(string(content), Options{})
		if err != nil || len(data.Areas) != len(areas) {
			t.Fatalf("%q: %+v, %v", content, data, err)
		}
		for _, want := range areas {
			if !slices.ContainsFunc(data.Areas,
				func(got Area) bool { return got.Name == want.Name && reflect.DeepEqual(got.Rows, want.Rows) }) {
				t.Fatalf("%+v came back among %+v", want, data.Areas)
			}
		}
	})
}

func TestReadDraws(t *testing.T) {
	draws, err := ReadDraws(text.File{Name: "d",
		Data: []byte("# Stan\n;.chain;.iteration;mu;label\n;-;-;days;-\na;2;1;1,250;x\nb;1;2;NA;x\nc;1;1;-3e-2;x\nd;2;2;4;x\n")}, Options{})
	if err != nil || fmt.Sprint(draws.Names, draws.Chains) != "[mu] [[[-0.03 NaN] [1.25 4]]]" {
		t.Errorf("%+v, %v", draws, err)
	}
	for content, want := range map[string]string{
		".chain,mu\n1,1\n1,2\n2,3\n": "equally long", ".chain,.iteration,mu\n1,1,1\n1,1,2\n": "twice", "mu,nu\n1,2\n3,oops\n": `line 3, column "nu"`, "1,2\n3,4\n": "no header",
	} {
		if _, err := ReadDraws(text.File{Name: "d", Data: []byte(content)}, Options{}); !text.IsInput(err) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", content, err)
		}
	}
}

func TestReadTraps(t *testing.T) {
	for _, dates := range [][2]string{{"2016-02-01", "2016-07-15"}, {"01/02/2016", "15/07/2016"},
		{"2/1/2016", "7/15/2016"}, {"42401", "42566"}} {
		traps, err := ReadTraps(text.File{Data: fmt.Appendf(nil,
			"Date;Captures;Pièges;Déploiement\n%s;12;3;\n%s;;;oui\n", dates[1], dates[0])}, Options{})
		if err != nil || len(traps.Catches) != 1 || len(traps.Deployments) != 1 || traps.Catches[0].Effort != 3 ||
			math.Abs(traps.Deployments[0]-2016-31.0/365) > 1e-9 ||
			math.Abs(traps.Catches[0].Time-2016-195.0/365) > 1e-9 {
			t.Errorf("%v: %+v, %v", dates, traps, err)
		}
	}
	if _, err := ReadTraps(text.File{Data: []byte("date,catch\n01/02/2016,4\n")}, Options{}); err == nil ||
		!strings.Contains(err.Error(), "day or the month") {
		t.Errorf("an ambiguous date gave %v", err)
	}
}

// Whatever is read without an error must come back the same from the plain form that fits store.
func FuzzReadAreas(f *testing.F) {
	f.Add([]byte(
		"area,year,population,screened,active,passive\nA,2005,\"12,500\",1 200,3,\n,2006,,0,0,2\nTotal,,,1200,3,2\n"))
	f.Add([]byte("sep=;\nAnnée;Dépistés;Actif;;Passif;\n;;Stade 1;Stade 2;Stade 1;Stade 2\n2005;10;1;2;ND;-\n"))
	f.Add([]byte("date,catch,.chain\n2016-02-01,4,1\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		file := text.File{Name: "f.csv", Data: content}
		_, drawsErr := ReadDraws(file, Options{})
		_, trapsErr := ReadTraps(file, Options{})
		data, err := ReadAreas(file, Options{})
		for _, err := range []error{drawsErr, trapsErr, err} {
			if err != nil && !text.IsInput(err) {
				t.Fatalf("not an input error: %v", err)
			}
		}
		for i := 0; err == nil && i < len(data.Areas); i++ {
			if again, err := read(string(Encode(data.Areas[i])), Options{}); err != nil ||
				!reflect.DeepEqual(again.Areas[0].Rows, data.Areas[i].Rows) {
				t.Fatalf("%+v came back as %+v, %v", data.Areas[i], again, err)
			}
		}
		if err == nil && len(data.Areas) == 0 {
			t.Fatal("no areas and no error")
		}
	})
}
