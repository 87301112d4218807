package runs

import (
	"cmp"
	"math"
	"slices"

	"ghatfit/runs/state"
)

// company is what a fit shares its queue's threads with. It speeds up as the others end.
type company struct {
	threads int
	running []float64 // the work that each other fit has left; infinite if it cannot tell
	waiting float64   // the size of all that wait
}

// companyOf returns that of a running job.
func (q *Queue) companyOf(j *job) company {
	q.lock.Lock()
	defer q.lock.Unlock()
	c := company{threads: q.budget.Size(), waiting: q.waitingSize}
	for _, other := range q.running {
		if other == j {
			continue
		}
		left := math.Inf(1)
		if live := other.live.Load(); live != nil && live.Status.State != state.Running {
			left = 0
		} else if live != nil {
			left = cmp.Or(live.Status.Effort.Left, left)
		}
		c.running = append(c.running, left)
	}
	return c
}

// speedUp is about how much faster some threads run a fit than one does. Those beyond one a chain help less.
func speedUp(threads float64, chains int) float64 {
	const perChain, perSpare, mostSpare = 0.9, 0.5, 8
	spare := min(max(threads/float64(chains), 1), mostSpare)
	return math.Pow(min(threads, float64(chains)), perChain) * math.Pow(spare, perSpare)
}

// secondsLeft returns how long a fit's work will take. The fits that wait follow the other running ones, and
// are taken to need as much work for their size as this one does.
func (c company) secondsLeft(e state.Effort, chains int) float64 {
	following := c.waiting * (e.Spent + e.Left) / e.Size / float64(max(len(c.running), 1))
	var seconds, done float64
	speed := e.Speed
	if c.waiting == 0 { // one may have ended since its last slice
		speed = max(speed, speedUp(float64(c.threads)/float64(len(c.running)+1), chains))
	}
	for i, left := range slices.Sorted(slices.Values(c.running)) {
		until := min(left+following, e.Left)
		seconds += (until - done) / speed
		done = until
		remaining := float64(len(c.running) - i)
		speed = max(speed, speedUp(float64(c.threads)/remaining, chains))
	}
	return seconds + (e.Left-done)/speed
}
