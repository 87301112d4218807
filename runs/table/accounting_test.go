package table

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"html"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

// testCell is a label, or a count that a test may change.
type testCell struct {
	label string
	count *int
}

func (c testCell) String() string {
	if c.count != nil {
		return fmt.Sprint(*c.count)
	}
	return c.label
}

type testSheet struct {
	tab    string
	hidden bool
	rows   [][]testCell
}

// add appends a row of labels, which commas separate, and then counts.
func (s *testSheet) add(labels string, counts ...int) {
	var row []testCell
	for label := range strings.SplitSeq(labels, ",") {
		row = append(row, testCell{label: label})
	}
	for _, n := range counts {
		row = append(row, testCell{count: &n})
	}
	s.rows = append(s.rows, row)
}

func newTestSheet(tab string, header ...string) *testSheet {
	s := &testSheet{tab: tab}
	for _, row := range header {
		s.add(row)
	}
	return s
}

func asCSV(sheets ...*testSheet) []byte {
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	for _, row := range sheets[0].rows {
		var cells []string
		for _, c := range row {
			cells = append(cells, c.String())
		}
		_ = w.Write(cells)
	}
	w.Flush()
	return b.Bytes()
}

func asXLSX(sheets ...*testSheet) []byte {
	book := excelize.NewFile()
	for _, s := range sheets {
		_, _ = book.NewSheet(s.tab)
		for y, row := range s.rows {
			for x, c := range row {
				if c.count != nil {
					_ = book.SetCellInt(s.tab, cellName(x, y+1), int64(*c.count))
				} else {
					_ = book.SetCellStr(s.tab, cellName(x, y+1), c.label)
				}
			}
		}
		_ = book.SetSheetVisible(s.tab, !s.hidden)
	}
	buffer, _ := book.WriteToBuffer()
	return buffer.Bytes()
}

func asODS(sheets ...*testSheet) []byte {
	var body strings.Builder
	for _, s := range sheets {
		fmt.Fprintf(&body, `<table name="%s" style-name="%v">`, html.EscapeString(s.tab), s.hidden)
		for _, row := range s.rows {
			body.WriteString("<table-row>")
			for _, c := range row {
				if c.count != nil {
					fmt.Fprintf(&body, `<table-cell value-type="float" value="%d"/>`, *c.count)
				} else {
					fmt.Fprintf(&body, `<table-cell value-type="string"><p>%s</p></table-cell>`,
						html.EscapeString(c.label))
				}
			}
			body.WriteString("</table-row>")
		}
		body.WriteString("</table>")
	}
	return odsOf(body.String())
}

func odsOf(tables string) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	w, _ := archive.CreateHeader(&zip.FileHeader{Name: odsContent})
	_, _ = fmt.Fprintf(w, `<document-content><style name="true"><table-properties display="false"/></style>`+
		`%s</document-content>`, tables)
	_ = archive.Close()
	return b.Bytes()
}

// truth is made-up counts: by area and year, the population, people screened, and active and passive cases.
type truth [3][3][4]int

var (
	truthAreas    = [...]string{"Kimputu", "Yasa", "Mbelo"}
	truthHeadings = [...]string{"Population", "Examinés", "Cas actifs", "Cas passifs"}
)

const (
	firstTruthYear = 2010
	plainHeader    = "area,year,population,screened,active,passive"
)

func newTruth(random *rand.Rand) (all truth) {
	for a := range all {
		for y := range all[a] {
			// Some populations look like years.
			all[a][y] = [4]int{1950 + random.IntN(200), 100 + random.IntN(900), random.IntN(20), random.IntN(20)}
		}
	}
	return all
}

func (all truth) each(visit func(area string, year int, counts []int)) {
	for a := range all {
		for y := range all[a] {
			visit(truthAreas[a], firstTruthYear+y, all[a][y][:])
		}
	}
}

func (all truth) plain(tab string) *testSheet {
	s := newTestSheet(tab, plainHeader)
	all.each(func(area string, year int, counts []int) { s.add(fmt.Sprint(area, ",", year), counts...) })
	return s
}

func (all truth) withSubtotals(label string) []*testSheet {
	s := all.plain("Data")
	for y := range all[0] {
		var sum [4]int
		for a := range all {
			for q, n := range all[a][y] {
				sum[q] += n
			}
		}
		s.add(fmt.Sprint(label, ",", firstTruthYear+y), sum[:]...)
	}
	return []*testSheet{s}
}

