package table

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

func readLocatedText(content string) (*Register, error) {
	return ReadLocated([]text.File{{Name: "r.csv", Data: []byte(content)}}, LocatedOptions{})
}

// brief writes each record as its area, year, number screened, and active and passive cases by stage.
func brief(g *Register) string {
	var all []string
	for _, r := range g.Records {
		cases := func(c hat.Cases) string {
			if !c.Known {
				return "-"
			}
			return fmt.Sprint(c.Stage1, "/", c.Stage2, "/", c.Unknown)
		}
		all = append(all, fmt.Sprint(g.Names[r.Names].Area, " ", r.Year, " ", r.Screened, " ",
			cases(r.Cases[hat.Active]),
			" ", cases(r.Cases[hat.Passive])))
	}
	return strings.Join(all, "; ")
}

func TestRecordsOfEveryKind(t *testing.T) {
	for name, c := range map[string]struct{ content, want, warning string }{
		"sessions": {"area,date,people screened,cases\nA,2010-03-04,300,2\nA,4 mars 2011,200,\n",
			"A 2010 300 0/0/2 -; A 2011 200 - -", ""},
		"French": {"Aire de santé;Année;Mode de dépistage;Personnes examinées;Nouveaux cas;Stade 1;Stade 2\n" +
			"A;2010;Actif;1 300;5;2;1\nA;2010;DP;40;1;0;1\n",
			"A 2010 1300 2/1/2 -; A 2010 -1 - 0/1/0", "passive records were left out (the number 40)"},
		"columns by source": {"area,year,screened,active,passive_stage1,passive_stage2\nA,2010,300,2,1,\n",
			"A 2010 300 0/0/2 1/0/0", ""},
		"patients": {"N° cas,Nom,AS,Date,Trouvé par,Stade\n4,X,A,15/03/10,dépistage actif,P1\n" +
			"7,Y,A,40544,passif,II\n9,Z,B,2012,passif,PL refusée\n",
			"A 2010 -1 1/0/0 -; A 2011 -1 - 0/1/0; B 2012 -1 - 0/0/1", `the stage is not 1 or 2 ("PL refusée")`},
		"people who are no cases": {"area,year,source,result\nA,2010,active,négatif\n", "A 2010 -1 0/0/1 -",
			`line 2: column "result" suggests that these are not new cases`},
		"titles": {"Année 2010\nAire de santé : A\nvillage,screened,cases\nu,30,1\nAire de santé : B\nv,40,0\n",
			"A 2010 30 0/0/1 -; B 2010 40 0/0/0 -", "gave 2010"},
		"totals": {"area,village,year,screened,cases\nA,u,2010,30,1\nidem,v,2010,40,2\nA,,2010,70,3\nB,w,2010,50,0\n" +
			"Total,,,120,3\n,,,120,3\n",
			"A 2010 30 0/0/1 -; A 2010 40 0/0/2 -; B 2010 50 0/0/0 -", "lines 4, 6, 7: left out, with 7 numbers"},
		"a second header": {"area,year,screened,cases\nA,2010,30,1\n\nyear,area,passive\n2011,B,4\n",
			"A 2010 30 0/0/1 -; B 2011 -1 - 0/0/4", ""},
		"one session on two rows": {"area,date,screened,cases,sex\nA,2010-01-02,300,1,F\nA,2010-01-02,300,1,M\n",
			"A 2010 300 0/0/1 -; A 2010 300 0/0/1 -", "line 3: the place, date and number screened are those of"},
		"numbered": {"case no,area,year,source\n7,A,2010,active\n", "A 2010 -1 0/0/1 -", "one patient"},
		"unused numbers": {"area,year,screened,cases,treated\nA,2010,30,1,7\n", "A 2010 30 0/0/1 -",
			`"treated" holds numbers and was not used (the number 7)`},
	} {
		g, err := readLocatedText(c.content)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		warnings := strings.Join(g.Warnings, "\n")
		if got := brief(g); got != c.want || !strings.Contains(warnings, c.warning) ||
			(c.warning == "") != (warnings == "") {
			t.Errorf("%s gave %s, with the warnings\n%s", name, got, warnings)
		}
	}
}

func TestRecordsThatCannotBeReadInOneWay(t *testing.T) {
	numbered := "case,area,year,source\n"
	for i := range 9 {
		numbered += fmt.Sprintf("%d,A,2010,active\n", i+1)
	}
	for content, want := range map[string]string{
		"area,year,source,positifs\nA,2010,active,3\n":               `if column "positifs" counts them`,
		"area,year,cases\nA,2010,3\n":                                "give --source",
		numbered:                                                     "may number the patients",
		"area,year,lat,screened,cases\nA,2010,1,30,3\n":              `there is no column "longitude"`,
		"area,year,screened,cases\nA,201,30,3\nA,2010,x,1\n":         `line 3, column "screened": "x" is not a number`,
		"area,date,screened,cases\nA,soon,30,3\n":                    `"date": "soon" is not a year or a date`,
		"year,screened,cases\n2010,30,3\n":                           "no column gives a place",
		"area,year,lat,lon,screened,cases\nA,2010,-4,5,17,2,30,3\n":  "the row has 8 cells",
		"area;year;lat;lon;screened;cases\nA;2010;-4,5;17;1,200;3\n": "could be 1200 or 1.2",
		"area,year,source,cases,stage1,stage2\nA,2010,a,1,1,1\n":     "1 is fewer than the 2 cases by stage",
	} {
		if _, err := readLocatedText(content); !text.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", content, err, want)
		}
	}
}

