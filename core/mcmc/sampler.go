package mcmc

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
)

// Sampler is a run in progress. It serves one goroutine at a time.
type Sampler struct {
	config  Config
	target  Target
	guided  GuidedTarget // the target, if its guided filter is in use
	prior   *Prior
	method  method
	state   State
	moves   [][]Move  // by chain, in order of iteration
	workers []*worker // one for each thread
	threads int       // of the call in progress

	listener Listener // or nil
}

// The random streams below a run's key.
const (
	streamChains = iota
	streamStarts
	streamRefresh
	streamPilots
	streamGuides
	streamScouts
	streamResiduals
)

// New returns a run that has not begun.
func New(target Target, config Config) *Sampler {
	return Restore(target, config, State{}, make([][]Move, config.Chains))
}

// Restore carries on from what [Sampler.State] and [Sampler.Moves] gave. The
// config may ask for a higher ESS or more iterations than it did then.
func Restore(target Target, config Config, state State, moves [][]Move) *Sampler {
	s := &Sampler{config: config, target: target, prior: target.Prior(), state: state, moves: moves, threads: 1}
	if s.state.Failures == nil {
		s.state.Failures = map[string]int{}
	}
	if config.Guided && target.Noisy() {
		s.guided, _ = target.(GuidedTarget)
	}
	s.method = config.Method.rules().newMethod(s)
	reopened := state.Outcome == OutOfIterations || (state.Outcome == Converged && !s.passes(s.diagnose(s.Draws())))
	if reopened && state.Iteration < config.MaxIterations {
		s.state.Outcome = Unfinished
	} else if reopened {
		s.state.Outcome = OutOfIterations
	}
	return s
}

// State returns the run's state, which is valid until the next call of Advance.
func (s *Sampler) State() *State { return &s.state }

// Moves returns a chain's moves so far. Later calls only add to them.
func (s *Sampler) Moves(chain int) []Move { return s.moves[chain] }

// Advance takes every chain on by about so many evaluations of the likelihood,
// at least one iteration and no further than the next review.
func (s *Sampler) Advance(evaluations, threads int) error {
	st := &s.state
	if st.Outcome != Unfinished {
		return nil
	}
	s.threads = threads
	s.hireWorkers()
	if st.Chains == nil {
		st.Chains = make([]Chain, s.config.Chains)
		return s.method.begin()
	}
	iterations := max(1, evaluations/s.proposalsPerIteration())
	until := min(st.Iteration+iterations, st.NextReview, s.config.MaxIterations)
	s.runChains(until)
	s.tellOfStalls(st.Iteration)
	st.Iteration = until
	if until == st.NextReview {
		if err := s.method.review(); err != nil {
			return err
		}
	}
	if st.Outcome == Unfinished && until >= s.config.MaxIterations {
		st.Outcome = OutOfIterations
		if st.Phase == Sampling && until > st.PhaseStart[Sampling] {
			st.Latest = s.diagnose(s.Draws()).summaries
			st.Reviews = append(st.Reviews, s.worst(st.Latest))
		}
	}
	return nil
}

func (s *Sampler) proposalsPerIteration() int {
	return s.config.ProposalsPerIteration(s.state.Phase, len(s.prior.Parameters))
}

func (s *Sampler) enter(phase Phase) {
	st := &s.state
	st.Phase, st.PhaseStart[phase] = phase, st.Iteration
	if phase == Sampling {
		for chain := range st.Chains {
			s.record(chain, st.Iteration) // again, this time with its path
		}
		s.scheduleSamplingReview()
	}
}

func (s *Sampler) record(chain, iteration int) {
	at := &s.state.Chains[chain].At
	move := Move{Iteration: iteration, Theta: at.Theta, LogPrior: at.LogPrior, LogLikelihood: at.LogLikelihood}
	if s.state.Phase == Sampling {
		move.Path = at.Path
	}
	s.moves[chain] = append(s.moves[chain], move)
}

func (s *Sampler) count(e Estimate, particles int) {
	s.state.Evaluations[s.state.Phase]++
	if particles > 0 {
		s.state.FilterRuns++
	}
	if e.Failure != "" {
		s.state.Failures[e.Failure]++
	}
}

// evaluateAll estimates the likelihood at each of thetas, in parallel and in whole.
func (s *Sampler) evaluateAll(thetas [][]float64, particles int, key dist.Key) []Estimate {
	estimates := make([]Estimate, len(thetas))
	parallel.For(len(thetas), s.threads, func(worker, i int) {
		estimates[i] = s.method.evaluate(s.workers[worker], thetas[i], particles, key.Child(i), math.Inf(-1))
	})
	for _, e := range estimates {
		s.count(e, particles)
	}
	return estimates
}

// placeChains starts each chain at its own draw of the prior, or of the warm
// start, that has a likelihood above zero.
func (s *Sampler) placeChains() error {
	const attempts = 1000
	for chain := range s.state.Chains {
		for attempt := 0; ; attempt++ {
			if attempt == attempts {
				return s.noStart()
			}
			key := s.config.Key.Child(streamStarts).Child(chain).Child(attempt)
			rng := key.Rand()
			theta, possible := s.prior.Draw(&rng)
			if !possible {
				return errors.New("the priors leave almost no values that are possible together")
			}
			if warm := s.config.Warm; len(warm) > 0 && attempt < attempts/2 {
				theta = warm[rng.Below(len(warm))]
			}
			logPrior := s.prior.LogDensity(theta)
			e := s.evaluateAll([][]float64{theta}, s.state.Particles, key)[0]
			if logPrior+e.LogLikelihood > math.Inf(-1) {
				s.state.Chains[chain].At = Point{
					Theta:         theta,
					LogPrior:      logPrior,
					LogLikelihood: e.LogLikelihood,
					Path:          e.Path,
				}
				s.record(chain, 0)
				break
			}
		}
	}
	return nil
}

func (s *Sampler) noStart() error {
	if cause, _ := Commonest(s.state.Failures); cause != "" {
		return fmt.Errorf("found no start with a likelihood above zero: the model most often failed on the %s; "+
			"check that row and the priors", cause)
	}
	return errors.New("found no start with a likelihood above zero")
}

// Commonest returns the cause with the highest count, and that count.
func Commonest(failures map[string]int) (cause string, times int) {
	for _, c := range slices.Sorted(maps.Keys(failures)) {
		if failures[c] > times {
			cause, times = c, failures[c]
		}
	}
	return cause, times
}

// useParticles changes the estimator, and so estimates each chain's likelihood
// again. A chain whose new estimate is zero takes the first proposal that is not.
func (s *Sampler) useParticles(particles int) {
	if particles != s.state.Particles {
		s.state.Particles = particles
		s.estimateAgain()
	}
}

func (s *Sampler) estimateAgain() {
	st := &s.state
	particles := st.Particles
	thetas := make([][]float64, len(st.Chains))
	for chain := range thetas {
		thetas[chain] = st.Chains[chain].At.Theta
	}
	for chain, e := range s.evaluateAll(thetas, particles, s.config.Key.Child(streamRefresh).Child(st.Iteration)) {
		at := &st.Chains[chain].At
		at.LogLikelihood, at.Path = e.LogLikelihood, e.Path
		s.record(chain, st.Iteration)
	}
}

// stranded reports whether some chain has a likelihood of zero.
func (s *Sampler) stranded() bool {
	return slices.ContainsFunc(s.state.Chains, func(c Chain) bool { return math.IsInf(c.At.LogLikelihood, -1) })
}
