package analysis

import (
	"fmt"
	"strings"
	"testing"

	"ghatfit/core/geo"
	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/maps"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// rowOfSquares returns a map whose regions are written as in "A/Z", for the area A in the zone Z.
func rowOfSquares(t *testing.T, regions string) *maps.Map {
	var m maps.Map
	for i, word := range strings.Fields(regions) {
		name, zone, _ := strings.Cut(word, "/")
		x := float64(i)
		ring := geo.Ring{{Lon: x}, {Lon: x + 1}, {Lon: x + 1, Lat: 1}, {Lon: x, Lat: 1}}
		m.Regions = append(m.Regions, maps.Region{Place: maps.Place{Name: name, Zone: zone}, Shape: geo.Shape{{ring}}})
	}
	parsed, err := maps.Parse(text.File{Name: "map", Data: m.Encode()}, maps.Fields{})
	testkit.Must(t, err)
	return parsed
}

// mappedFit is a fit in the zone Z, with its PEoT in 2030 if it has draws.
type mappedFit struct {
	area, members string
	state         state.State
	peot          float64
}

// mapOfFits writes each unit's value, with ? if it has not converged and + if it lacks areas.
func mapOfFits(t *testing.T, regions string, by store.Level, fits ...mappedFit) string {
	facts := NewMapFacts(GoalYear, 10)
	var sources []MapSource
	for i, fit := range fits {
		m := store.Manifest{Area: fit.area, Zone: "Z", Model: string(hat.Stochastic)}
		for member := range strings.FieldsSeq(fit.members) {
			m.Members = append(m.Members, store.Place{Name: member, Zone: "Z"})
		}
		s := MapSource{Status: state.NewStatus(fmt.Sprint("fit", i), m), Manifest: m}
		s.Status.State = fit.state
		if fit.peot > 0 {
			s.Status.Phase, s.Status.SamplingRuns = "sampling", 1
			facts.put(s, outlookFact, fact{ended: endings{GoalYear, []float64{fit.peot}}})
		}
		sources = append(sources, s)
	}
	atlas, err := NewAtlas(rowOfSquares(t, regions), sources, by)
	testkit.Must(t, err)
	var words []string
	for u, v := range atlas.Layer(MapQuestion{Show: ShowPEoT}, facts).Values {
		word := atlas.Units[u].Name + " " + v.Shown
		if v.Unconverged {
			word += "?"
		}
		if v.Partial {
			word += "+"
		}
		words = append(words, word)
	}
	for _, u := range atlas.Unmatched {
		words = append(words, "not "+u.Name)
	}
	return strings.Join(words, ", ")
}

func TestMapChoosesAndAddsUpFits(t *testing.T) {
	const done, zone = state.Converged, store.ZoneLevel
	a, b, thin := mappedFit{"A", "", done, 0.5}, mappedFit{"B", "", done, 0.8}, mappedFit{"C", "", state.Skipped, 0}
	whole := mappedFit{"Z zone", "A B C", done, 0.3}
	for _, c := range []struct {
		regions string
		by      store.Level
		fits    []mappedFit
		want    string
	}{
		{"A/Z B/Z D/Z", "", []mappedFit{a, b, thin}, "A 50%, B 80%, D no data, not C"},
		{"A/Z", "", []mappedFit{a, {"A", "", state.Paused, 0.9}}, "A 50%"},
		{"A/Z", "", []mappedFit{a, {"A", "", done, 0.9}}, "A 90%"},
		{"A/Z B/Z", "", []mappedFit{{"A", "", state.Paused, 0.9}, {"B", "", state.Running, 0}},
			"A 90%?, B being fitted"},
		{"A/Z B/Z C/Z", "", []mappedFit{a, thin, {"BC", "B C", done, 0.7}}, "A 50%, B 70%, C 70%"},
		{"A/Z B/Z C/Z", "", []mappedFit{a, b, thin, whole}, "A 50%, B 80%, C skipped"},
		{"A/Z B/Z C/Z", "", []mappedFit{whole}, "A 30%, B 30%, C 30%"},
		{"A/Z B/Z E/Y", zone, []mappedFit{a, b}, "Y no data, Z 40%"},
		{"A/Z", zone, []mappedFit{a, b}, "Z 40%, not B"},
		{"A/Z B/Z D/Z", zone, []mappedFit{a, b}, "Z 40%+"},
		{"A/Z B/Z C/Z", zone, []mappedFit{a, b, thin}, "Z 40%+"},
		{"A/Z B/Z C/Z", zone, []mappedFit{a, b, thin, whole}, "Z 30%"},
		{"A/Z B/Z", zone, []mappedFit{a, b, {"Z zone", "A B", done, 0.3}}, "Z 40%"},
		{"A B", zone, []mappedFit{a, b}, "Z 40%"},
		{"Z Y", "", []mappedFit{a, b}, "Z 40%, Y no data"},
	} {
		if got := mapOfFits(t, c.regions, c.by, c.fits...); got != c.want {
			t.Errorf("%v on %s by %q: got %s, want %s", c.fits, c.regions, c.by, got, c.want)
		}
	}
}

func TestBlankCountsAreNotZeroOnAMap(t *testing.T) {
	known := hat.Cases{Known: true, Stage1: 2}
	data := &areaData{setup: &hat.Setup{PopulationYear: 2000}, rows: []hat.Row{
		{Year: 2000, Population: 1000, Screened: 300, Active: known, Passive: known},
		{Year: 2001, Population: 1000, Screened: 100, Active: known},
		{Year: 2002, Population: 1000},
	}}
	m := store.Manifest{Area: "A"}
	atlas, err := NewAtlas(rowOfSquares(t, "A"), []MapSource{{Manifest: m, data: data}}, "")
	testkit.Must(t, err)
	for q, want := range map[MapQuestion]string{
		{ShowCases, Period{2000, 2000}}:     "4 false",
		{ShowCases, Period{2000, 2001}}:     "6 true",
		{ShowCases, Period{1999, 2000}}:     "4 true",
		{ShowCases, Period{2002, 2002}}:     "no value false",
		{ShowScreening, Period{2000, 2001}}: "20.0% false",
		{ShowPopulation, Period{}}:          "1,000 false",
	} {
		v := atlas.Layer(q, NewMapFacts(0, 0)).Values[0]
		if got := fmt.Sprint(v.Shown, " ", v.Partial); got != want {
			t.Errorf("%v: got %s, want %s", q, got, want)
		}
	}
}
