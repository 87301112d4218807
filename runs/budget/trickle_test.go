package budget

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"ghatfit/core/testkit"
)

// These run on a simulated clock.

const slice = 20 * time.Millisecond

// dutyOf returns the share of a minute for which a trickle works.
func dutyOf(t *testing.T, trickle *Trickle) float64 {
	var worked time.Duration
	start := time.Now()
	for time.Since(start) < time.Minute {
		testkit.Must(t, trickle.Work(t.Context(), func(threads int) {
			time.Sleep(slice)
			worked += slice * time.Duration(threads)
		}))
	}
	return worked.Seconds() / time.Since(start).Seconds()
}

func TestATrickleTakesAFiftiethWhileFitsRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := New(2)
		trickle := pool.NewTrickle()
		testkit.Near(t, "threads used with no fit running", dutyOf(t, trickle), 1, 1e-9)
		trickle.Crowded.Store(true)
		testkit.Near(t, "with fits in another process", dutyOf(t, trickle), 0.02, 0.001)
		trickle.Crowded.Store(false)
		pool.Join()
		testkit.Near(t, "with one fit on both threads", dutyOf(t, trickle), 0.02, 0.001)
		pool.Join()
		testkit.Near(t, "with a fit on each", dutyOf(t, trickle), 0.04, 0.002)
	})
}

func TestARestOutlastsItsWorkButNotTheFits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool := New(1)
		trickle, fit := pool.NewTrickle(), pool.Join()
		testkit.Must(t, trickle.Work(t.Context(), func(int) { time.Sleep(time.Second) }))
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		err := trickle.Work(ctx, func(int) { t.Error("it did not rest") })
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("work that was given up ended with %v", err)
		}
		start := time.Now()
		time.AfterFunc(time.Second, fit.Leave)
		testkit.Must(t, trickle.Work(t.Context(), func(int) {}))
		testkit.Near(t, "seconds of rest", time.Since(start).Seconds(), 1.1, 0.11)
	})
}

func TestProcessorTimeLeavesOutWaiting(t *testing.T) {
	if !threadClockIsFine() {
		t.Skip("this system does not time threads")
	}
	const wait = 100 * time.Millisecond
	if took := ProcessorTime(func() { time.Sleep(wait) }); took <= 0 || took > wait/2 {
		t.Errorf("waiting for %v took %v of processor time", wait, took)
	}
}
