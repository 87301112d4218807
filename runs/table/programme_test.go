package table

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

// outline writes each area as "name: year population screened active passive, ...", with "_" for a
// blank, and cases by stage as "1+2+0".
func outline(areas []Area) string {
	count := func(n int) string { return strings.Replace(fmt.Sprint(n), fmt.Sprint(hat.Blank), "_", 1) }
	cases := func(c hat.Cases) string {
		if c.Stage1+c.Stage2 > 0 {
			return fmt.Sprintf("%d+%d+%d", c.Stage1, c.Stage2, c.Unknown)
		}
		return count(caseCount(c))
	}
	var all []string
	for _, a := range areas {
		var rows []string
		for _, r := range a.Rows {
			rows = append(rows, fmt.Sprint(r.Year, " ", count(r.Population), " ", count(r.Screened), " ",
				cases(r.Active), " ", cases(r.Passive)))
		}
		all = append(all, a.Name+": "+strings.Join(rows, ", "))
	}
	return strings.Join(all, "; ")
}

func allWarnings(data *Data) string {
	all := slices.Clone(data.Warnings)
	for _, a := range data.Areas {
		for _, warning := range a.Warnings {
			all = append(all, a.Name+": "+warning)
		}
	}
	return strings.Join(all, "\n")
}

// reading is what a file should give: its outline, or "" for a refusal; and part of a warning or of the
// refusal, or "" for no warning at all.
type reading struct{ areas, says string }

func (want reading) check(t *testing.T, name string, data *Data, err error) {
	t.Helper()
	switch {
	case want.areas == "":
		if !text.IsInput(err) || !strings.Contains(err.Error(), want.says) {
			t.Errorf("%s: got %v, want a refusal with %q", name, err, want.says)
		}
	case err != nil:
		t.Errorf("%s: %v", name, err)
	case outline(data.Areas) != want.areas:
		t.Errorf("%s:\n got %s\nwant %s\n%s", name, outline(data.Areas), want.areas, allWarnings(data))
	case !strings.Contains(allWarnings(data), want.says), want.says == "" && allWarnings(data) != "":
		t.Errorf("%s: warnings are %q, want %q", name, allWarnings(data), want.says)
	}
}

func sampleFile(t *testing.T, name string) text.File {
	t.Helper()
	file, err := text.ReadFile(filepath.Join("testdata", "tables", name))
	testkit.Must(t, err)
	return file
}

// The numbers in these files are made up.
func TestProgrammeFiles(t *testing.T) {
	const (
		one   = "2010 6000 900 3 2"
		two   = one + ", 2011 6000 800 2 1"
		three = two + ", 2012 6000 700 1 4"
		other = "2010 5000 400 1 1"
	)
	for name, want := range map[string]reading{
		"subtotal-named.csv": {"A: " + one + "; B: " + other, `as totals ("Total Mosango")`},
		"subtotal-plain.csv": {"A: " + one + "; B: " + other, "lines 3, 5: left out"},
		"hidden-sheet.xlsx":  {"A: " + three, `sheet "ancien": left out`},
		"sheet-per-area.xlsx": {"Mosango: " + three + "; Kinzamba: " + three,
			"each sheet or title was taken to name one"},
		"sheet-per-year-with-year.xlsx": {"A: " + one + ", 2011 6000 900 3 2; B: " + other + ", 2011 5000 400 1 1", ""},
		"formula-stored-zero.xlsx":      {"A: " + one, `F2 from "0" to "2"`},
		"merged-header-sex.xlsx":        {"A: 2010 6000 900 4 7", ""},
		"cas-depistes.csv":              {"", `there is no column "screened"`},
		"personnes-actif-passif.csv":    {"A: " + one, `"Personnes en passif" holds numbers and was not used`},
		"two-blocks-diff-order.csv":     {"A: " + three + "; B: 2010 5000 400 1 9, 2011 5000 300 0 8", ""},
		"blocks-by-title.csv":           {"Mosango: " + two + "; Kenge: 2012 9000 400 1 1", "title"},
		"blank-area-other-zone.csv":     {"", `line 4, column "aire de santé": the area is missing`},
		"zone-and-AS.csv":               {"A: " + one + "; B: 2011 5000 800 2 1", ""},
		"same-name-two-zones.csv":       {"Kimputu (Mosango): " + one + "; Kimputu (Kenge): 2010 9000 400 1 1", ""},
		"blank-means-zero.csv":          {"A: " + one + ", 2011 6000 800 _ _, 2012 6000 700 _ 1", ""},
		"year-typo.csv": {"A: " + one + ", 2012 6000 700 1 4, 2101 6000 800 2 1",
			"A: 2101, on line 3, is far"},
		"code-999.csv":            {"A: 2010 6000 900 3 999, 2011 6000 800 2 1", "999 in 2010"},
		"formula-pop-growth.xlsx": {"A: " + one + ", 2011 6180 800 2 1, 2012 6365 700 1 4", ""},
		"cell-dot.csv":            {"A: 2010 6000 900 3 _, 2011 6000 800 2 1", ""},
		"merged-year.xlsx":        {"A: " + two + "; B: " + other + ", 2011 5000 300 1 0", ""},
		"date-year.xlsx":          {"A: " + three, ""},
		"pte-ptr.csv":             {"A: " + one, ""},
		"coverage-only.csv":       {"A: " + one, `worked out from column "coverage", as a share`},
		"monthly.csv":             {"A: " + one, "2010 (2 months)"},
		"wide-years.csv":          {"A: " + three, ""},
		"long-tidy.csv":           {"A: " + one, ""},
	} {
		data, err := ReadAreas(sampleFile(t, name), Options{})
		want.check(t, name, data, err)
	}
}

