package input

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/maps"
	"ghatfit/runs/store"
)

const placedHeader = "province,zone,area,year,population,screened,active,passive\n"

// placedRows gives an area twelve years, with screening and one case in each of some from the first.
func placedRows(place string, people, first, years int) string {
	var b strings.Builder
	for year := range 12 {
		screened, cases := 0, 0
		if year >= first && year < first+years {
			screened, cases = 300+people/100+year, 1
		}
		fmt.Fprintf(&b, "%s,%d,%d,%d,%d,0\n", place, 2000+year, people, screened, cases)
	}
	return b.String()
}

var twoProvinces = placedHeader + placedRows("P,Z,A", 6000, 0, 12) + placedRows("P,Z,B", 1000, 0, 4) +
	placedRows("P,Z,C", 500, 0, 0) + placedRows("Q,Z,D", 1500, 0, 11) + placedRows("Q,Z,E", 1000, 1, 10)

func loadZones(t *testing.T, data, toml string, areas ...string) (*Input, error) {
	dir := t.TempDir()
	r := Request{Data: filepath.Join(dir, "d.csv"), Settings: filepath.Join(dir, "s.toml"), Areas: areas}
	testkit.Must(t, errors.Join(os.WriteFile(r.Data, []byte(data), 0o600),
		os.WriteFile(r.Settings, []byte(toml), 0o600)))
	return LoadWithZones(r)
}

func TestWhichAreasAreSkipped(t *testing.T) {
	for toml, want := range map[string]string{
		"":                     "15% of the people and 11% of the cases, in 2 areas (B, C)",
		"min_data_points = 4":  "5% of the people and 0% of the cases, in 1 area (C)",
		"min_data_points = 11": "25% of the people and 38% of the cases, in 3 areas (B, C, E)",

		"min_data_points = 0\nfit_without_cases = true\n[areas.A]\nno_transmission = true": "60% of the people " +
			"and 32% of the cases, in 1 area (A)",
	} {
		in, err := load(t, twoProvinces, toml, nil)
		testkit.Must(t, err)
		left := in.LeftOut()
		if got := left.Words(func(names []string) string { return strings.Join(names, ", ") }); got != want {
			t.Errorf("%q leaves out %s", toml, got)
		}
		if left.Flatters() == strings.Contains(toml, "no_transmission") {
			t.Errorf("%q flatters: %v", toml, left.Flatters())
		}
		if !strings.Contains(strings.Join(in.Areas[1].Warnings, ""), "rest mostly on the priors") {
			t.Errorf("%q does not warn of B", toml)
		}
	}
}

func TestAThresholdChangesNoFit(t *testing.T) {
	usual, err := load(t, twoProvinces, "", nil)
	testkit.Must(t, err)
	lax, err := load(t, twoProvinces, "min_data_points = 2", nil)
	testkit.Must(t, err)
	if !reflect.DeepEqual(usual.Areas[0].Files(), lax.Areas[0].Files()) {
		t.Error("submitting again would fit A anew")
	}
}

func TestZonesBesideTheirAreas(t *testing.T) {
	in, err := loadZones(t, twoProvinces,
		"[areas.C]\nno_transmission = true\n[areas.A]\nseed = 4\n[areas.\"Z zone (Q)\"]\nseed = 9\n")
	testkit.Must(t, err)
	var got []string
	for _, a := range in.Areas[5:] {
		size := SizeOf(a.Rows, &a.Settings.Setup)
		got = append(got, fmt.Sprintln(a.Name, a.Settings.Model, a.memberNames(), size, a.Settings.Seed))
		if !in.Manifest(a).IsZoneSum() || a.Skip != "" {
			t.Errorf("%s is not stored as a zone, or is skipped: %s", a.Name, a.Skip)
		}
	}
	const want = "Z zone (P) stochastic [A B] {7000 16} 1\nZ zone (P) deterministic [A B] {7000 16} 1\n" +
		"Z zone (Q) stochastic [D E] {2500 21} 9\nZ zone (Q) deterministic [D E] {2500 21} 9\n"
	if strings.Join(got, "") != want {
		t.Errorf("the zones are\n%s", got)
	}
	if warnings := strings.Join(in.AllWarnings(), "\n"); strings.Count(warnings, "not those of the sum: seed") != 1 {
		t.Errorf("A's own settings were dropped with %s", warnings)
	}
	in, err = loadZones(t, twoProvinces, "", "D")
	testkit.Must(t, err)
	if len(in.Areas) != 3 || len(in.Areas[1].Members) != 2 {
		t.Errorf("one area and its zone make %d", len(in.Areas))
	}
}

