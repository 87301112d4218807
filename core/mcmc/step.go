package mcmc

import (
	"math"
	"slices"
	"sync"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
)

// proposer makes a chain's Metropolis–Hastings proposals. An iteration is one
// proposal, or one for each parameter in a sweep.
type proposer interface {
	propose(c *Chain, at position, rng *dist.Rand) proposal
	// standsAlone reports whether the proposal that rng gives is the same from any state.
	standsAlone(rng dist.Rand) bool
	// learn is told how a proposal did, after the chain has moved if it was accepted.
	learn(c *Chain, at position, p *proposal, accepted bool)
}

// position is a proposal's place in its chain.
type position struct{ iteration, site int }

type proposal struct {
	to Point // without its likelihood
	// logOdds is the log acceptance ratio but for the likelihoods, whose own ratio
	// is raised to the power heat.
	logOdds, heat float64
	kind          int
	jump          float64 // squared distance, for the tuning of kinds
}

// job is the evaluation of one proposal.
type job struct {
	n        int
	theta    []float64
	floor    float64
	done     bool
	estimate Estimate
}

// answers reports whether the job settles a proposal that must exceed floor.
func (j *job) answers(theta []float64, floor float64) bool {
	if !slices.Equal(j.theta, theta) {
		return false
	}
	// A zero may be an early stop, which says nothing about a lower floor.
	return j.floor <= floor || (j.done && j.estimate.LogLikelihood > math.Inf(-1))
}

// pipeline takes the chains through a stretch of proposals on several threads.
//
// A thread with no chain to itself works ahead: on a proposal that does not depend
// on the chain's state, or else on the one that the chain will make if those
// before it are rejected. Results are applied strictly
// in order, each only if it answers the proposal that the chain really makes, so
// the chains are those of one thread.
type pipeline struct {
	*Sampler
	proposer proposer
	sites    int // proposals per iteration
	end      int // proposals are numbered from 0 at the state's iteration
	ahead    bool

	lock  sync.Mutex
	lanes []lane
}

type lane struct {
	next    int // the first proposal not yet applied
	jobs    map[int]*job
	workers int
}

// lookAhead bounds how far past a chain's next proposal a thread may work.
const lookAhead = 32

func (s *Sampler) runChains(until int) {
	p := pipeline{
		Sampler: s, proposer: s.method.proposer(), sites: s.method.evaluationsPerIteration(),
		lanes: make([]lane, len(s.state.Chains)), ahead: s.threads > len(s.state.Chains),
	}
	p.end = (until - s.state.Iteration) * p.sites
	for i := range p.lanes {
		p.lanes[i].jobs = map[int]*job{}
	}
	parallel.For(s.threads, s.threads, func(_, worker int) {
		for chain, j := p.exchange(-1, nil, Estimate{}); j != nil; {
			_, key := p.key(chain, j.n)
			chain, j = p.exchange(chain, j, s.evaluators[worker].Evaluate(j.theta, s.state.Particles, key.Child(0), j.floor))
		}
	})
}

// exchange takes a finished job and hands out the next, or nil if there is none.
func (p *pipeline) exchange(chain int, finished *job, estimate Estimate) (int, *job) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if finished != nil {
		finished.estimate, finished.done = estimate, true
		p.lanes[chain].workers--
	}
	// Serve the chain with the fewest workers, and among those the one furthest behind.
	order := make([]int, len(p.lanes))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		if d := p.lanes[a].workers - p.lanes[b].workers; d != 0 {
			return d
		}
		return p.lanes[a].next - p.lanes[b].next
	})
	for _, chain := range order {
		if p.lanes[chain].workers > 0 && !p.ahead {
			continue
		}
		if j := p.nextJob(chain); j != nil {
			p.lanes[chain].workers++
			return chain, j
		}
	}
	return 0, nil
}

// attempt is a chain's nth proposal, as made from some state.
type attempt struct {
	proposal
	at    position
	floor float64 // the log likelihood that it must exceed to be accepted
}

func (p *pipeline) key(chain, n int) (position, dist.Key) {
	at := position{p.state.Iteration + 1 + n/p.sites, n % p.sites}
	return at, p.config.Key.Child(streamChains).Child(chain).Child(at.iteration).Child(at.site)
}

func (p *pipeline) attempt(chain, n int, from *Chain) attempt {
	at, key := p.key(chain, n)
	rng := key.Rand()
	a := attempt{at: at, proposal: p.proposer.propose(from, at, &rng)}
	a.floor = from.At.LogLikelihood + (math.Log(rng.Uniform())-a.logOdds)/a.heat
	return a
}

// need returns a new job for an attempt, or nil if it has one or lies outside the prior.
func (l *lane) need(n int, a *attempt) *job {
	if j := l.jobs[n]; !a.possible() || (j != nil && j.answers(a.to.Theta, a.floor)) {
		return nil
	}
	j := &job{n: n, theta: a.to.Theta, floor: a.floor}
	if n > l.next {
		j.floor -= 2 // so that the result mostly still serves if the chain moves first
	}
	l.jobs[n] = j
	return j
}

func (a *attempt) possible() bool { return a.logOdds > math.Inf(-1) }

// nextJob applies whatever results a chain has ready, and returns its next proposal
// or, if another thread has that, one further on.
func (p *pipeline) nextJob(chain int) *job {
	l, c := &p.lanes[chain], &p.state.Chains[chain]
	for ; l.next < p.end; l.next++ {
		a := p.attempt(chain, l.next, c)
		if j := l.need(l.next, &a); j != nil {
			return j
		}
		if a.possible() && !l.jobs[l.next].done {
			return p.jobAhead(chain)
		}
		p.apply(chain, &a, l.jobs[l.next])
		delete(l.jobs, l.next)
	}
	return nil
}

func (p *pipeline) jobAhead(chain int) *job {
	l, supposed := &p.lanes[chain], p.state.Chains[chain]
	end := min(p.end, l.next+lookAhead)
	for n := l.next + 1; n < end; n++ {
		if _, key := p.key(chain, n); l.jobs[n] == nil && p.proposer.standsAlone(key.Rand()) {
			a := p.attempt(chain, n, &supposed)
			if j := l.need(n, &a); j != nil {
				return j
			}
		}
	}
	supposed.Walk = supposed.Walk.clone()
	for n := l.next; n < end; n++ {
		a := p.attempt(chain, n, &supposed)
		if j := l.need(n, &a); j != nil {
			return j
		}
		p.proposer.learn(&supposed, a.at, &a.proposal, false)
	}
	return nil
}

func (p *pipeline) apply(chain int, a *attempt, j *job) {
	c := &p.state.Chains[chain]
	accepted := a.possible() && j.estimate.LogLikelihood > a.floor
	if a.possible() {
		counted := j.estimate
		if a.floor > math.Inf(-1) { // whether a run fails or stops early depends on who ran it
			counted.Failure = ""
		}
		p.count(counted, p.state.Particles)
	}
	c.Rejections++
	if accepted {
		c.At, c.Rejections = a.to, 0
		c.At.LogLikelihood, c.At.Path = j.estimate.LogLikelihood, j.estimate.Path
		c.Accepted[p.state.Phase]++
		p.record(chain, a.at.iteration)
	}
	p.proposer.learn(c, a.at, &a.proposal, accepted)
}