func TestWarningsGoToThePlacesThatTheyConcern(t *testing.T) {
	for name, want := range map[string][]string{
		"cumulative.csv": {"active cases never fall"},
		"name-variants-split.csv": {`"Yasa-Bonga"`, `"Yasa Bonga"`, `"Kinzamba 2"`, `"Kinzamba II"`, `"N’Sele"`,
			`"N'Sele"`},
	} {
		data, err := ReadAreas(sampleFile(t, name), Options{})
		if err != nil || len(data.Areas) != len(want) {
			t.Fatalf("%s: %+v, %v", name, data, err)
		}
		for i, a := range data.Areas {
			if !strings.Contains(fmt.Sprint(a.Warnings), want[i]) {
				t.Errorf("%s: %s has the warnings %q, want %s", name, a.Name, a.Warnings, want[i])
			}
		}
	}
}

func TestSubtotalsDoNotDoubleAZone(t *testing.T) {
	file := sampleFile(t, "subtotal-merge-all.csv")
	for _, label := range []string{"Total Mosango", "Mosango", "ZS"} {
		data, err := read(strings.ReplaceAll(string(file.Data), "Total Mosango", label), Options{})
		if err != nil || len(data.Areas) != 2 || !strings.Contains(allWarnings(data), text.Quote(label)) {
			t.Fatalf("%s: %+v, %v", label, data, err)
		}
		if active, passive := hat.CaseTotals(data.Areas[1].Rows); active != 63 || passive != 88 {
			t.Errorf("%s: B has %d and %d cases", label, active, passive)
		}
	}
}

func TestVillagesOfOneName(t *testing.T) {
	v, err := ReadVillages(sampleFile(t, "village-same-name.csv"), Options{})
	testkit.Must(t, err)
	reading{"Kimputu (A): 2005 200 100 _ _; Kimputu (B): 2006 900 400 _ _", "has this name too"}.check(t, "villages",
		v.Data, nil)
}

func TestVillagesKeepTheMonthOfTheirLargestScreening(t *testing.T) {
	const content = "village,year,mois,population,screened\nA,2005,mars,200,50\nA,2005,oct.,200,120\n" +
		"A,2006,,200,10\nB,2005,2,90,9\n"
	v, err := ReadVillages(text.File{Data: []byte(content)}, Options{})
	testkit.Must(t, err)
	reading{"A: 2005 200 170 _ _, 2006 200 10 _ _; B: 2005 90 9 _ _", "several screenings"}.check(t, "villages",
		v.Data, nil)
	if got := []int{v.Month(0, 0), v.Month(0, 1), v.Month(1, 0), v.Months[5]}; !slices.Equal(got, []int{10, 0, 2, 2}) {
		t.Errorf("months are %v", got)
	}
	if _, err := ReadVillages(text.File{Data: []byte(strings.Replace(content, ",2,", ",13,", 1))},
		Options{}); !text.IsInput(err) {
		t.Errorf("month 13 gave %v", err)
	}
}

