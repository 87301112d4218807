package budget

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"
)

// Threads is a number of threads to be shared. It is safe for concurrent use.
type Threads struct {
	size int
	free *semaphore.Weighted

	lock   sync.Mutex
	shares []*Share // oldest first
}

// New returns a budget of so many threads.
func New(size int) *Threads {
	return &Threads{size: size, free: semaphore.NewWeighted(int64(size))}
}

// Size returns the number of threads.
func (t *Threads) Size() int { return t.size }

// Work runs one slice of passing work, on as many threads as one more share would have.
// A panic in it comes back as an error.
func (t *Threads) Work(ctx context.Context, do func(threads int)) error {
	passing := &Share{budget: t}
	return t.work(ctx, passing.threads(), do)
}

func (t *Threads) work(ctx context.Context, threads int, do func(threads int)) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return t.hold(ctx, threads, do)
}

func (t *Threads) hold(ctx context.Context, threads int, do func(threads int)) error {
	if err := t.free.Acquire(ctx, int64(threads)); err != nil {
		return err
	}
	defer t.free.Release(int64(threads))
	do(threads)
	return nil
}

func (t *Threads) sharing() int {
	t.lock.Lock()
	defer t.lock.Unlock()
	return len(t.shares)
}

// Share is the standing claim of some long work, such as a fit, to an equal part of the threads.
type Share struct{ budget *Threads }

// Join adds a share, until it leaves.
func (t *Threads) Join() *Share {
	t.lock.Lock()
	defer t.lock.Unlock()
	s := &Share{budget: t}
	t.shares = append(t.shares, s)
	return s
}

// Leave gives the share's threads to the others.
func (s *Share) Leave() {
	t := s.budget
	t.lock.Lock()
	defer t.lock.Unlock()
	t.shares = slices.DeleteFunc(t.shares, func(other *Share) bool { return other == s })
}

// Work waits for the share's threads, and runs one slice of work on them. It fails only if ctx ends first.
func (s *Share) Work(ctx context.Context, do func(threads int)) error {
	return s.budget.hold(ctx, s.threads(), do)
}

// threads divides the budget evenly, and gives what is left over to the oldest shares.
func (s *Share) threads() int {
	t := s.budget
	t.lock.Lock()
	defer t.lock.Unlock()
	sharing := len(t.shares)
	rank := slices.Index(t.shares, s)
	if rank < 0 {
		rank = sharing
		sharing++
	}
	return max((t.size+sharing-1-rank)/sharing, 1)
}
