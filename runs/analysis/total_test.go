package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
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
	if got := fmt.Sprint(newCoverage(manifests).Labels()); got != "[A (north) A (south) B]" {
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
		for _, p := range c.Places {
			if n := counted[p.Name]; n > 1 || (n == 0) != strings.Contains(warnings, `"`+p.Name+`"`) {
				t.Fatalf("of %v it used %v, with %s %d times: %s", fits, chosen, p.Name, n, warnings)
			}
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
	sum := slices.Clone(all[0].rows)
	for _, a := range all[1:terms] {
		for year, r := range a.rows {
			sum[year].Screened += r.Screened
			sum[year].Active.Unknown += r.Active.Unknown
			sum[year].Passive.Unknown += r.Passive.Unknown
		}
	}
	all[areas] = storedArea{path: "zone", rows: sum}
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
	manifestsIn := func(data string) []store.Manifest {
		file := filepath.Join(t.TempDir(), "d.csv")
		testkit.Must(t, os.WriteFile(file, []byte(data), 0o600))
		in, err := input.Load(input.Request{Data: file})
		testkit.Must(t, err)
		paths, err := in.Create(t.TempDir(), in.Areas, func() {})
		testkit.Must(t, err)
		return state.ReadManifests(paths...)
	}
	fits := slices.Concat(
		manifestsIn("zone,area,year,population,passive\nM,M,2010,500,1\nM,A,2010,700,2\nK,B,2010,900,4\n"),
		manifestsIn("zone,year,population,passive\nM,2010,9000,8\n"))
	c := newCoverage(fits)
	if got := fmt.Sprint(c.choose([]int{0, 1, 2, 3})); got != "[2 3]" {
		t.Errorf("the total used %s", got)
	}
	if got := fmt.Sprint(c.Labels()); got != "[M (M) A B M (the whole zone)]" {
		t.Errorf("they are called %s", got)
	}
}
