package mcmc

import (
	"cmp"
	"math"
	"slices"

	"ghatfit/core/smc"
)

// Event is a decision of a run, or something that it found. Like the draws, the events are the
// same for any number of threads, and however the run is cut into calls.
type Event struct {
	Kind      EventKind
	Iteration int

	// Which of these are set depends on the kind.
	Chain, Other int // from 0
	Count        int
	Before       int     // the particle count until now
	Pilot        smc.Box // Runs is 0 if there was none
	Aim          float64 // the noise that a pilot sought
	Review       Review
}

// EventKind says what happened.
type EventKind int

// The kinds of event, with the fields that each sets.
const (
	StartedWarm     EventKind = iota // from Count draws of an earlier fit
	TransientRedone                  // since it was stored by another method
	PeaksSearched                    // Count peaks were found beside those known
	TransientEnded                   // after its set length
	ScoutsSettled                    // which ends the transient
	ScoutsUnsettled                  // and the transient has ended all the same
	GuideLearnt
	GuideRefined
	ParticlesChosen  // Count, Before, Pilot and Aim
	NoiseMeasured    // Pilot, of a count that the user chose
	ParticlesDoubled // Count and Before, since no chain has a likelihood above zero
	ChainRescued     // Chain had a likelihood of zero, and joined Other
	ChainFreed       // Chain moved after Count iterations without a move
	SearchWidened    // back to the prior, since no chain has a likelihood above zero
	SurrogateEntered // for Count sweeps, since a chain was trapped
	SurrogateLeft    // for Count particles
	ScreenPoor       // screened moves do too badly to be used much
	WarmUpSettled    // Review; sampling begins
	WarmUpCutShort   // Review; sampling begins although the chains have not settled
	ESSReachedAlone  // Review; the rest of the stopping rule is not met
	EventKinds       // how many there are
)

// Activity is work between two iterations that may keep the chains still for a while.
type Activity string

// The activities.
const (
	SearchingForPeaks Activity = "searching for other peaks"
	LearningGuide     Activity = "learning the guide"
	TryingParticles   Activity = "trying particle counts"
	FittingProposal   Activity = "fitting the proposal"
)

// Listener hears what a run does, on the goroutine that called [Sampler.Advance]. It must not use the sampler.
type Listener interface {
	Happened(Event)
	// Began announces an activity, which lasts until the next, or until Advance returns.
	Began(Activity)
}

// Listen sets the run's listener.
func (s *Sampler) Listen(l Listener) { s.listener = l }

func (s *Sampler) tell(e Event) {
	if s.listener != nil {
		e.Iteration = cmp.Or(e.Iteration, s.state.Iteration)
		s.listener.Happened(e)
	}
}

func (s *Sampler) announce(a Activity) {
	if s.listener != nil {
		s.listener.Began(a)
	}
}

// StuckAfter is how many rejections in a row make a chain count as stuck.
const StuckAfter = 500

// tellOfStalls tells of chains that have moved since an iteration after being stuck. A run that
// sticks often would tell of nothing else, so each stall must be half as long again as the last one told.
func (s *Sampler) tellOfStalls(since int) {
	var freed []Event
	for chain, moves := range s.moves {
		for i := len(moves) - 1; i > 0 && moves[i].Iteration > since; i-- {
			if still := moves[i].Iteration - moves[i-1].Iteration - 1; still >= StuckAfter {
				e := Event{Kind: ChainFreed, Iteration: moves[i].Iteration, Chain: chain, Count: still}
				freed = append(freed, e)
			}
		}
	}
	slices.SortStableFunc(freed, func(a, b Event) int { return a.Iteration - b.Iteration })
	for _, e := range freed {
		if 2*e.Count >= 3*s.state.LongestStall {
			s.state.LongestStall = e.Count
			s.tell(e)
		}
	}
}

// endWarmUp enters the sampling phase, and tells whether the chains had settled by the last review.
func (s *Sampler) endWarmUp(settled bool) {
	e := Event{Kind: WarmUpCutShort, Review: Review{Rhat: math.NaN(), ESS: math.NaN()}}
	if settled {
		e.Kind = WarmUpSettled
	}
	if reviews := s.state.Reviews; len(reviews) > 0 {
		e.Review = reviews[len(reviews)-1]
	}
	s.tell(e)
	s.enter(Sampling)
}
