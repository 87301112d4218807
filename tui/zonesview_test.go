package tui

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// zonesDriver runs the view by itself, on a zone with a skipped area and another with nothing else.
type zonesDriver struct {
	*zonesView
	listing listing
}

func newZonesDriver(t *testing.T) zonesDriver {
	const data = "zone,area,year,population,screened,active,passive\n" +
		"Est,Alpha,1998,3000,500,3,2\nEst,Alpha,1999,3000,400,1,1\n" +
		"Est,Beta,1998,2000,300,2,1\nEst,Beta,1999,2000,700,4,2\n" +
		"Est,Thin,1998,1250,0,0,4\nEst,Thin,1999,1250,0,0,0\nOuest,Far,1998,900,0,0,1\n"
	const toml = "min_data_points = 3\nmodel = \"deterministic\"\ness = 50\nparticles = 8\n[priors]\nr = 4\n" +
		"k1 = 0.9\neta_post = 1e-4\nb_gamma_pre = 0.9\nspec = 0.999\nd_change = 2007\neta_amp = 1\ngamma_amp = 1\n" +
		"d_steep = 1\ndisp_act = 4e-4\ndisp_pass = 3e-5\n"
	dir := t.TempDir()
	r := input.Request{Data: filepath.Join(dir, "d.csv"), Settings: filepath.Join(dir, "s.toml")}
	testkit.Must(t, os.WriteFile(r.Data, []byte(data), 0o600))
	testkit.Must(t, os.WriteFile(r.Settings, []byte(toml), 0o600))
	in, err := input.LoadWithZones(r)
	testkit.Must(t, err)
	queue, folder := runs.NewQueue(2), filepath.Join(dir, "fits")
	paths, err := queue.Start(in, folder, nil)
	testkit.Must(t, err)
	queue.Wait()
	queue.Close("")
	l := listing{statuses: state.NewFolder(folder).Refresh(), manifests: map[string]store.Manifest{}, current: paths[0]}
	for _, path := range paths {
		l.manifests[path] = state.ReadManifest(path)
	}
	v := newZonesView(worker{t.Context(), queue.Budget()})
	v.paths = 40
	return zonesDriver{v, l}
}

func (d zonesDriver) settle() {
	d.show(d.listing)
	if work := d.refresh(); work != nil {
		work().(answer).deliver()
	}
}

func (d zonesDriver) frame(width, height int) string {
	screen := chart.NewScreen(width, height, chart.Look{})
	d.draw(screen.Pane())
	return screen.String()
}

func TestZonesView(t *testing.T) {
	d := newZonesDriver(t)
	if frame := d.frame(80, 21); !strings.Contains(frame, "no fit to show") {
		t.Error(frame)
	}
	d.show(d.listing)
	if frame := d.frame(80, 21); !strings.Contains(frame, "Projecting") {
		t.Error(frame)
	}
	d.settle()
	for _, step := range []struct {
		keys  string
		shows []string
	}{
		{"", []string{
			`Est · 4 converged, 1 skipped +1 of 2`,
			`D deterministic zone +ends`, `S stochastic zone +ends`, `A sum of 2 fits +ends`,
			`leaves out 20% of the people and 20% of the cases, in 1 area \(Thin\)`,
			`╭ transmission has ended`, `▸Alpha`,
		}},
		{"down", []string{`▸Beta`}},
		{"m", []string{`╭ active cases`, `●`, `1998`}},
		{"v", []string{`╭ passive cases`}},
		{"m", []string{`╭ R0`, `prior`, `1 \+ exp\(10\)`, `Alpha .*┃`, `▸Beta .*┃`, `whole, stochastic`}},
		{"v down down down", []string{`╭ gamma_post`, `▸whole, stochastic`}},
		{"right", []string{`Ouest · 1 skipped +2 of 2`, `once one of its fits`}},
		{"v down m m v down m left", []string{`Est · 4 converged`, `╭ gamma_post|╭ R0`}},
	} {
		for key := range strings.FieldsSeq(step.keys) {
			if b, bound := find(d.bindings(), key); bound {
				b.do(key)
			}
			d.settle()
		}
		frame := d.frame(80, 21)
		for _, pattern := range step.shows {
			if !regexp.MustCompile(pattern).MatchString(frame) {
				t.Errorf("after %q there is no %s in\n%s", step.keys, pattern, frame)
			}
		}
		for _, size := range [][2]int{{0, 0}, {7, 3}, {12, 9}, {30, 8}, {120, 37}, {200, 52}} {
			d.frame(size[0], size[1])
		}
	}
	if rows := d.table().Rows; len(rows) != 5 { // the prior, two areas and the zone in two forms
		t.Errorf("the table is %v", rows)
	}
	if c := d.caveats(caveats{}); c.subject != "Est" || !strings.Contains(c.warnings[0], "leaves out 20%") {
		t.Errorf("%+v", c)
	}
}