func TestZonesThatCannotBeFitted(t *testing.T) {
	for _, c := range []struct{ data, toml, says string }{
		{header + tiny("A") + tiny("B"), "", "gives no area's zone"},
		{"zone,year,population,passive\nM,2010,9000,8\n", "", "no place smaller than a zone"},
		{twoProvinces, "[merge]\n\"Z zone (P)\" = [\"A\", \"B\"]", "names an area or a merge already"},
	} {
		if _, err := loadZones(t, c.data, c.toml); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %q", err, c.says)
		}
	}
}

// rowOfAreas lays each zone's areas out in a row. The first has enough data, and the others what chance gives.
func rowOfAreas(rng *rand.Rand, zones, each int) (data string, neighbours Neighbours) {
	var b strings.Builder
	neighbours = Neighbours{}
	for zone := range zones {
		for i := range each {
			name := fmt.Sprintf(`é"%d\%d`, zone, i)
			first, years := rng.IntN(6), rng.IntN(13)
			if i == 0 {
				first, years = 0, 12
			}
			place := fmt.Sprintf(`P,Z%d,"%s"`, zone, strings.ReplaceAll(name, `"`, `""`))
			b.WriteString(placedRows(place, 1000+rng.IntN(90_000), first, years))
			neighbours[name] = []string{fmt.Sprintf(`é"%d\%d`, zone, i-1), fmt.Sprintf(`é"%d\%d`, zone, i+1)}
		}
	}
	return placedHeader + b.String(), neighbours
}

func TestProposedMergesLeaveNothingOut(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for trial := range 30 {
		data, neighbours := rowOfAreas(rng, 3, 8)
		general := fmt.Sprintf("min_data_points = %d\n", 8+trial%5)
		own := ""
		if trial%3 == 0 {
			own = "[merge]\nMine = ['é\"0\\3', 'é\"0\\4']\n"
		}
		if trial%2 == 0 {
			neighbours = nil
		}
		in, err := load(t, data, general+own, nil)
		testkit.Must(t, err)
		proposal, err := in.ProposeMerges(neighbours)
		testkit.Must(t, err)
		merged, err := load(t, data, general+proposal.Settings(), nil)
		testkit.Must(t, err)
		if !in.LeftOut().Any() || merged.LeftOut().Any() {
			t.Fatalf("%v was left out, and then %v, with\n%s", in.LeftOut(), merged.LeftOut(), proposal.Settings())
		}
		var names []string
		for _, a := range merged.Areas {
			names = append(names, a.memberNames()...)
			if a.Zone == "" {
				t.Errorf("%s spans zones", a.Name)
			}
		}
		if slices.Sort(names); len(names) != 24 || len(slices.Compact(names)) != 24 {
			t.Errorf("the areas have become %v", names)
		}
		if (own != "") != slices.ContainsFunc(merged.Areas, func(a *Area) bool { return a.Name == "Mine" }) {
			t.Errorf("the user's merge was lost:\n%s", proposal.Settings())
		}
		for _, m := range proposal.Merges {
			position := func(name string) int { return int(name[len(name)-1]) }
			adjoin := position(m.Members[len(m.Members)-1])-position(m.Members[0]) == len(m.Members)-1
			if m.Neighbours != (neighbours != nil) || (m.Neighbours && !adjoin) {
				t.Errorf("%v are said to be neighbours: %v", m.Members, m.Neighbours)
			}
		}
	}
}

