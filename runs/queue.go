package runs

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"ghatfit/runs/slurm"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Queue runs fits in background goroutines. As many run at once as there are
// threads; when fewer are left, they share the spare ones. Calibrations and other
// work take their turns from the same budget. It is safe for concurrent use.
type Queue struct {
	threads int
	budget  *semaphore.Weighted
	// OnChange, if set before the first Add, hears of every change of phase and every
	// end. It must not block.
	OnChange   func(Status)
	afterSlice func(*fit) // lets tests pause or break a fit at a chosen point

	lock    sync.Mutex
	idle    *sync.Cond
	jobs    map[string]*job
	waiting []*job
	running []*job
	ended   map[string]Status
	beacons map[string]queueBeacon // by folder
	holds   int                    // inputs whose areas are still being added
	closed  bool
}

// NewQueue returns a queue with a budget of threads.
func NewQueue(threads int) *Queue {
	q := &Queue{
		threads: threads, budget: semaphore.NewWeighted(int64(threads)),
		jobs: map[string]*job{}, ended: map[string]Status{}, beacons: map[string]queueBeacon{},
	}
	q.idle = sync.NewCond(&q.lock)
	return q
}

// Threads returns the budget.
func (q *Queue) Threads() int { return q.threads }

// Add queues a fit, and withdraws any request to pause it. In a Slurm task the
// request stands, since the user made it after submitting.
func (q *Queue) Add(task Task) error {
	task.Path = filepath.Clean(task.Path)
	if slurm.OurJob() == "" {
		if err := q.mark(task); err != nil {
			return err
		}
	}
	q.lock.Lock()
	defer q.lock.Unlock()
	if j := q.jobs[task.Path]; j == nil {
		q.enqueue(task)
		q.dispatch()
	} else if j.ctx != nil { // it may be on its way out, having been paused a moment ago
		j.again = &task
	}
	return nil
}

// hold keeps the queue open and busy until it is released.
func (q *Queue) hold() (release func()) {
	q.lock.Lock()
	defer q.lock.Unlock()
	q.holds++
	return func() {
		q.lock.Lock()
		defer q.lock.Unlock()
		q.holds--
		q.idle.Broadcast()
	}
}

func (q *Queue) enqueue(task Task) {
	if !q.closed {
		j := &job{Task: task, queue: q}
		q.jobs[task.Path], q.waiting = j, append(q.waiting, j)
		delete(q.ended, task.Path)
	}
}

func (q *Queue) dispatch() {
	for len(q.waiting) > 0 && len(q.running) < q.threads {
		j := q.waiting[0]
		q.waiting[0], q.waiting, q.running = nil, q.waiting[1:], append(q.running, j)
		j.ctx, j.cancel = context.WithCancelCause(context.Background())
		go func() {
			status := j.run()
			j.cancel(nil)
			q.notify(status)
			q.lock.Lock()
			defer q.lock.Unlock()
			q.running = slices.DeleteFunc(q.running, func(other *job) bool { return other == j })
			q.ended[j.Path] = status
			if delete(q.jobs, j.Path); j.again != nil {
				q.enqueue(*j.again)
			}
			q.dispatch()
			q.idle.Broadcast()
		}()
	}
}

func (q *Queue) notify(s Status) {
	if q.OnChange != nil {
		q.OnChange(s)
	}
}

// take waits for a share of the threads, for one slice of a job's work or, with
// a nil job, of other work.
func (q *Queue) take(ctx context.Context, j *job) (threads int, release func(), ok bool) {
	q.lock.Lock()
	sharing, rank := len(q.running), slices.Index(q.running, j)
	q.lock.Unlock()
	if rank < 0 {
		sharing, rank = sharing+1, sharing
	}
	threads = max((q.threads+sharing-1-rank)/sharing, 1)
	if q.budget.Acquire(ctx, int64(threads)) != nil {
		return 0, nil, false
	}
	return threads, func() { q.budget.Release(int64(threads)) }, true
}

// Live returns the latest snapshot of a fit that is running here, or nil. It never waits for the fit.
func (q *Queue) Live(path string) *Snapshot {
	q.lock.Lock()
	defer q.lock.Unlock()
	if j := q.jobs[path]; j != nil {
		return j.live.Load()
	}
	return nil
}

// Freshen replaces statuses read from disk with what this process knows better:
// those of its running fits, and failures that the disk could not take.
func (q *Queue) Freshen(statuses []Status) {
	q.lock.Lock()
	defer q.lock.Unlock()
	for i, s := range statuses {
		if j := q.jobs[s.Path]; j != nil && j.live.Load() != nil {
			statuses[i] = j.live.Load().Status
		} else if ended := q.ended[s.Path]; ended.State == Failed && (s.State == Interrupted || s.State == Queued) {
			statuses[i] = ended
		}
	}
}

// Statuses returns those of the fits that run here, wait here and have ended here.
func (q *Queue) Statuses() []Status {
	q.lock.Lock()
	defer q.lock.Unlock()
	var statuses []Status
	for _, j := range slices.Concat(q.running, q.waiting) {
		if live := j.live.Load(); live != nil {
			statuses = append(statuses, live.Status)
		} else {
			statuses = append(statuses, Status{Path: j.Path, State: Queued, SecondsLeft: text.Missing()})
		}
	}
	return slices.AppendSeq(statuses, maps.Values(q.ended))
}

// Busy returns how many fits are running or waiting here.
func (q *Queue) Busy() int {
	q.lock.Lock()
	defer q.lock.Unlock()
	return max(len(q.jobs), q.holds)
}

// Wait returns when no fit is running or waiting.
func (q *Queue) Wait() {
	q.lock.Lock()
	defer q.lock.Unlock()
	for len(q.jobs)+q.holds > 0 {
		q.idle.Wait()
	}
}

// Outcomes returns the status of some fits after [Queue.Close]: as they ended
// here, or else as their directories have it.
func (q *Queue) Outcomes(paths []string) []Status {
	q.lock.Lock()
	defer q.lock.Unlock()
	statuses := make([]Status, len(paths))
	for i, path := range paths {
		if statuses[i] = q.ended[filepath.Clean(path)]; statuses[i].Area == "" {
			statuses[i] = StatusOf(path)
		}
	}
	return statuses
}

// Close pauses every fit for a reason, waits for their checkpoints, and returns the
// tasks that it cut short. The queue takes no more.
func (q *Queue) Close(reason string) []Task {
	q.lock.Lock()
	for q.holds > 0 {
		q.idle.Wait()
	}
	q.closed = true
	cut, unstarted := slices.Concat(q.running, q.waiting), q.waiting
	for _, j := range q.running {
		j.cancel(stopped(reason))
	}
	for _, j := range unstarted {
		delete(q.jobs, j.Path)
		q.ended[j.Path] = Status{Path: j.Path, State: Paused}
	}
	q.waiting = nil
	q.lock.Unlock()
	q.Wait()
	for _, j := range unstarted {
		markPaused(j.Path, reason)
	}

	q.lock.Lock()
	defer q.lock.Unlock()
	for _, b := range q.beacons {
		b.beacon.Release()
		b.dir.Close()
	}
	clear(q.beacons)
	var tasks []Task
	for _, j := range cut {
		_, err := os.Stat(filepath.Join(j.Path, string(store.PauseFile)))
		if pausedByUser := err == nil; q.ended[j.Path].State == Paused && !pausedByUser {
			tasks = append(tasks, j.Task)
		}
	}
	return tasks
}
