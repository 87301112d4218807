package tui

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/geo"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/input"
	"ghatfit/runs/maps"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

const mapKey = "9"

var mapScreens = map[string]screen{
	"map-absent": {keys: mapKey, brief: []string{"Zon"}, shows: []string{`This folder has no map`, `Press m`}},
}

// gridMap returns squares in rows from the north-west, with a zone to each row. The first is the stored fits' area.
func gridMap(columns, rows int) []byte {
	var m maps.Map
	for i := range columns * rows {
		x, y := float64(i%columns)/4, -float64(i/columns)/4
		ring := geo.Ring{
			{Lon: x, Lat: y}, {Lon: x + 0.25, Lat: y}, {Lon: x + 0.25, Lat: y - 0.25}, {Lon: x, Lat: y - 0.25},
		}
		place := maps.Place{Name: fmt.Sprint("Area ", i), Zone: fmt.Sprint("Row ", i/columns)}
		m.Regions = append(m.Regions, maps.Region{Place: place, Shape: geo.Shape{{ring}}})
	}
	m.Regions[0].Name = "Oumé"
	return m.Encode()
}

func (d driver) showsOnMap(t *testing.T, all ...string) {
	t.Helper()
	for _, words := range all {
		if !strings.Contains(d.frame, words) {
			t.Fatalf("there is no %q in\n%s", words, d.frame)
		}
	}
}

func TestMapViewTakesAMapAndMovesOverIt(t *testing.T) {
	d := newDriver(t, chart.Look{})
	testkit.Must(t, os.WriteFile("grid.geojson", gridMap(3, 2), 0o600))
	d.press(mapKey + " m absent.geojson enter")
	d.showsOnMap(t, "absent.geojson", "Press m")
	d.press("m grid.geojson enter")
	d.showsOnMap(t, "PEoT by 2030", "▸Oumé", "%  converged", "simulated data")
	if m, err := input.RememberedMap(store.DefaultFolder); m == nil {
		t.Errorf("the folder has no map: %v", err)
	}
	d.press("right j enter")
	d.showsOnMap(t, "▸Area 4", "in Row 1", "Area 4 has no fit")
	d.press("b")
	d.showsOnMap(t, "PEoT by 2030, by zone", "▸Row 1", "incomplete")
	d.press("b")
	d.showsOnMap(t, "which province")
	d.press("b , / oum enter")
	d.showsOnMap(t, "PEoT by 2029", "▸Oumé")
	d.press("s s")
	d.showsOnMap(t, "Median of R0", "95% interval")
	v := d.view().(*mapView)
	if table := v.table(); len(table.Rows) != 6 || table.Rows[0][3].Exact == "" || table.Rows[1][3].Exact != "" {
		t.Errorf("the table is\n%s", table)
	}
	for range analysis.MapShows {
		d.press("s z + -")
		checkDrawingChangesNothing(t, d)
		for _, size := range sizes(12) {
			d.resize(size[0], size[1])
			if faults := brokenBoxes(d.frame); len(faults) > 0 {
				t.Fatalf("%v in\n%s", faults, d.frame)
			}
		}
	}
	checkAnyNameIsSafe(t, d)
	d.press("enter")
	if d.tab != chainsTab || !strings.HasSuffix(d.current, "finished") {
		t.Errorf("enter led to tab %d of %s", d.tab, d.current)
	}
}

func TestRegionTakesItsColourWhenItsFitEnds(t *testing.T) {
	d := newDriver(t, chart.Look{})
	testkit.Must(t, os.WriteFile(input.MapPath(store.DefaultFolder), gridMap(2, 1), 0o600))
	ended := d.statuses[:1]
	d.statuses = slices.Clone(ended)
	d.statuses[0].State = state.Running
	d.press(mapKey)
	d.showsOnMap(t, "being fitted")
	d.statuses = ended
	d.resize(80, 24)
	d.showsOnMap(t, "%  converged")
}

// BenchmarkMap times a frame and a key with 1,200 regions and as many fits, beside a frame of the Runs view.
func BenchmarkMap(b *testing.B) {
	const columns, rows = 40, 30
	d := newDriver(b, chart.Look{Colour: true, Colours256: true})
	testkit.Must(b, os.WriteFile(input.MapPath(store.DefaultFolder), gridMap(columns, rows), 0o600))
	d.manifests = map[string]store.Manifest{}
	d.statuses = nil
	for i := range columns * rows {
		m := store.Manifest{Area: fmt.Sprint("Area ", i)}
		s := state.NewStatus(m.Area, m)
		s.State = state.States[i*i/7%len(state.States)]
		d.statuses, d.manifests[s.Path] = append(d.statuses, s), m
	}
	d.resize(200, 55)
	frame := func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			d.resize(200, 55)
		}
	}
	b.Run("runs", frame)
	d.press(mapKey + " s s s")
	b.Run("frame", frame)
	b.Run("key", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			d.Update(keyOf("lh"[i%2]))
		}
	})
	b.Run("zoom", func(b *testing.B) {
		for b.Loop() {
			d.Update(keyOf('z'))
		}
	})
}

func keyOf(letter byte) tea.KeyMsg {
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{rune(letter)}}
}
