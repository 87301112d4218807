package runs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/core/testkit"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
)

// manifestsOf reads fits written as "A", "A/zone" or "Z=A+B".
func manifestsOf(fits string) (manifests []store.Manifest, all []int) {
	for i, fit := range strings.Fields(fits) {
		place, members, isMerged := strings.Cut(fit, "=")
		m := store.Manifest{Source: fit}
		m.Area, m.Zone, _ = strings.Cut(place, "/")
		for member := range strings.SplitSeq(members, "+") {
			if name, zone, _ := strings.Cut(member, "/"); isMerged {
				m.Members = append(m.Members, store.Place{Name: name, Zone: zone})
			}
		}
		manifests, all = append(manifests, m), append(all, i)
	}
	return manifests, all
}

func TestWhichFitsATotalUses(t *testing.T) {
	for fits, want := range map[string]string{
		"Z=A+B A B":                   "[1 2]",
		"Z=A+B A C":                   "[0 2]",
		"A=A+B A B":                   "[1 2]",
		"Z=A+B Y=A+B":                 "[0]",
		"Z=A+B Y=B+C A":               "[1 2]",
		"P=A+B+C+D Z=A+B Y=C+D A B":   "[2 3 4]",
		"Z=A/north+B/north A/south":   "[0 1]",
		"Z=Oumé/north+B/north OUME":   "[0]",
		"A/north A/south Z=A/south+B": "[0 2]",
	} {
		manifests, all := manifestsOf(fits)
		if got := fmt.Sprint(newCoverage(manifests).choose(all)); got != want {
			t.Errorf("of %s it used %s, want %s", fits, got, want)
		}
	}
	manifests, all := manifestsOf("Z=A+B Y=B+C")
	c := newCoverage(manifests)
	if got := fmt.Sprint(c.explain(all, c.choose(all), []string{"Z", "Y"})); !strings.Contains(got, `leaves out Y`) ||
		!strings.Contains(got, `lacks "C"`) {
		t.Errorf("merges that overlap gave %s", got)
	}
	manifests, _ = manifestsOf("A/north A/south B")
	if got := fmt.Sprint(newCoverage(manifests).labels(manifests)); got != "[A (north) A (south) B]" {
		t.Errorf("namesakes are called %s", got)
	}
}

func TestNoTotalCountsAPlaceTwiceOrLosesOneUnsaid(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		var fits []string
		for i := range 1 + rng.IntN(7) {
			var members []string
			for _, place := range rng.Perm(7)[:1+rng.IntN(4)] {
				members = append(members, fmt.Sprint("p", place))
			}
			fits = append(fits, fmt.Sprint("Z", i, "=", strings.Join(members, "+")))
		}
		manifests, all := manifestsOf(strings.Join(fits, " "))
		c := newCoverage(manifests)
		chosen, counted := c.choose(all), map[string]int{}
		for _, fit := range chosen {
			for _, member := range manifests[fit].Members {
				counted[member.Name]++
			}
		}
		warnings := fmt.Sprint(c.explain(all, chosen, fits))
		for _, p := range c.places {
			if n := counted[p.Name]; n > 1 || (n == 0) != strings.Contains(warnings, `"`+p.Name+`"`) {
				t.Fatalf("of %v it used %v, with %s %d times: %s", fits, chosen, p.Name, n, warnings)
			}
		}
	}
}

const twoAreas = header + "A,1998,3000,500,3,2\nA,1999,3000,400,1,1\nB,1998,2000,300,2,1\nB,1999,2000,700,4,0\n"

func fitInto(t *testing.T, folder, data, toml string, areas ...string) []string {
	t.Helper()
	in, err := load(t, data, quick+toml, areas, settings.Flag{Key: "model", Value: "deterministic"})
	testkit.Must(t, err)
	q := NewQueue(2)
	paths, err := in.Start(q, folder, nil)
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
	project := func(fits ...[]string) (Projected, string) {
		p, err := NewQueue(
			2,
		).Project(t.Context(), ProjectionRequest{Fits: slices.Concat(fits...), Until: 2010, Paths: 100})
		testkit.Must(t, err)
		return p.Totals[0], strings.Join(p.Warnings, "\n")
	}
	same := func(a, b Projected) bool {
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

// simulatedCountry returns areas with 17 years of random counts, and last the sum of the first few.
func simulatedCountry(rng *rand.Rand, areas, terms int) []storedArea {
	all := make([]storedArea, areas+1)
	for i := range areas {
		size := 1 + int(math.Exp(4*rng.Float64()))
		for year := range 17 {
			r := hat.Row{Year: 2000 + year, Screened: rng.IntN(2) * rng.IntN(4000)}
			r.Active = hat.Cases{Known: true, Unknown: min(r.Screened, rng.IntN(size))}
			r.Passive = hat.Cases{Known: true, Unknown: rng.IntN(size)}
			all[i].rows = append(all[i].rows, r)
		}
		all[i].path = fmt.Sprint("area", i)
	}
	var parts []mergePart
	for _, a := range all[:terms] {
		parts = append(parts, mergePart{rows: a.rows, census: hat.NewCensus(a.rows, &hat.Setup{})})
	}
	all[areas] = storedArea{path: "zone", rows: addUp(parts, &hat.Setup{})}
	return all
}

func TestASumIsFoundAmongManyAreas(t *testing.T) {
	warnings := hiddenOverlaps(simulatedCountry(rand.New(rand.NewPCG(5, 6)), 100, 4))
	if len(warnings) != 1 ||
		!strings.Contains(warnings[0], "rows of zone are the sum of those of area0, area1, area2, area3;") {
		t.Error(warnings)
	}
}

func BenchmarkHiddenOverlaps(b *testing.B) {
	country := simulatedCountry(rand.New(rand.NewPCG(5, 6)), 1200, 8)
	for b.Loop() {
		hiddenOverlaps(country)
	}
}

func TestAZoneIsNotTheAreaOfItsName(t *testing.T) {
	manifestsIn := func(data string) (manifests []store.Manifest) {
		in, err := load(t, data, "", nil)
		testkit.Must(t, err)
		for _, a := range in.Areas {
			manifests = append(manifests, in.manifest(a))
		}
		return manifests
	}
	fits := slices.Concat(
		manifestsIn("zone,area,year,population,passive\nM,M,2010,500,1\nM,A,2010,700,2\nK,B,2010,900,4\n"),
		manifestsIn("zone,year,population,passive\nM,2010,9000,8\n"))
	c := newCoverage(fits)
	if got := fmt.Sprint(c.choose([]int{0, 1, 2, 3})); got != "[2 3]" {
		t.Errorf("the total used %s", got)
	}
	if got := fmt.Sprint(c.labels(fits)); got != "[M (M) A B M (the whole zone)]" {
		t.Errorf("they are called %s", got)
	}
}
