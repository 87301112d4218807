package table

import (
	"fmt"
	"strings"
	"testing"

	"ghatfit/runs/text"
)

const headerLine = "area,year,population,screened,active,passive\n"

func TestWhatCouldBeCountedTwiceOrJoined(t *testing.T) {
	const (
		head, zoned = headerLine, "zone," + headerLine
		a, b        = "A: 2010 6000 900 3 2", "B: 2010 5000 400 1 1"
		rowA, rowB  = "A,2010,6000,900,3,2\n", "B,2010,5000,400,1,1\n"
		laterA      = "A,2011,6000,1,0,0\n"
		twoYears    = a + ", 2011 6000 1 0 0"
	)
	for name, c := range map[string]struct {
		content string
		want    reading
	}{
		"short labels": {head + rowA + "S/T,2010,6000,900,3,2\n" + rowB + "Tot. ZS,2010,5000,400,1,1\n",
			reading{a + "; " + b, `totals ("S/T", "Tot. ZS")`}},
		"of which": {head + rowA + "dont femmes,2010,3000,500,1,1\n", reading{a, "dont femmes"}},
		"a zone of one area": {zoned + "Z," + rowA + "Z,ZS Z,2010,6000,900,3,2\n",
			reading{a + "; ZS Z: 2010 6000 900 3 2", `the name of its zone and the counts of "A"`}},
		"a total of one among totals": {head + "Z,2010,11000,1300,4,3\n" + rowA + rowB +
			"Y,2010,700,90,0,1\nC,2010,700,90,0,1\n",
			reading{a + "; " + b + "; Y: 2010 700 90 0 1; C: 2010 700 90 0 1", `Y: it has the same counts as "C"`}},
		"a total with its own population": {head + rowA + rowB + "Z,2010,15000,1300,4,5\n",
			reading{a + "; " + b + "; Z: 2010 15000 1300 4 5", "Z: in each of its years"}},
		"a total of one year": {head + rowA + "A,2011,6000,700,0,0\n" + rowB + "Z,2010,11000,1300,4,3\n",
			reading{a + ", 2011 6000 700 0 0; " + b + "; Z: 2010 11000 1300 4 3", "Z: in each of its years"}},
		"all ages": {"age," + head + "0-14,A,2010,2000,300,1,1\n15+,A,2010,4000,600,2,1\nTous âges," + rowA,
			reading{a, ""}},
		"both sexes": {"sex," + head + "M,A,2010,2000,300,1,1\nF,A,2010,4000,600,2,1\nBoth," + rowA, reading{a, ""}},
		"people beside each sex": {"sex," + head + "M,A,2010,6000,900,1,1\nF,A,2010,6000,900,2,1\n",
			reading{a, "the number screened is the same"}},
		"a sum of populations": {"month," + head + "1,A,2010,6000,400,1,1\n2,A,2010,6000,500,2,1\n" +
			"Total,A,2010,12000,900,3,2\n", reading{a, "adds up the populations"}},
		"quarters to date": {"year,quarter,passive\n2010,1,1\n2010,2,3\n2010,3,4\n2010,4,6\n" +
			"2011,1,0\n2011,2,1\n2011,3,2\n2011,4,5\n",
			reading{"f: 2010 _ _ _ 14, 2011 _ _ _ 8", "running totals"}},
		"a range of years": {head + "A,2010-12,6000,900,3,2\n", reading{a, "range of years"}},
		"idem":             {head + rowA + "Idem,2011,6000,1,0,0\n", reading{twoYears, "line 3: no area"}},
		"DHIS2 levels":     {"orgunitlevel3," + head + "Z," + rowA + "Y," + laterA, reading{twoYears, "orgunitlevel3"}},
		"bare titles":      {head + "MOSANGO\n" + rowA + "KENGE\n" + laterA, reading{twoYears, "different titles"}},
		"stages of a programme": {"stage," + head + "attack," + rowA + "consolidation," + laterA,
			reading{twoYears, ""}},
		"years as titles": {"area,pop,screened,active,passive\n2010,,,,\nA,6000,900,3,2\n2011,,,,\nA,6000,1,0,0\n",
			reading{twoYears, "gave 2010, 2011"}},
		"on its side": {"Année,2010,2011\nPopulation,6000,6000\nExaminés,900,2000\nActifs,3,0\nPassifs,2,0\n",
			reading{"f: 2010 6000 900 3 2, 2011 6000 2000 0 0", ""}},
		"a compact pivot table": {"Row Labels,Sum of passive\nA,5\n2010,2\n2011,3\n", reading{"", "Tabular Form"}},
	} {
		data, err := read(c.content, Options{})
		c.want.check(t, name, data, err)
	}
}