// layouts are the ways that a file may hold the same counts.
var layouts = map[string]func(all truth) []*testSheet{
	"plain":            func(all truth) []*testSheet { return []*testSheet{all.plain("Data")} },
	"labelled totals":  func(all truth) []*testSheet { return all.withSubtotals("Sous-total") },
	"totals by sum":    func(all truth) []*testSheet { return all.withSubtotals("Mosango") },
	"a copy of itself": func(all truth) []*testSheet { return []*testSheet{all.plain("Data"), all.plain("Copy")} },
	"other sheets": func(all truth) []*testSheet {
		old, costs := all.plain("Old"), newTestSheet("Costs", "item,cost")
		old.hidden = true
		costs.add("fuel", 300)
		return []*testSheet{old, costs, all.plain("Data")}
	},
	"numbers around": func(all truth) []*testSheet {
		s := newTestSheet("Data")
		s.add("Teams", 4)
		s.add(plainHeader + ",cost")
		all.each(func(area string, year int, counts []int) { s.add(fmt.Sprint(area, ",", year), append(counts, 7)...) })
		s.add("Total,", 1, 2, 3, 4, 5)
		s.add("Spent,,,,,", 63)
		return []*testSheet{s}
	},
	"by sex, with totals": func(all truth) []*testSheet {
		s := newTestSheet("Data", "AS,Année,PTR,PTE,Cas actifs,,,Cas passifs,", ",,,,H,F,Total,H,F")
		all.each(func(area string, year int, c []int) {
			s.add(fmt.Sprint(area, ",", year), c[0], c[1], c[2]/2, c[2]-c[2]/2, c[2], c[3]/3, c[3]-c[3]/3)
		})
		return []*testSheet{s}
	},
	"blocks under titles": func(all truth) []*testSheet {
		s := newTestSheet("Data")
		all.each(func(area string, year int, c []int) {
			if year == firstTruthYear {
				s.add("Aire de santé : " + area)
			}
			if year%2 == 0 {
				s.add("year,population,screened,active,passive")
				s.add(fmt.Sprint(year), c...)
			} else {
				s.add("year,passive,active,population,screened")
				s.add(fmt.Sprint(year), c[3], c[2], c[0], c[1])
			}
		})
		return []*testSheet{s}
	},
	"months, with totals": func(all truth) []*testSheet {
		s := newTestSheet("Data", "area,year,mois,population,screened,active,passive")
		all.each(func(area string, year int, c []int) {
			s.add(fmt.Sprint(area, ",", year, ",mars"), c[0], 50, c[2]/2, c[3]/2)
			s.add(fmt.Sprint(area, ",", year, ",11"), c[0], c[1]-50, c[2]-c[2]/2, c[3]-c[3]/2)
			if year%2 == 0 {
				s.add(fmt.Sprint(area, ",", year, ",Total"), c...)
			}
		})
		return []*testSheet{s}
	},
	"long": func(all truth) []*testSheet {
		s := newTestSheet("Data", "Organisation unit,Period,Data,Value")
		all.each(func(area string, year int, counts []int) {
			for q, n := range counts {
				s.add(fmt.Sprint(area, ",", year, ",", truthHeadings[q]), n)
			}
			s.add(fmt.Sprint(area, ",", year, "Q1,Décès"), 1)
		})
		return []*testSheet{s}
	},
	"wide": func(all truth) []*testSheet {
		s := newTestSheet("Data", "area,indicator,2010,2011,2012,Total")
		for a, c := range all {
			for q, heading := range truthHeadings {
				s.add(truthAreas[a]+","+heading, c[0][q], c[1][q], c[2][q], c[0][q]+c[1][q]+c[2][q])
			}
		}
		return []*testSheet{s}
	},
	"years over headings": func(all truth) []*testSheet {
		s := newTestSheet("Data", "AS,2010,,,,2011,,,,2012,,,", strings.Repeat(",PTR,PTE,NC DA,NC DP", 3))
		for a, c := range all {
			s.add(truthAreas[a], slices.Concat(c[0][:], c[1][:], c[2][:])...)
		}
		return []*testSheet{s}
	},
	"a sheet for each area": func(all truth) (sheets []*testSheet) {
		for a, c := range all {
			sheets = append(sheets, newTestSheet(truthAreas[a], "year,population,screened,active,passive"))
			for y := range c {
				sheets[a].add(fmt.Sprint(firstTruthYear+y), c[y][:]...)
			}
		}
		return sheets
	},
	"a sheet for each year": func(all truth) (sheets []*testSheet) {
		for y := range all[0] {
			sheets = append(sheets, newTestSheet(fmt.Sprint(firstTruthYear+y),
				"area,population,screened,active,passive"))
			for a, c := range all {
				sheets[y].add(truthAreas[a], c[y][:]...)
			}
		}
		return sheets
	},
	"a sheet for each half year": func(all truth) []*testSheet {
		first, second := newTestSheet("Semestre 1", plainHeader), newTestSheet("Semestre 2", plainHeader)
		all.each(func(area string, year int, c []int) {
			first.add(fmt.Sprint(area, ",", year), c[0], 50, c[2]/2, c[3]/2)
			second.add(fmt.Sprint(area, ",", year), c[0], c[1]-50, c[2]-c[2]/2, c[3]-c[3]/2)
		})
		return []*testSheet{first, second}
	},
	"a census beside": func(all truth) []*testSheet {
		census := newTestSheet("Recensement", "AS,Population")
		census.add(truthAreas[0], 5000)
		census.add("Elsewhere", 7000)
		return []*testSheet{census, all.plain("Data")}
	},
	"a sheet for each count": func(all truth) (sheets []*testSheet) {
		for q, heading := range truthHeadings {
			sheets = append(sheets, newTestSheet(heading, "area,2010,2011,2012"))
			for a, c := range all {
				sheets[q].add(truthAreas[a], c[0][q], c[1][q], c[2][q])
			}
		}
		return sheets
	},
}

