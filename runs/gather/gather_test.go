package gather

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ghatfit/core/geo"
	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/example"
	"ghatfit/runs/maps"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func square(west, south, side float64) geo.Shape {
	return geo.Shape{{{{Lon: west, Lat: south}, {Lon: west + side, Lat: south}, {Lon: west + side, Lat: south + side},
		{Lon: west, Lat: south + side}}}}
}

func mapOf(t testing.TB, regions ...maps.Region) *maps.Map {
	m, err := maps.Parse(text.File{Name: "map", Data: (&maps.Map{Regions: regions}).Encode()}, maps.Fields{})
	testkit.Must(t, err)
	return m
}

// testMap has squares of a degree from 17° east, between 4° and 5° south, and a town drawn on top of the first.
func testMap(t *testing.T) *maps.Map {
	region := func(name, zone string, shape geo.Shape) maps.Region {
		return maps.Region{Place: maps.Place{Name: name, Zone: zone}, Shape: shape, Population: 1000,
			PopulationYear: 2010}
	}
	return mapOf(t, region("Alpha", "West", square(17, -5, 1)), region("Bravo II", "West", square(18, -5, 1)),
		region("Alpha", "East", square(19, -5, 1)), region("Town", "West", square(17.8, -4.2, 0.1)))
}

func write(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func mustGather(t *testing.T, m *maps.Map, request Request, contents ...string) *Result {
	t.Helper()
	for i, content := range contents {
		request.Records = append(request.Records, write(t, fmt.Sprint(i, ".csv"), content))
	}
	result, err := Gather(m, request)
	testkit.Must(t, err)
	return result
}

func (r *Result) mustWarn(t *testing.T, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if all := strings.Join(r.Warnings, "\n"); !strings.Contains(all, want) {
			t.Errorf("%q is not among the warnings:\n%s", want, all)
		}
	}
}

func (r *Result) mustHaveRows(t *testing.T, rows ...string) {
	t.Helper()
	for _, row := range rows {
		if file := string(r.File().Data); !strings.Contains(file, "\n"+row) {
			t.Errorf("%q is not a row of\n%s", row, file)
		}
	}
}

func TestWhereARecordGoes(t *testing.T) {
	// The others are of 2011, and teach the names of villages.
	const others = "zone,area,village,lat,lon,year,passive\n" +
		"West,,Uno,-4.5,18.5,2011,0\nWest,Old Name,,-4.5,18.5,2011,0\n" +
		"West,,Twice,-4.5,17.5,2011,0\nWest,Bravo II,Twice,-4.5,18.5,2011,0\nEast,Alpha,Third,,,2011,0\n"
	aliases := write(t, "aliases.csv", "alias,name,zone\nBravissimo,Bravo II,\nFirst,Alpha,East\nOuest,West,\n")
	for record, want := range map[string][2]string{ // the region or the reason, and a warning
		",,,-4.5,19.5":            {"Alpha East"},
		"West,Alpha,,-4.5,18.5":   {"Bravo II West", `"Alpha" in "West" lies in "Bravo II" in "West"`},
		"East,,,-4.5,18.5":        {"Bravo II West", "the name contradicts the coordinates"},
		",,,-4.15,17.85":          {"Town West", "where regions overlap"},
		"West,Alpha,,-4.15,17.85": {"Alpha West"},
		"east,ALPHA,,,":           {"Alpha East"},
		",AS Bravo 2,,,":          {"Bravo II West"},
		",,Town,,":                {"Town West"},
		"West,,UNO,,":             {"Bravo II West"},
		",Alpha,Third,,":          {"Alpha East"},
		"West,Old Name,,,":        {"Bravo II West", "placed as in other records"},
		"Ouest,Bravissimo,,,":     {"Bravo II West"},
		"East,First,,,":           {"Alpha East"},
		",Bravo II,,18.5,-4.5":    {"Bravo II West", "seem swapped"},
		",Bravo II,,4.5,18.5":     {"Bravo II West", "the wrong sign"},
		",Bravo II,,0,0":          {"Bravo II West", "0, 0"},
		",Bravo II,,9500000,":     {"Bravo II West", `"9500000", ""`},
		",Bravo II,,-5.01,18.5":   {"Bravo II West", "so the name was used"},
		",Bravo II,,-9,25":        {`in no region, though its name is that of "Bravo II"`},
		",,,18.5,-4.5":            {`swapped it would be in "Bravo II"`},
		",,,-5.001,18.5":          {`112 m outside "Bravo II"`},
		",Alpha,,,":               {"any of 2 regions"},
		"West,First,,,":           {`the map has no "First" in "West"`},
		"West,Bravvo II,,,":       {`did you mean "Bravo II" in "West"?`},
		"East,Bravo II,,,":        {`did you mean "Bravo II" in "West"?`},
		"East,,Uno,,":             {`the map has no "Uno" in "East"`},
		"North,,Uno,,":            {`the map has no "Uno" in "North"`},
		"West,Elsewhere,Twice,,":  {`other records put "Twice" in several regions`},
		"West,Elsewhere,Uno,,":    {"Bravo II West", "placed as in other records"},
		"West,,Twice,,":           {`other records put "Twice" in several regions`},
		",,Thirdd,,":              {`did you mean the village "Third", in "Alpha"?`},
		"West,,,,":                {`nothing smaller than "West"`},
	} {
		r := mustGather(t, testMap(t), Request{Aliases: aliases}, others+record+",2010,1\n")
		got := ""
		for _, a := range r.Areas {
			if a.Rows[0].Passive.Total() == 1 {
				got += a.Name + " " + a.Zone
			}
		}
		for _, u := range r.Unplaced {
			got += "unplaced: " + u.Reason
		}
		isRegion := strings.HasSuffix(want[0], " West") || strings.HasSuffix(want[0], " East")
		hasReason := strings.HasPrefix(got, "unplaced") && strings.Contains(got, want[0])
		if (isRegion && got != want[0]) || (!isRegion && !hasReason) {
			t.Errorf("%s gave %s, want %s", record, got, want[0])
		}
		r.mustWarn(t, want[1])
	}
}

