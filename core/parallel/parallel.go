package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do for every index below n, on up to workers goroutines. Calls that
// share a worker number never overlap. A panic in one is raised again in the
// caller once the others have returned, so that the caller can recover from it.
func For(n, workers int, do func(worker, index int)) {
	workers = min(workers, n)
	if workers <= 1 {
		for i := range n {
			do(0, i)
		}
		return
	}
	var (
		next    atomic.Int64
		group   sync.WaitGroup
		once    sync.Once
		rethrow = func() {}
	)
	for worker := range workers {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					next.Store(int64(n))
					once.Do(func() { rethrow = func() { panic(cause) } })
				}
			}()
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				do(worker, i)
			}
		})
	}
	group.Wait()
	rethrow()
}