func TestAZoneWithTooLittleInAllIsNotMerged(t *testing.T) {
	in, err := load(t, twoProvinces+placedRows("Q,Y,F", 900, 0, 2)+placedRows("Q,Y,G", 800, 1, 3), "", nil)
	testkit.Must(t, err)
	p, err := in.ProposeMerges(nil)
	testkit.Must(t, err)
	if fmt.Sprint(p.Unsolved) != "[F G]" || len(p.Merges) != 1 || p.Merges[0].Name != "A + B + C" ||
		!strings.Contains(p.Settings(), "neighbours are unknown") {
		t.Error(p.Settings())
	}
}

func TestAMergeAvoidsLosingCases(t *testing.T) {
	blank := strings.ReplaceAll(placedRows("P,Z,Blank", 1000, 0, 12), ",0\n", ",\n")
	thin := strings.Replace(placedRows("P,Z,Thin", 1000, 0, 3), ",0\n", ",5\n", 1)
	in, err := load(t, placedHeader+blank+thin+placedRows("P,Z,Whole", 90_000, 0, 12), "", nil)
	testkit.Must(t, err)
	p, err := in.ProposeMerges(nil)
	testkit.Must(t, err)
	if len(p.Merges) != 1 || p.Merges[0].Name != "Thin + Whole" {
		t.Error(p.Settings())
	}
	p, err = in.ProposeMerges(Neighbours{"Thin": {"Blank"}})
	testkit.Must(t, err)
	if !strings.Contains(p.Settings(), "it loses 5 cases") {
		t.Error(p.Settings())
	}
}

func TestNeighboursComeFromAMap(t *testing.T) {
	var features []string
	for x, name := range []string{"B", "A", "C"} {
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"name":%q},"geometry":`+
			`{"type":"Polygon","coordinates":[[[1%d,1],[1%d,1],[1%[3]d,2],[1%[2]d,2],[1%[2]d,1]]]}}`, name, x, x+1))
	}
	file := filepath.Join(t.TempDir(), "m.geojson")
	content := `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
	testkit.Must(t, os.WriteFile(file, []byte(content), 0o600))
	m, err := maps.Read(file, maps.Fields{})
	testkit.Must(t, err)
	in, err := load(t, twoProvinces, "", nil)
	testkit.Must(t, err)
	neighbours, warnings, err := in.NeighboursOn(m)
	testkit.Must(t, err)
	slices.Sort(neighbours["A"])
	if got := fmt.Sprint(neighbours); got != "map[A:[B C] B:[A] C:[A]]" || len(warnings) != 2 {
		t.Errorf("got %s, with %q", got, warnings)
	}
}

func TestAShareOfUnknownSizeIsALowerBound(t *testing.T) {
	rows := []hat.Row{{Year: 2000, Population: hat.Blank, Passive: hat.Cases{Known: true, Stage2: 5}}}
	unknown := SizeOf(rows, new(hat.DefaultSetup()))
	left := NewLeftOut(Size{900, 15}, []Omitted{
		Omit(store.Place{Name: "A"}, "", &unknown), Omit(store.Place{Name: "B"}, "", &Size{100, 0}),
	})
	if left.Share(left.PeopleShare) != "at least 10%" || math.Abs(left.CasesShare-0.25) > 1e-12 {
		t.Errorf("%+v", left)
	}
}

func BenchmarkProposeMerges(b *testing.B) {
	for _, zones := range []int{1, 80} {
		b.Run(fmt.Sprint(zones, " zones"), func(b *testing.B) {
			data, _ := rowOfAreas(rand.New(rand.NewPCG(1, 2)), zones, 1200/zones)
			in, err := load(b, data, "", nil)
			testkit.Must(b, err)
			for b.Loop() {
				_, err := in.ProposeMerges(nil)
				testkit.Must(b, err)
			}
		})
	}
}
