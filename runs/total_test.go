package runs

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/outlook"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/settings"
)

const twoAreas = header + "A,1998,3000,500,3,2\nA,1999,3000,400,1,1\nB,1998,2000,300,2,1\nB,1999,2000,700,4,0\n"

func fitInto(t *testing.T, folder, data, toml string, areas ...string) []string {
	t.Helper()
	in, err := load(t, data, quick+toml, areas, settings.Flag{Key: "model", Value: "deterministic"})
	testkit.Must(t, err)
	q := NewQueue(2)
	paths, err := q.Start(in, folder, nil)
	testkit.Must(t, err)
	q.Wait()
	q.Close("")
	return paths
}

func TestAZoneBesideItsAreas(t *testing.T) {
	folder := t.TempDir()
	areas := fitInto(t, folder, twoAreas, "", "A", "B")
	zone := fitInto(t, folder, twoAreas, "[merge]\nZ = \"all\"\n")
	unrecorded := fitInto(t, folder, header+"Y,1998,5000,800,5,3\nY,1999,5000,1100,5,1\n", "")
	project := func(fits ...[]string) (analysis.Projected, string) {
		p, err := analysis.Project(t.Context(), budget.New(2),
			analysis.ProjectionRequest{Fits: slices.Concat(fits...), Until: 2010, Paths: 100})
		testkit.Must(t, err)
		return p.Totals[0], strings.Join(p.Warnings, "\n")
	}
	same := func(a, b analysis.Projected) bool {
		return slices.Equal(a.Fits, b.Fits) && slices.EqualFunc(a.Years, b.Years, func(x, y outlook.Year) bool {
			return x.Ended == y.Ended &&
				math.Abs(x.Values[outlook.NewInfections].Median-y.Values[outlook.NewInfections].Median) < 1e-9
		})
	}
	want, warnings := project(areas)
	if strings.Contains(warnings, "twice") {
		t.Errorf("two areas gave %s", warnings)
	}
	if got, warnings := project(zone, areas); !same(got, want) || !strings.Contains(warnings, "leaves out "+zone[0]) {
		t.Errorf("with all its areas, the total used %v: %s", got.Fits, warnings)
	}
	want, _ = project(zone)
	if got, warnings := project(areas[:1], zone); !same(got, want) || len(got.Members) != 2 ||
		!strings.Contains(warnings, "leaves out "+areas[0]) {
		t.Errorf("with one of its areas, the total used %v: %s", got.Fits, warnings)
	}
	for _, some := range [][]string{areas, areas[:1]} {
		if _, warnings := project(unrecorded, some); !strings.Contains(
			warnings,
			filepath.Join(folder, "Y")+" are the sum of those of "+areas[0],
		) {
			t.Errorf("a sum with no members, beside %v, gave %q", some, warnings)
		}
	}
}
