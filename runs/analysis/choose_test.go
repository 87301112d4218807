package analysis

import (
	"slices"
	"strings"
	"testing"

	"ghatfit/core/mcmc"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// fitsNamed makes fits from words such as "A/north/stochastic/converged", which are also their paths.
func fitsNamed(words ...string) (fits []state.Status) {
	for _, word := range words {
		parts := strings.Split(word, "/")
		s := state.Status{Path: word, Area: parts[0], Model: parts[2], State: state.State(parts[3])}
		if s.State != state.Queued {
			s.Phase, s.SamplingRuns = mcmc.Sampling.String(), 1
		}
		fits = append(fits, s)
	}
	return fits
}

func manifestNamed(path string) store.Manifest {
	return store.Manifest{Zone: strings.Split(path, "/")[1], Source: path}
}

func TestFitsAreChosenByKey(t *testing.T) {
	all := fitsNamed(
		"A/north/stochastic/converged", "A/north/stochastic/paused", "A/south/stochastic/paused",
		"A/north/deterministic/paused", "a/north/deterministic/running", "A/south/deterministic/queued",
		"B/north/deterministic/converged",
	)
	for name, c := range map[string]struct {
		got  []state.Status
		want []int
	}{
		"the best":           {Best(all, manifestNamed), []int{0, 2, 4, 6}},
		"the north's routes": {WithOtherForms(all[1:2], all, manifestNamed), []int{1, 4}},
		"the south's routes": {WithOtherForms(all[2:3], all, manifestNamed), []int{2}},
	} {
		var want []string
		for _, i := range c.want {
			want = append(want, all[i].Path)
		}
		if got := state.Paths(c.got); !slices.Equal(got, want) {
			t.Errorf("%s are %v, want %v", name, got, want)
		}
	}
}

func TestAnUnreadableFitIsFailedInItsSummaryAndNotInTheCallersList(t *testing.T) {
	fits := fitsNamed("A/north/stochastic/converged")
	all, err := SummariseAll(fits, 1)
	if err == nil || all[0].Status.State != state.Failed || all[0].Status.HasDraws() {
		t.Errorf("it gave %+v and %v", all[0], err)
	}
	if fits[0].State != state.Converged {
		t.Errorf("the caller's status became %+v", fits[0])
	}
}