func TestEverySheetOfRecordsIsAccountedFor(t *testing.T) {
	book := excelize.NewFile()
	for _, s := range [][2]string{
		{"Actif 2010", "area,village,screened,cases|A,u,300,4|A,v,200,3"},
		{"Passif 2010", "area,village,cases|A,u,5"},
		{"Synthèse", "area,year,screened,active,passive|A,2010,500,7,5"},
		{"Budget", "item,cost|fuel,900"},
	} {
		_, err := book.NewSheet(s[0])
		testkit.Must(t, err)
		for i, row := range strings.Split(s[1], "|") {
			cells := strings.Split(row, ",")
			testkit.Must(t, book.SetSheetRow(s[0], fmt.Sprint("A", i+1), &cells))
		}
	}
	data, err := book.WriteToBuffer()
	testkit.Must(t, err)
	g, err := readLocatedText(data.String())
	testkit.Must(t, err)
	if got := brief(g); got != "A 2010 300 0/0/4 -; A 2010 200 0/0/3 -; A 2010 -1 - 0/0/5" {
		t.Errorf("got %s", got)
	}
	for _, want := range []string{`"Budget": left out, with the number 900`,
		"its 12 cases are those of the other tables"} {
		if warnings := strings.Join(g.Warnings, "\n"); !strings.Contains(warnings, want) {
			t.Errorf("%q is not among\n%s", want, warnings)
		}
	}
}

func TestCoordinatesAsPeopleWriteThem(t *testing.T) {
	const lat, lon = -(4 + 52.0/60 + 47.5/3600), 17.25
	for _, written := range []string{
		"-4.8798611|17.25", "−4,8798611|17,25°", `4° 52' 47,5" S|17° 15' 0" E`, "S 4°52′47.5″|E17º15′",
		"4 52 47.5 Sud|17 15 Est",
		"-4:52:47.5|17d15m", "4°52.791667'S|+17.25", "17.25E|4.8798611S", "'-4°52'47.5''|17.25",
		"-4.8798611, 17.25", "-4.8798611 17.25 420.0 5.0", "-4,8798611; 17,25", "POINT (17.25 -4.8798611)",
		"[17.25,-4.8798611]", `4°52'47.5"S 17°15'E`, "S4.8798611 E17.25",
	} {
		p, ok := parsePair(written)
		if a, b, two := strings.Cut(written, "|"); two {
			p, ok = parsePoint(a, b)
		}
		if !ok || math.Abs(p.Lat-lat) > 1e-7 || p.Lon != lon {
			t.Errorf("%s gave %v, %t", written, p, ok)
		}
	}
	if p, ok := parsePoint("9° 30' N", "13° 45' O"); !ok || p.Lat != 9.5 || p.Lon != -13.75 {
		t.Errorf("ouest gave %v", p)
	}
	for _, latitude := range []string{"", "4°72'", "-4.5 N", "4.5°30'", "9460000", "4 E", "N 4 S", "Inf", "nan",
		"1,2,3"} {
		if p, ok := parsePoint(latitude, "17"); ok {
			t.Errorf("%q gave %v", latitude, p)
		}
	}
}

func TestAliasesAndPopulations(t *testing.T) {
	for _, content := range []string{"alias,name\nA,B\n", "observed_name,canonical_nom,notes\nA,B,typo\n",
		"Nom;Variante\nB;A\n"} {
		aliases, _, err := ReadAliases(text.File{Data: []byte(content)})
		if err != nil || len(aliases) != 1 || aliases[0].Written != "A" || aliases[0].Meant != "B" {
			t.Errorf("%q gave %v, %v", content, aliases, err)
		}
	}
	for content, want := range map[string]string{
		"area,population\nA,5000\nTotal,5000\n":               "A 0 5000",
		"Aire de santé;Année;Population\nA;2019;5 000,4\n":    "A 2019 5000",
		"name,Population 2010,Population 2020\nA,4000,5000\n": "A 2010 4000 A 2020 5000",
		"area,2010,2020\nA,4000,\n":                           "A 2010 4000",
	} {
		list, _, err := ReadPopulations(text.File{Data: []byte(content)}, Options{})
		var got []string
		for _, p := range list {
			got = append(got, fmt.Sprint(p.Area, " ", p.Year, " ", p.People))
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%q gave %q, %v", content, got, err)
		}
	}
}

func FuzzReadLocated(f *testing.F) {
	f.Add("Année 2010\nAS;village;lat;lon;mode;examinés;cas;stade\nA;u;4° 52' S;17,2;actif;30;1;II\nTotal;;;;;30;1\n")
	f.Add("area,date,gps,source\nA,15/03/10,\"-4.5, 17.2\",passive\nalias,name,population\nA,B,12\n")
	f.Fuzz(func(t *testing.T, content string) {
		file := text.File{Name: "r.csv", Data: []byte(content)}
		_, _, aliasErr := ReadAliases(file)
		_, _, populationErr := ReadPopulations(file, Options{})
		g, err := readLocatedText(content)
		for _, err := range []error{err, aliasErr, populationErr} {
			if err != nil && !text.IsInput(err) {
				t.Fatal(err)
			}
		}
		for i := 0; err == nil && i < len(g.Records); i++ {
			if r := &g.Records[i]; r.AllCases() < 0 || r.Year > LastYear || (r.Year != 0 && r.Year < FirstYear) {
				t.Fatalf("%s has %d cases in %d", r.Where(), r.AllCases(), r.Year)
			}
		}
	})
}

func TestRecordsKeepTheirMarkOfSimulationInAnyCase(t *testing.T) {
	g, err := readLocatedText("AREA,YEAR,ACTIVE,REPLICATE\nA,2010,2,1\n")
	testkit.Must(t, err)
	if !g.Simulated || len(g.Warnings) > 0 {
		t.Errorf("simulated is %v, with the warnings %q", g.Simulated, g.Warnings)
	}
}