func TestPlacesKeepTheirZoneAndProvince(t *testing.T) {
	rows := []string{"Kwilu,Mosango,K,2010,1", "Kwilu,Kenge,K,2010,2", "Kwango,Kenge,K,2010,4", "Kwilu,Kenge,L,2010,8",
		"Kwango,Kenge,L,2010,16"}
	want := []string{
		"K (Kenge, Kwango)|Kenge|Kwango|4", "K (Kenge, Kwilu)|Kenge|Kwilu|2", "K (Mosango, Kwilu)|Mosango|Kwilu|1",
		"L (Kwango)|Kenge|Kwango|16", "L (Kwilu)|Kenge|Kwilu|8",
	}
	for range 2 {
		slices.Reverse(rows)
		content := "Province,ZS,AS,Année,NC DP\n" + strings.Join(rows, "\n")
		for range 2 {
			data, err := read(content, Options{})
			testkit.Must(t, err)
			var got []string
			for _, a := range data.Areas {
				got = append(got, fmt.Sprintf("%s|%s|%s|%d", a.Name, a.Zone, a.Province, a.Rows[0].Passive.Total()))
			}
			slices.Sort(got)
			if !slices.Equal(got, want) {
				t.Errorf("got %q", got)
			}
			content = string(Encode(data.Areas...))
		}
	}
}

func TestOnlyACloseColumnIsSuggested(t *testing.T) {
	for _, content := range []string{"year,PTX,passives?,screened\n2005,900,1,5\n",
		"year,Cas dépistés,active\n2005,9,1\n", "year,screened,inactive\n2005,9,1\n"} {
		if _, err := read(content, Options{}); err == nil || strings.Contains(err.Error(), "nearest") {
			t.Errorf("%q gave %v", content, err)
		}
	}
}

