package budget

import (
	"context"
	"sync/atomic"
	"time"
)

// restFactor is how many times as long as it held the fits up a [Trickle] rests: they lose 1 part in 50.
const restFactor = 49

// Trickle runs work that nobody asked for, on one thread. While fits are running it rests
// after each slice, and the rest carries over to its next piece of work. It is safe for concurrent use.
type Trickle struct {
	budget *Threads
	// Crowded says that other processes are running fits, which may be on this machine.
	Crowded atomic.Bool

	restEnds atomic.Pointer[time.Time]
}

// NewTrickle returns a trickle out of a budget.
func (t *Threads) NewTrickle() *Trickle { return &Trickle{budget: t} }

// Size returns the number of threads that it works on.
func (*Trickle) Size() int { return 1 }

// Work runs one slice, once it has rested or no fit is running. A panic in it comes back as an error.
func (t *Trickle) Work(ctx context.Context, do func(threads int)) error {
	const lookEvery = 100 * time.Millisecond
	for t.restLeft() > 0 {
		if err := Sleep(ctx, min(t.restLeft(), lookEvery)); err != nil {
			return err
		}
	}
	return t.budget.work(ctx, 1, func(int) {
		start := time.Now()
		do(1)
		// Its one thread holds up one fit, however many are running.
		ends := time.Now().Add(time.Since(start) * restFactor / time.Duration(max(t.budget.sharing(), 1)))
		t.restEnds.Store(&ends)
	})
}

func (t *Trickle) restLeft() time.Duration {
	ends := t.restEnds.Load()
	if ends == nil || (t.budget.sharing() == 0 && !t.Crowded.Load()) {
		return 0
	}
	return time.Until(*ends)
}

// Sleep waits for a while. It fails only if ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
