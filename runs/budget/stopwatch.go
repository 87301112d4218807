package budget

import (
	"runtime"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// ProcessorTime runs a function that starts no goroutine, and returns how long it had a processor,
// which other work on the machine hardly changes. Where the system cannot tell, it is the time that passed.
func ProcessorTime(do func()) time.Duration {
	if !threadClockIsFine() {
		start := time.Now()
		do()
		return time.Since(start)
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	start := threadClock()
	do()
	return threadClock() - start
}

func threadClock() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) // a clock that fails stands still
	return time.Duration(now.Nano())
}

// threadClockIsFine reports whether the thread's clock moves in steps far shorter than a
// run of the filter. In some sandboxes it moves once in 10 ms.
var threadClockIsFine = sync.OnceValue(func() bool {
	const readings, fewestSteps = 200, 5
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	steps, last := 0, threadClock()
	for range readings {
		if now := threadClock(); now != last {
			steps++
			last = now
		}
	}
	return steps >= fewestSteps
})