func TestKindsOfTable(t *testing.T) {
	const (
		head   = "area,year,population,screened,active,passive\n"
		zoned  = "zone," + head
		months = "area,year,month,population,screened,active,passive\n"
		a, b   = "A: 2010 6000 900 3 2", "B: 2010 5000 400 1 1"
		rowA   = "A,2010,6000,900,3,2\n"
		rowB   = "B,2010,5000,400,1,1\n"
	)
	for name, c := range map[string]struct {
		content string
		want    reading
	}{
		"total first, by its sum": {head + "Z,2010,11000,1300,4,3\n" + rowA + rowB,
			reading{a + "; " + b, `"Z" is the total of`}},
		"total among its members": {head + rowA + "AZ,2010,11000,1300,4,3\n" + rowB,
			reading{a + "; " + b, `"AZ" is the total of`}},
		"total of totals": {head + rowA + rowB + "Z,2010,11000,1300,4,3\nC,2010,70,10,0,1\nP,2010,11070,1310,4,4\n",
			reading{a + "; " + b + "; C: 2010 70 10 0 1", `"P" is the total`}},
		"total with a slip": {head + rowA + rowB + "Z,2010,11000,1300,4,4\n",
			reading{a + "; " + b + "; Z: 2010 11000 1300 4 4", "Z: its population and counts are nearly the sum"}},
		"small sums are chance": {"area,year,screened,active,passive\nA,2010,0,0,1\nB,2010,0,0,2\nC,2010,0,0,3\n",
			reading{"A: 2010 _ 0 0 1; B: 2010 _ 0 0 2; C: 2010 _ 0 0 3", ""}},
		"total with no name": {zoned + "Z," + rowA + "Z," + rowB + "Z,,2010,11000,1300,4,3\n",
			reading{a + "; " + b, "line 4: left out"}},
		"total in the zone's cell": {zoned + "Z," + rowA + "Z Total,,2010,6000,900,3,2\nY," + rowB,
			reading{a + "; " + b, "line 3: left out"}},
		"total over merged years": {head + rowA + "Total,2010,6000,900,3,2\n,2011,6000,1,1,1\n" + rowB,
			reading{a + "; " + b, "lines 3, 4: left out"}},
		"bare total after each area": {head + rowA + "A,2011,6000,1,0,0\n,,,901,3,2\n" +
			"" + rowB + "B,2011,5000,1,0,0\n,,,401,1,1\n",
			reading{a + ", 2011 6000 1 0 0; " + b + ", 2011 5000 1 0 0", "lines 4, 7"}},
		"only a total": {head + "Total,2010,6000,900,3,2\n", reading{"Total: 2010 6000 900 3 2", ""}},
		"a name that starts so": {head + "Totale-Nord,2010,5000,400,1,1\nSumbi,2010,6000,900,3,2\n",
			reading{"Sumbi: 2010 6000 900 3 2", "rename any that is a place"}},

		"zone given once": {zoned + "Z," + rowA + "," + rowB + "Y,A,2010,70,10,0,1\n",
			reading{"A (Z): 2010 6000 900 3 2; " + b + "; A (Y): 2010 70 10 0 1", "line 3: no zone"}},
		"zone sometimes missing": {zoned + "Z," + rowA + "Y," + rowB + "Y,B,2011,5000,1,0,0\n,A,2011,6000,1,0,0\n",
			reading{a + ", 2011 6000 1 0 0; " + b + ", 2011 5000 1 0 0", "were joined"}},
		"zone in two spellings": {zoned + "Yasa Bonga," + rowA + "YASA-BONGA,A,2011,6000,1,0,0\n",
			reading{a + ", 2011 6000 1 0 0", "taken as one zone"}},
		"no-break space": {head + "A B,2010,6000,900,3,2\nA\u00a0B,2011,6000,1,0,0\n",
			reading{"A B: 2010 6000 900 3 2, 2011 6000 1 0 0", ""}},
		"area filled down": {head + rowA + ",2011,6000,1,0,0\n",
			reading{a + ", 2011 6000 1 0 0", "A: f.csv line 3: no area"}},
		"year given once": {"year,area,population,screened,active,passive\n2010,A,6000,900,3,2\n,B,5000,400,1,1\n",
			reading{a + "; " + b, "line 3: no year"}},
		"lone titles": {"A\nyear,pop,screened,active,passive\n2010,6000,900,3,2\n\nB\n" +
			"year,pop,screened,active,passive\n2010,5000,400,1,1\n",
			reading{a + "; " + b, "title"}},
		"titles under one header": {"year,pop,screened,active,passive\nA\n2010,6000,900,3,2\nB\n2010,5000,400,1,1\n",
			reading{a + "; " + b, "title"}},
		"zones in titles": {head + "Zone de santé de Z\n" + rowA + "ZS :,Y\nA,2010,70,10,0,1\n",
			reading{"A (Z): 2010 6000 900 3 2; A (Y): 2010 70 10 0 1", ""}},
		"years in titles": {"Année :,2010\narea,pop,screened,active,passive\nA,6000,900,3,2\nRapport " +
			"2011\narea,pop,screened,active,passive\nA,6000,1,0,0\n",
			reading{a + ", 2011 6000 1 0 0", "gave 2010, 2011"}},
		"a header half understood": {head + rowA + "area,year,population,vus,DP,trouvés\nB,2010,5000,400,9,1\n",
			reading{a + "; B: 2010 5000 _ _ 9", "no column of people screened, active cases"}},
		"a header not understood": {head + rowA + "lieu,quand,combien,vus,x,y\nB,2010,5000,400,9,1\n",
			reading{a + "; B: 2010 5000 400 9 1", "line 3 may be a header"}},
		"a summary below": {zoned + "Z," + rowA + "\nzone,year,screened,active\nZ,2010,900,3\n",
			reading{a, "another table"}},

		"cases found": {"AS,An,Pop,Personnes dépistées activement,Cas dépistés activement,Nouveaux cas dépistage " +
			"passif\n" + rowA,
			reading{a, ""}},
		"cases under dépistés": {"year,dépistés,actifs,passifs\n2010,45,30,15\n",
			reading{"f: 2010 _ 45 30 15", "may hold the cases found"}},
		"three rows of header": {"AS,Année,PTR,DA,,,,,DP,\n,,,PTE,Stade 1,,Stade 2,,Stade 1,Stade " +
			"2\n,,,,H,F,H,F,,\nA,2010,6000,900,1,2,3,4,5,6\n",
			reading{"A: 2010 6000 900 3+7+0 5+6+0", "added up"}},
		"ages and sexes": {"year,Passifs H,Passifs F,Passifs <15 ans,Passifs 15 ans et plus\n2010,1,2,0,3\n",
			reading{"f: 2010 _ _ _ 3", "added up"}},
		"a wrong total": {"year,Passifs H,Passifs F,Passifs total\n2010,1,2,4\n",
			reading{"f: 2010 _ _ _ 4", "passive in 2010 (4, not 3)"}},
		"men alone": {"year,screened,Actifs hommes\n2010,9,1\n", reading{"", `no column "active"`}},
		"parts not understood": {"year,screened,Cas actifs,\n,,Équipe 1,Équipe 2\n2010,9,1,2\n",
			reading{"", `no column "active"`}},
		"a row for each sex": {"area,year,sexe,population,screened,active,passive\nA,2010,M,2900,400,1,2\n" +
			"A,2010,F,3100,500,2,0\n",
			reading{a, "added up"}},
		"a row for each stage": {"area,year,population,screened,stade,active,passive\nA,2010,6000,900,1,1,2\n" +
			"A,2010,6000,900,II,2,0\n",
			reading{"A: 2010 6000 900 1+2+0 2+0+0", ""}},
		"coverage in per cent": {"area;year;population;Couverture (%);active;passive\nA;2010;6000;15,0;3;2\n",
			reading{a, "percentage"}},
		"coverage with a sign": {"area,year,population,coverage,active,passive\nA,2010,6000,15%,3,2\n",
			reading{a, "worked out"}},
		"coverage either way": {"area,year,population,coverage %,active,passive\nA,2010,6000,0.15,3,2\n",
			reading{"", "shares or percentages"}},
		"population in 1,000s":  {head + "A,2010,6.5,900,3,2\n", reading{"", "not a whole number"}},
		"blanks of other tools": {head + "A,2010,NR,inconnu,<NA>,.\n", reading{"A: 2010 _ _ _ _", ""}},

		"quarters": {"area,year,trimestre,population,screened,active,passive\nA,2010,1,6000,900,3,0\n" +
			"A,2010,T2,6000,,,1\nA,2010,3e trimestre,6000,,,0\nA,2010,Q4,6000,,,1\n",
			reading{a, ""}},
		"months and their total": {months + "A,2010,janv.,6000,400,1,1\nA,2010,Août,6000,500,2,1\n" +
			"A,2010,Total,6000,900,3,2\n",
			reading{a, ""}},
		"months and a wrong total": {months + "A,2010,1,6000,400,1,1\nA,2010,2,6000,500,2,0\n" +
			"A,2010,Total,6000,900,3,2\n",
			reading{a, "passive in 2010 (2, not 1)"}},
		"a month missing": {months + "A,2010,1,6000,400,1,1\nA,2010,NA,6000,500,2,1\n",
			reading{"", "line 3, column \"month\": the month is missing"}},
		"a month twice": {months + "A,2010,1,6000,400,1,1\nA,2010,jan,6000,500,2,1\n", reading{"", "2010-01 twice"}},
		"a month in its quarter": {months + "A,2010,1,6000,400,1,1\nA,2010,T1,6000,500,2,1\n",
			reading{"", "a longer period"}},
		"dates": {"area,date,population,screened,active,passive\nA,15/03/2010,6000,400,1,1\n" +
			"A,2010-11-02,6000,500,2,1\n",
			reading{a, "2 months"}},
		"two years in a cell": {head + "A,2010-2011,6000,900,3,2\n", reading{"", "is not a year"}},

		"DHIS2 long": {"Data,Period,Organisation unit,Category option combo,Value\nPopulation,2010,A,default,6000\n" +
			"HAT people screened,2010S1,A,default,900\nTHA nouveaux cas dépistage actif,201003,A,\"Stade 1, " +
			"Masculin\",1\n" +
			"THA nouveaux cas dépistage actif,201003,A,\"Stade 1, Féminin\",2\nTHA décès,2010,A,default,7\n",
			reading{"A: 2010 6000 900 3+0+0 _", `the number 7, as the indicator "THA décès"`}},
		"DHIS2 pivot": {"periodid,periodname,organisationunitid,organisationunitname,Population,PTE,NC DA,NC DP\n" +
			"2010S1,January - June 2010,x1,A,6000,900,3,1\n2010S2,July - December 2010,x1,A,6000,,,1\n",
			reading{a, ""}},
		"DHIS2 levels": {"orgunitlevel3,organisationunitname,HAT cases passive 2018\nY Zone de Santé,A,1\nZ Zone de " +
			"Santé,A,2\n",
			reading{"A (Y Zone de Santé): 2018 _ _ _ 1; A (Z Zone de Santé): 2018 _ _ _ 2", "no column for active"}},
		"cases by type and stage": {"year,pop,type,stage,n_screened,cases\n2015,900,active,P1,400,3\n" +
			"2015,900,active,P2,400,4\n2015,900,passive,P2,120,6\n",
			reading{"f: 2015 900 400 3+4+0 0+6+0", `"n_screened" holds numbers and was not used (the number 120)`}},
		"an unknown column of places": {"zone,Structure,year,passive\nZ,A,2010,1\nZ,B,2011,2\n",
			reading{"Z: 2010 _ _ _ 1, 2011 _ _ _ 2", `differ in column "Structure"`}},
		"a filter on all zones": {"Zone de santé,Toutes\n" + head + rowA, reading{a, ""}},
		"indicator twice": {"area,year,indicator,value\nA,2010,passive,1\nA,2010,cas passifs,1\n",
			reading{"", "2010 twice"}},
		"Excel pivot": {"Somme de valeur,,Année,,\nAire,Indicateur,2010,2011,Total " +
			"général\nA,Population,2000,2010,4010\n,Passifs,2,1,3\n" +
			"Total A,,2002,2011,4013\nB,Passifs,,5,5\n",
			reading{"A: 2010 2000 _ _ 2, 2011 2010 _ _ 1; B: 2010 _ _ _ _, 2011 _ _ _ 5",
				`"Total général" holds numbers`}},
		"years in headings": {"area,population,screened_2010,active2010,Passifs (2010),2011 " +
			"passive\nA,6000,900,3,2,1\n",
			reading{a + ", 2011 6000 _ _ 1", ""}},
		"years over headings": {"AS,2010,,,2011,,\n,PTE,DA,DP,PTE,DA,DP\nA,900,3,2,800,2,1\n",
			reading{"A: 2010 _ 900 3 2, 2011 _ 800 2 1", ""}},
		"years under them": {"AS,PTE,,DA,,DP,\n,2010,2011,2010,2011,2010,2011\nA,900,800,3,2,2,1\n",
			reading{"A: 2010 _ 900 3 2, 2011 _ 800 2 1", ""}},
		"quarters across": {"area,year,indicator,T1,T2,T3,T4\nA,2010,passive,1,0,2,4\n",
			reading{"A: 2010 _ _ _ 7", "no column for active"}},
		"years across, alone": {"area,2010,2011\nA,1,2\n", reading{"", "nothing says what each row counts"}},
		"no year":             {"area,population,screened,active\nA,6000,900,3\n", reading{"", `no column "year"`}},
	} {
		data, err := read(c.content, Options{})
		c.want.check(t, name, data, err)
	}
}

func TestOwnNamesOfIndicators(t *testing.T) {
	options := Options{Columns: map[string]string{"screened": "X1", "active": "X2", "zone": "orgunitlevel3"}}
	data, err := read("orgunitlevel3,area,what,2010\nZ,A,x1,900\nZ,A,X2,3\nZ,A,passive,2\n", options)
	reading{"A: 2010 _ 900 3 2", ""}.check(t, "renamed", data, err)
	if err == nil && data.Areas[0].Zone != "Z" {
		t.Errorf("the zone is %q", data.Areas[0].Zone)
	}
}

func BenchmarkReadAreas(b *testing.B) {
	for name, row := range map[string]string{"plain": "a%[1]d,%[2]d,6000,%[3]d,3,2\n",
		"no year": "a%[1]d,,,0,0,%[3]d\n"} {
		var content strings.Builder
		content.WriteString("area,year,population,screened,active,passive\n")
		for i := range 20_000 {
			fmt.Fprintf(&content, row, i/20, 2000+i%20, 100+i*7919%900)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, _ = read(content.String(), Options{})
			}
		})
	}
}