func TestSmallCountsNeverMakeATotal(t *testing.T) {
	content := headerLine
	for year := 2000; year < 2020; year++ {
		content += fmt.Sprintf("A,%[1]d,5000,0,0,2\nB,%[1]d,5000,0,0,1\nC,%[1]d,10000,0,0,3\n", year)
	}
	data, err := read(content, Options{})
	if err != nil || len(data.Areas) != 3 || !strings.Contains(allWarnings(data), "C: its counts equal the sum") {
		t.Errorf("got %+v, %v", data, err)
	}
}

func TestAColumnCanBeSetAside(t *testing.T) {
	content := "province," + headerLine + "Bandundu,A,2014,6000,900,3,2\nKwilu,A,2015,6000,1,0,0\n"
	data, err := read(content, Options{Columns: map[string]string{"province": ""}})
	reading{"A: 2014 6000 900 3 2, 2015 6000 1 0 0", ""}.check(t, "no province", data, err)
}

func TestSheetsThatAreJoined(t *testing.T) {
	head := strings.TrimSpace(headerLine)
	ofOne := strings.TrimPrefix(head, "area,")
	for name, c := range map[string]struct {
		sheets []*testSheet
		want   reading
	}{
		"two versions": {[]*testSheet{
			newTestSheet("Clean", ofOne, "2010,6000,900,3,2"), newTestSheet("Raw", ofOne, "2010,6000,910,3,2")},
			reading{"f: 2010 6000 900 3 2", `overlaps the sheet "Clean"`}},
		"an example": {[]*testSheet{
			newTestSheet("Données", head, "A,2010,6000,900,3,2"), newTestSheet("Modèle", head, "X,2010,90,9,1,1")},
			reading{"A: 2010 6000 900 3 2; X: 2010 90 9 1 1", `"Données", "Modèle" were read as one table`}},
		"a forecast of the population": {[]*testSheet{
			newTestSheet("Data", "area,year,screened,active,passive", "A,2010,900,3,2"),
			newTestSheet("Pop", "area,year,population", "A,2010,6000", "A,2030,9000")},
			reading{"A: 2010 6000 900 3 2", "left out, with the number 9000"}},
	} {
		data, err := read(string(asODS(c.sheets...)), Options{})
		c.want.check(t, name, data, err)
	}
}

func TestSheetsShareTheirWarnings(t *testing.T) {
	var sheets []*testSheet
	for _, year := range []string{"2010", "2011", "2012"} {
		sheets = append(sheets, newTestSheet(year, "AS,PTR,PTE,Décès,NC DA,NC DP", "A,6000,900,2,3,2", "Total,,,,3,2"))
	}
	data, err := read(string(asODS(sheets...)), Options{})
	if err != nil || len(data.Warnings) != 3 {
		t.Fatalf("got %+v, %v", data, err)
	}
	for _, want := range []string{
		"gave 2010, 2011, 2012",
		`f.csv sheets "2010", "2011", "2012": column "Décès" holds numbers and was not used (3 numbers adding up to 6)`,
		`"2011" (row 3), "2012" (row 3): left out, with 6 numbers adding up to 15, as totals ("Total")`,
	} {
		if !strings.Contains(allWarnings(data), want) {
			t.Errorf("no %q in\n%s", want, allWarnings(data))
		}
	}
}

func TestStanOutputWithoutItsComments(t *testing.T) {
	const rows = "lp__,stepsize__,mu\n-9,1,50\n-2,0.5,1\n-3,0.5,2\n"
	for comments, want := range map[string]bool{"": true, "# stepsize_jitter = 0.5\n": false} {
		draws, err := ReadDraws(text.File{Name: "f.csv", Data: []byte(comments + rows)}, Options{})
		if err != nil || strings.Contains(fmt.Sprint(draws.Warnings), "holds warm-up") != want {
			t.Errorf("after %q, got %+v, %v", comments, draws, err)
		}
	}
}
