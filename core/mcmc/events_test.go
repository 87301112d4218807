package mcmc

import (
	"fmt"
	"slices"
	"testing"

	"ghatfit/core/testkit"
)

type heard struct{ events []Event }

func (h *heard) Happened(e Event) { h.events = append(h.events, e) }
func (h *heard) Began(Activity)   {}

func TestEventsMatchTheRunHoweverItIsCut(t *testing.T) {
	for _, method := range []Method{Paper, Fitted} {
		var told []string
		for _, cut := range []struct{ evaluations, threads int }{{1000, 1}, {37, 3}} {
			s, h := New(conjugate(t, 1.5), config(method, 100)), &heard{}
			s.Listen(h)
			for s.state.Outcome == Unfinished {
				testkit.Must(t, s.Advance(cut.evaluations, cut.threads))
			}
			told = append(told, fmt.Sprint(h.events))
			var particles, sampling int
			for _, e := range h.events {
				switch e.Kind {
				case ParticlesChosen:
					particles = e.Count
				case WarmUpSettled, WarmUpCutShort:
					sampling = e.Iteration
				}
			}
			if particles != s.state.Particles || sampling != s.state.PhaseStart[Sampling] {
				t.Errorf("%s told of %d particles, and of sampling from %d", method, particles, sampling)
			}
		}
		if told[0] != told[1] {
			t.Errorf("%s told of\n%s and of\n%s", method, told[0], told[1])
		}
	}
}

func TestOnlyEverLongerStallsAreTold(t *testing.T) {
	h := &heard{}
	s := &Sampler{listener: h, moves: make([][]Move, 2)}
	for chain, iterations := range [][]int{{0, 400, 1001, 1700, 1800}, {0, 100, 200, 1901}} {
		for _, i := range iterations {
			s.moves[chain] = append(s.moves[chain], Move{Iteration: i})
		}
	}
	s.tellOfStalls(0)
	want := []Event{
		{Kind: ChainFreed, Iteration: 1001, Chain: 0, Count: 600},
		{Kind: ChainFreed, Iteration: 1901, Chain: 1, Count: 1700},
	}
	if !slices.Equal(h.events, want) {
		t.Errorf("%+v", h.events)
	}
}