func TestWithinClosesGaps(t *testing.T) {
	r := mustGather(t, testMap(t), Request{Within: 200},
		"lat,lon,year,passive\n-5.001,18.5,2010,1\n-5.002,18.5,2010,2\n")
	if r.Account.ByCoordinates.Cases != 1 || r.Account.Unplaced.Cases != 2 {
		t.Errorf("got %+v", r.Account)
	}
}

func TestAMapOfZonesTakesTheRecordsZones(t *testing.T) {
	m := mapOf(t, maps.Region{Place: maps.Place{Name: "West"}, Shape: square(17, -5, 1)},
		maps.Region{Place: maps.Place{Name: "East"}, Shape: square(18, -5, 1)})
	r := mustGather(t, m, Request{},
		"zone,area,year,passive\nWest,East,2010,1\nWest,B,2010,2\nEast,C,2010,4\n,B,2010,8\n")
	r.mustHaveRows(t, "West,2010,,,,,,0,0,11", "East,2010,,,,,,0,0,4")
	if !strings.HasPrefix(string(r.File().Data), "zone,year,") {
		t.Errorf("got %s", r.File().Data)
	}
}

func TestZeroIsToldFromUnknown(t *testing.T) {
	const (
		sessions = "area,year,screened,cases\nBravo II,2010,300,2\nBravo II,2012,200,\nTown,2012,,1\n"
		patients = "area,year,source\nBravo II,2012,passive\nBravo II,2013,active\n"
	)
	active := hat.Active
	r := mustGather(t, testMap(t), Request{Source: &active}, sessions)
	r.mustHaveRows(t, "Bravo II,2010,1000,300,0,0,2,West", "Bravo II,2011,1030,0,0,0,0,West",
		"Bravo II,2012,1061,200,,,,West",
		"Town,2012,1061,,0,0,1,West", "Alpha,2010,1000,0,0,0,0,West")
	r.mustWarn(t, "no record speaks of passive cases", "no record at all is of 2011",
		`that have no record (see --every-region): "East"`,
		`leave their active cases blank, so those are unknown`)
	if file := string(r.File().Data); strings.Contains(file, "passive") || strings.Contains(file, "East") {
		t.Errorf("the records say nothing of passive cases or of the East:\n%s", file)
	}

	r = mustGather(t, testMap(t), Request{}, patients)
	r.mustHaveRows(t, "Bravo II,2012,1061,,0,0,0,0,0,1,", "Bravo II,2013,1093,,0,0,1,0,0,0,")

	r = mustGather(t, testMap(t), Request{Source: &active}, sessions, patients)
	r.mustHaveRows(t, "Bravo II,2011,1030,0,0,0,0,,,,", "Town,2013,1093,,0,0,0,0,0,0,")
	r.mustWarn(t, "no file with passive cases covers 2010 to 2011", "no file with people screened covers 2013")

	r = mustGather(t, testMap(t), Request{Years: Years{2011, 2012}, EveryRegion: true}, patients)
	r.mustHaveRows(t, "Alpha,2011,1030,,0,0,0,0,0,0,East")
	r.mustWarn(t, "2013 is outside 2011 to 2012")
}

