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
	// propose may be called from several goroutines at once, and changes nothing.
	propose(w *worker, c *Chain, at position, rng *dist.Rand) proposal
	// standsAlone reports whether the proposal that rng gives is likely to be the same from any state.
	standsAlone(rng dist.Rand) bool
	// learn is told how a proposal did, after the chain has moved if it was accepted.
	learn(c *Chain, at position, p *proposal, accepted bool)
	// detach returns a copy of a chain that later proposals leave alone.
	detach(c Chain) Chain
	// supposeRejected does to a copy of a chain what a rejection would do to its later proposals.
	supposeRejected(c *Chain, at position)
}

// position is a proposal's place in a run.
type position struct{ chain, iteration, site int }

type proposal struct {
	to Point // its likelihood is filled in once it is known
	// logOdds is the log acceptance ratio but for the likelihoods, whose own ratio
	// is raised to the power inverseTemperature.
	logOdds, inverseTemperature float64
	kind                        int
	jump                        float64 // squared distance, for the tuning of kinds
	surrogate                   float64 // the surrogate's log likelihood there, if the move was screened
	whole                       bool    // its likelihood is wanted even if it is rejected
}

// job is the making and the evaluation of a chain's nth proposal.
type job struct {
	n    int
	from Chain
	// accepted is its lane's count when it was handed out. If that has grown, the chain is no longer at from.
	accepted int
	ahead    bool
	earlier  *job // one that is done, for the same proposal from another state

	proposal
	needed   float64 // the log likelihood that it must exceed to be accepted
	floor    float64 // that it was evaluated with
	estimate Estimate
	done     bool
}

func (j *job) possible() bool { return j.logOdds > math.Inf(-1) }

// answers reports whether a job that is done settles another.
func (j *job) answers(other *job) bool {
	if !j.possible() || !slices.Equal(j.to.Theta, other.to.Theta) {
		return false
	}
	// An estimate under its floor may have been cut short, and has no path.
	return j.floor <= other.floor || j.estimate.LogLikelihood > j.floor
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
	sites int // proposals per iteration
	end   int // proposals are numbered from 0 at the state's iteration
	ahead bool

	lock  sync.Mutex
	lanes []lane
}

type lane struct {
	next     int // the first proposal not yet applied
	jobs     map[int]*job
	workers  int
	accepted int
}

// lookAhead bounds how far past a chain's next proposal a thread may work.
const lookAhead = 32

func (s *Sampler) runChains(until int) {
	p := pipeline{
		Sampler: s, sites: s.proposalsPerIteration(),
		lanes: make([]lane, len(s.state.Chains)), ahead: s.threads > len(s.state.Chains),
	}
	p.end = (until - s.state.Iteration) * p.sites
	for i := range p.lanes {
		p.lanes[i].jobs = map[int]*job{}
	}
	parallel.For(s.threads, s.threads, func(_, worker int) {
		for chain, j := p.exchange(-1, nil); j != nil; chain, j = p.exchange(chain, j) {
			p.do(s.workers[worker], chain, j)
		}
	})
}

// exchange takes a finished job and hands out the next, or nil if there is none.
func (p *pipeline) exchange(chain int, finished *job) (int, *job) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if finished != nil {
		finished.done = true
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

func (p *pipeline) key(chain, n int) (position, dist.Key) {
	at := position{chain, p.state.Iteration + 1 + n/p.sites, n % p.sites}
	return at, p.config.Key.Child(streamChains).Child(chain).Child(at.iteration).Child(at.site)
}

// do makes a job's proposal and evaluates it. It runs outside the lock.
func (p *pipeline) do(w *worker, chain int, j *job) {
	at, key := p.key(chain, j.n)
	rng := key.Rand()
	j.proposal = p.method.propose(w, &j.from, at, &rng)
	j.needed = j.from.At.LogLikelihood + (math.Log(rng.Uniform())-j.logOdds)/j.inverseTemperature
	switch {
	case j.whole:
		j.floor = math.Inf(-1)
	case j.ahead:
		j.floor = j.needed - 2 // so that the result mostly still serves if the chain moves first
	default:
		j.floor = j.needed
	}
	switch {
	case !j.possible():
	case j.earlier != nil && j.earlier.answers(j):
		j.estimate = j.earlier.estimate
	default:
		j.estimate = p.method.evaluate(w, j.to.Theta, p.state.Particles, key.Child(0), j.floor)
	}
}

func (p *pipeline) newJob(l *lane, n int, from Chain) *job {
	j := &job{n: n, from: p.method.detach(from), accepted: l.accepted, ahead: n > l.next}
	if earlier := l.jobs[n]; earlier != nil && earlier.done {
		j.earlier = earlier
	}
	l.jobs[n] = j
	return j
}

func (p *pipeline) standsAlone(chain, n int) bool {
	_, key := p.key(chain, n)
	return p.method.standsAlone(key.Rand())
}

// nextJob applies whatever results a chain has ready, and returns its next proposal
// or, if another thread has that, one further on.
func (p *pipeline) nextJob(chain int) *job {
	l, c := &p.lanes[chain], &p.state.Chains[chain]
	for ; l.next < p.end; l.next++ {
		j := l.jobs[l.next]
		stale := j == nil || j.accepted != l.accepted
		if j != nil && !j.done && (!stale || p.standsAlone(chain, l.next)) {
			return p.jobAhead(chain)
		}
		if stale {
			return p.newJob(l, l.next, *c)
		}
		p.apply(chain, j)
		delete(l.jobs, l.next)
	}
	return nil
}

func (p *pipeline) jobAhead(chain int) *job {
	l, supposed := &p.lanes[chain], p.state.Chains[chain]
	end := min(p.end, l.next+lookAhead)
	for n := l.next + 1; n < end; n++ {
		if l.jobs[n] == nil && p.standsAlone(chain, n) {
			return p.newJob(l, n, supposed)
		}
	}
	supposed = p.method.detach(supposed)
	for n := l.next + 1; n < end; n++ {
		before, _ := p.key(chain, n-1)
		p.method.supposeRejected(&supposed, before)
		if j := l.jobs[n]; j == nil || (j.accepted != l.accepted && !p.standsAlone(chain, n)) {
			return p.newJob(l, n, supposed)
		}
	}
	return nil
}

func (p *pipeline) apply(chain int, j *job) {
	c := &p.state.Chains[chain]
	at, _ := p.key(chain, j.n)
	j.to.LogLikelihood = math.Inf(-1)
	if j.possible() {
		counted := j.estimate
		if j.needed > math.Inf(-1) { // whether a run fails or stops early depends on who ran it
			counted.Failure = ""
		}
		p.count(counted, p.state.Particles)
		j.to.LogLikelihood, j.to.Path = j.estimate.LogLikelihood, j.estimate.Path
	}
	accepted := j.to.LogLikelihood > j.needed
	c.Rejections++
	if accepted {
		c.At, c.Rejections = j.to, 0
		c.Accepted[p.state.Phase]++
		p.lanes[chain].accepted++
		p.record(chain, at.iteration)
	}
	p.method.learn(c, at, &j.proposal, accepted)
}