func (all truth) outline() string {
	var areas []string
	for a := range all {
		var rows []string
		for y, c := range all[a] {
			rows = append(rows, fmt.Sprint(firstTruthYear+y, c[0], c[1], c[2], c[3]))
		}
		areas = append(areas, truthAreas[a]+": "+strings.Join(rows, ", "))
	}
	return strings.Join(areas, "; ")
}

// Each layout gives the counts that it was made from, and no count in it is passed over in
// silence: changing any one changes the rows or a warning.
func TestEveryCountIsAccountedFor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range testkit.Size(1, 20) {
		for _, name := range slices.Sorted(maps.Keys(layouts)) {
			all := newTruth(random)
			sheets := layouts[name](all)
			write := asODS
			if len(sheets) == 1 {
				write = asCSV
			}
			for _, form := range []func(...*testSheet) []byte{write, asODS, asXLSX} {
				data, err := read(string(form(sheets...)), Options{})
				if err != nil || outline(data.Areas) != all.outline() {
					t.Fatalf("%s: got %+v, %v\nwant %s", name, data, err, all.outline())
				}
			}
			checkEveryCount(t, name, sheets, write, random)
		}
	}
}

func checkEveryCount(t *testing.T, name string, sheets []*testSheet, write func(...*testSheet) []byte,
	random *rand.Rand) {
	t.Helper()
	outcome := func() string {
		data, err := read(string(write(sheets...)), Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		return outline(data.Areas) + allWarnings(data)
	}
	before := outcome()
	for _, s := range sheets {
		for y, row := range s.rows {
			for x, c := range row {
				if c.count == nil {
					continue
				}
				step := 1 + random.IntN(3)
				*c.count += step
				if outcome() == before {
					t.Errorf("%s: nothing tells of a change in %s of the sheet %s", name, cellName(x, y+1), s.tab)
				}
				*c.count -= step
			}
		}
	}
}

// Tables thrown together from the reader's own vocabulary are refused as input, or give rows that a fit can store.
func TestJumbledTablesAreReadOrRefused(t *testing.T) {
	headings := strings.Split("area,ZS,province,village,year,period,mois,trimestre,population,PTE,coverage,DA,DP,DP "+
		"H,DP F,"+
		"DP stade 1,DP stade 2,DP 2010,indicator,value,2010,2011,T1,stade,sexe,age,", ",")
	cells := strings.Split(",,,,A,B,Total,ZS : "+
		"Z,2010,2010,2011,2010Q1,mars,1,2,3,900,0,NA,15%,passive,population,M,F,area", ",")
	random := rand.New(rand.NewPCG(3, 4))
	pick := func(from []string, n int) string {
		row := make([]string, n)
		for i := range row {
			row[i] = from[random.IntN(len(from))]
		}
		return strings.Join(row, ",")
	}
	accepted := 0
	for range testkit.Size(1500, 30_000) {
		var sheets []*testSheet
		for range 1 + random.IntN(2) {
			width := 1 + random.IntN(4)
			s := newTestSheet(pick(cells, 1), []string{"DP,", "year,DP,", ""}[random.IntN(3)]+pick(headings, width))
			for range random.IntN(5) {
				s.add([]string{"2,", "2010,1,",
					""}[random.IntN(3)] + pick([][]string{cells, cells, headings}[random.IntN(3)], width))
			}
			sheets = append(sheets, s)
		}
		data, err := read(string(asODS(sheets...)), Options{})
		if err != nil {
			if !text.IsInput(err) {
				t.Fatalf("%s: %v", asCSV(sheets...), err)
			}
			continue
		}
		accepted++
		again, err := Decode(text.File{Data: Encode(data.Areas...)})
		if err != nil || outline(again) != outline(data.Areas) || data.Areas[0].Rows[0].Year < FirstYear {
			t.Fatalf("%s: %s came back as %s, %v", asCSV(sheets...), outline(data.Areas), outline(again), err)
		}
	}
	if accepted == 0 {
		t.Error("no table was read")
	}
}