func TestWhatMayBeCountedTwice(t *testing.T) {
	const records = "area,date,screened,cases\nTown,2010-01-02,300,2\nTown,2010-01-02,300,2\nTown,1910-05-06,50,1\n"
	r := mustGather(t, testMap(t), Request{}, records, "area,year,source\nTown,2010,active\n")
	r.mustHaveRows(t, "Town,2010,1000,600,0,0,5")
	r.mustWarn(t, "1 record with 2 cases and 300 screened: the same as an earlier row",
		"count active cases of the same regions",
		"1910 is outside 2010")
	r = mustGather(t, testMap(t), Request{DropRepeats: true}, records)
	r.mustHaveRows(t, "Town,2010,1000,300,0,0,2")
}

func TestPopulationsKeepTheirYears(t *testing.T) {
	const records = "area,year,passive\nTown,2018,1\nTown,2020,1\n"
	people := write(t, "p.csv", "area,year,population\nTown,2018,4000\nTown,2020,9000\nBravo 2,,700\nTowm,2020,12\n")
	r := mustGather(t, testMap(t), Request{Populations: people}, records)
	r.mustHaveRows(t, "Town,2019,6000,", "Bravo II,2018,700,", "Bravo II,2020,700,", "Alpha,2020,1344,")
	r.mustWarn(t, "adding up to 12 were left out", `which is 2015: "Bravo II"`, `the map's were used: "Alpha"`)

	r = mustGather(t, testMap(t), Request{Populations: people, PopulationYear: 2020}, records)
	data, err := table.ReadAreas(r.File(), table.Options{})
	testkit.Must(t, err)
	setup := hat.DefaultSetup()
	testkit.Near(t, "the people that a fit takes for 2020", hat.NewCensus(data.Areas[1].Rows, &setup).In(2020), 700, 0)
}

func TestNothingIsLost(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	records := "zone,area,village,lat,lon,year,source,screened,cases\n"
	var cases, screened int
	for range 2000 {
		n, people := rng.IntN(5), 0
		source := pick("active", "active", "passive", "", "other")
		if source != "passive" {
			people = rng.IntN(2) * (100 + rng.IntN(400))
		}
		cases += n
		screened += people
		records += fmt.Sprintf("%s,%s,%s,%s,%s,%s,%d,%d\n", pick("West", "East", "", "North"),
			pick("Alpha", "Town", "", "=cmd()"),
			pick("u", "v", "@w"), pick(",", "0,0", "x,y", "18.5,-4.5",
				fmt.Sprint(-5.2+rng.Float64(), ",", 17+3*rng.Float64())),
			pick("2010", "2011", "2014", "", "1914"), source, people, n)
	}
	r := mustGather(t, testMap(t), Request{}, records)
	for _, a := range r.Areas {
		for _, row := range a.Rows {
			cases -= row.Active.Total() + row.Passive.Total()
			screened -= max(row.Screened, 0)
		}
	}
	for _, u := range testkit.Records(t, r.UnplacedCSV()) {
		cases -= int(u.Number("cases"))
		screened -= int(u.Number("screened"))
	}
	if cases != 0 || screened != 0 || r.Account.ByNames.Cases == 0 || r.Account.Unplaced.Cases == 0 {
		t.Errorf("%d cases and %d screened are in neither file; the account is %+v", cases, screened, r.Account)
	}
	rows, err := csv.NewReader(strings.NewReader(string(r.UnplacedCSV()))).ReadAll()
	testkit.Must(t, err)
	for _, row := range rows {
		if row[0] == "" || strings.HasPrefix(row[4], "=") || strings.HasPrefix(row[5], "@") ||
			strings.HasPrefix(row[6], "'") {
			t.Fatalf("a spreadsheet would misread %q", row)
		}
	}
	if again, _ := Gather(testMap(t), Request{Records: []string{write(t, "u.csv",
		string(r.UnplacedCSV()))}}); again == nil ||
		again.Account.Read != r.Account.Unplaced {
		t.Error("the unplaced records do not read back the same")
	}
}

func TestTheExampleIsSimulatedAndHasThinAreas(t *testing.T) {
	m, err := maps.Read(example.Word, maps.Fields{})
	testkit.Must(t, err)
	r := mustGather(t, m, Request{Records: []string{example.RecordsWord}})
	r.mustWarn(t, "seem swapped", "0, 0", `did you mean "Dimbesa"`)
	data, err := table.ReadAreas(r.File(), table.Options{})
	testkit.Must(t, err)
	var thin []string
	for _, a := range data.Areas {
		if hat.DataPoints(a.Rows) < hat.EnoughDataPoints {
			thin = append(thin, a.Name)
		}
	}
	if !data.Simulated || len(data.Areas) != 16 || len(data.Warnings) > 0 || len(r.Unplaced) != 1 ||
		fmt.Sprint(thin) != "[Kisuvala Sanzeli Yelumbi]" {
		t.Errorf("%d areas, %d records unplaced, thin %v, warnings %q", len(data.Areas), len(r.Unplaced), thin,
			data.Warnings)
	}
}
