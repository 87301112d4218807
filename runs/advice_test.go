package runs

import (
	"strings"
	"testing"

	"ghatfit/core/mcmc"
	"ghatfit/core/smc"
	"ghatfit/runs/state"
)

func TestAFitOutOfIterationsKeepsTheAdviceOnItsFilter(t *testing.T) {
	for _, c := range []struct {
		noise  float64
		deaths int
		want   string
	}{
		{0.8, 0, "resume with a higher --max-iterations"},
		{2.4, 0, "try 300 particles"},
		{0.8, 600, "dies on the passive cases of 2007"},
	} {
		st := &mcmc.State{Phase: mcmc.Sampling, Particles: 50}
		s := &Snapshot{
			Status: state.Status{State: state.NotConverged, Reason: "reached the limit of 9,000 iterations"},
			Config: mcmc.Config{Chains: 2, Particles: 50}, Pilots: []smc.Box{{Particles: 50, Noise: c.noise}},
			Watched: 1000, Deaths: map[string]int{"passive cases of 2007": c.deaths},
		}
		s.Status.Advice = advise(s, st, &mcmc.Prior{})
		for _, said := range []string{s.Status.Advice, s.Status.Note()} {
			more := strings.Contains(said, "--max-iterations")
			if !strings.Contains(said, c.want) || strings.Count(said, "do not use") != 1 ||
				more != strings.Contains(c.want, "resume") {
				t.Errorf("got %q, want %q", said, c.want)
			}
		}
	}
}

func TestFailuresAreCountedByYear(t *testing.T) {
	s := &Snapshot{Watched: 200, Deaths: map[string]int{
		"active cases of 2007": 10, "passive cases of 2007": 40, "passive cases of 2008": 5,
	}}
	if got := s.FailedIn(2007); got != 0.25 || s.FailedIn(2006) != 0 || new(Snapshot).FailedIn(2007) != 0 {
		t.Errorf("2007 has a share of %g, or a year with no failure has some", got)
	}
}
