package analysis

import (
	"slices"
	"strings"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/score"
	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

func TestBestSaysWhichFitsItPassesOver(t *testing.T) {
	manifests := map[string]store.Manifest{}
	var fits []state.Status
	add := func(path, area, settings string, heldOutAfter int) {
		m := store.Manifest{
			Area: area, Model: "stochastic", HeldOutAfter: heldOutAfter,
			SHA256: map[store.Name]string{store.SettingsFile: settings},
		}
		s := state.NewStatus(path, m)
		s.State, s.Phase, s.SamplingRuns = state.Converged, mcmc.Sampling.String(), 1
		manifests[path] = m
		fits = append(fits, s)
	}
	add("a", "A", "usual", 0)
	add("a-2", "A", "a trial", 0)
	add("a-to-2010", "A", "usual", 2010)
	add("b", "B", "usual", 0)
	add("b-2", "B", "usual", 0)
	add("c-to-2010", "C", "usual", 2010)
	manifest := func(path string) store.Manifest { return manifests[path] }

	if got := state.Paths(Best(fits, manifest)); !slices.Equal(got, []string{"a-2", "b-2"}) {
		t.Errorf("the best are %v", got)
	}
	warnings := BestWarnings(fits, manifest)
	if len(warnings) != 2 || !strings.HasSuffix(warnings[0], "a-to-2010, c-to-2010") ||
		!strings.Contains(warnings[1], "a-2 is used, and not a (other priors or settings)") {
		t.Errorf("the warnings are %q", warnings)
	}
	if keys := state.Keys(fits, manifest); keys[0].Subject == keys[2].Subject {
		t.Error("a held-out fit has the subject of a full one")
	}
}

func TestTheTotalOfTwoCoins(t *testing.T) {
	// Each area has one case or none, so their sum has the CRPS (1/4)² + (1/4)² at one case.
	sum := forecastSum{}
	for area := range 2 {
		c := countForecast{year: 2000, source: hat.Active, observed: area, naive: score.FromSamples([]int{0, 1})}
		for path := range forecastPaths {
			c.paths = append(c.paths, path>>area&1)
		}
		sum.add([]countForecast{c}, dist.Key(1).Child(area))
	}
	total := newScores("total", sum.counts(), 1)
	testkit.Near(t, "the CRPS", float64(total.CRPS), 0.125, 1e-12)
	testkit.Near(t, "the naive CRPS", float64(total.NaiveCRPS), 0.125, 0.016) // 4 standard errors
}
