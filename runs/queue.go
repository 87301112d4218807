package runs

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/slurm"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Queue runs fits in background goroutines. As many run at once as there are
// threads; when fewer are left, they share the spare ones. It is safe for concurrent use.
type Queue struct {
	budget *budget.Threads
	// OnChange, if set before the first Add, hears of every change of phase and every
	// end. It must not block.
	OnChange   func(state.Status)
	afterSlice func(*fit) // lets tests pause or break a fit at a chosen point

	lock        sync.Mutex
	idle        *sync.Cond
	jobs        map[string]*job
	waiting     []*job
	waitingSize float64 // the sum of their sizes
	running     []*job
	ended       map[string]state.Status
	beacons     map[string]queueBeacon // by folder
	holds       int                    // inputs whose areas are still being added
	closed      bool
}

// NewQueue returns a queue with a budget of threads.
func NewQueue(threads int) *Queue {
	q := &Queue{
		budget: budget.New(threads),
		jobs:   map[string]*job{}, ended: map[string]state.Status{}, beacons: map[string]queueBeacon{},
	}
	q.idle = sync.NewCond(&q.lock)
	return q
}

// Budget returns the threads that the queue's fits share, with each other and with any other work.
func (q *Queue) Budget() *budget.Threads { return q.budget }

// Add queues a fit, and withdraws any request to pause it. In a Slurm task the
// request stands, since the user made it after submitting.
func (q *Queue) Add(task state.Task) error { return q.add(task, sizeOfTask(task)) }

func (q *Queue) add(task state.Task, size float64) error {
	task.Path = filepath.Clean(task.Path)
	if slurm.OurJob() == "" {
		if err := q.mark(task, size); err != nil {
			return err
		}
	}
	q.lock.Lock()
	defer q.lock.Unlock()
	if j := q.jobs[task.Path]; j == nil {
		q.enqueue(&job{Task: task, size: size})
		q.dispatch()
	} else if j.ctx != nil { // it may be on its way out, having been paused a moment ago
		j.again = &job{Task: task, size: size}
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

func (q *Queue) enqueue(j *job) {
	if !q.closed {
		j.queue = q
		q.jobs[j.Path] = j
		q.waiting = append(q.waiting, j)
		q.waitingSize += j.size
		delete(q.ended, j.Path)
	}
}

func (q *Queue) dispatch() {
	for len(q.waiting) > 0 && len(q.running) < q.budget.Size() {
		j := q.waiting[0]
		q.waiting[0] = nil
		q.waiting = q.waiting[1:]
		q.waitingSize -= j.size
		q.running = append(q.running, j)
		j.share = q.budget.Join()
		j.ctx, j.cancel = context.WithCancelCause(context.Background())
		go func() {
			status := j.run()
			j.cancel(nil)
			j.share.Leave()
			q.notify(status)
			q.lock.Lock()
			defer q.lock.Unlock()
			q.running = slices.DeleteFunc(q.running, func(other *job) bool { return other == j })
			q.ended[j.Path] = status
			delete(q.jobs, j.Path)
			if j.again != nil {
				q.enqueue(j.again)
			}
			q.dispatch()
			q.idle.Broadcast()
		}()
	}
}

func (q *Queue) notify(s state.Status) {
	if q.OnChange != nil {
		q.OnChange(s)
	}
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
func (q *Queue) Freshen(statuses []state.Status) {
	q.lock.Lock()
	defer q.lock.Unlock()
	for i, s := range statuses {
		ended := q.ended[s.Path]
		if j := q.jobs[s.Path]; j != nil && j.live.Load() != nil {
			statuses[i] = j.live.Load().Status
		} else if ended.State == state.Failed && (s.State == state.Interrupted || s.State == state.Queued) {
			statuses[i] = ended
		}
	}
}

// Statuses returns those of the fits that run here, wait here and have ended here.
func (q *Queue) Statuses() []state.Status {
	q.lock.Lock()
	defer q.lock.Unlock()
	var statuses []state.Status
	for _, j := range slices.Concat(q.running, q.waiting) {
		if live := j.live.Load(); live != nil {
			statuses = append(statuses, live.Status)
		} else {
			statuses = append(statuses, state.Status{
				Path: j.Path, State: state.Queued, SecondsLeft: text.Missing(),
				Effort: state.Effort{Size: j.size, Threads: q.budget.Size()},
			})
		}
	}
	return slices.AppendSeq(statuses, maps.Values(q.ended))
}

// Next returns the path of the waiting fit that will start first, or "".
func (q *Queue) Next() string {
	q.lock.Lock()
	waiting := slices.Clone(q.waiting[:min(len(q.waiting), mostLookedAhead)])
	q.lock.Unlock()
	for _, j := range waiting {
		if !askedToPause(j.Path) { // one that was will give up its turn
			return j.Path
		}
	}
	return ""
}

// mostLookedAhead keeps [Queue.Next] quick when thousands of waiting fits have been paused.
const mostLookedAhead = 64

func askedToPause(path string) bool {
	_, err := os.Stat(filepath.Join(path, string(store.PauseFile)))
	return err == nil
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
func (q *Queue) Outcomes(paths []string) []state.Status {
	q.lock.Lock()
	defer q.lock.Unlock()
	statuses := make([]state.Status, len(paths))
	for i, path := range paths {
		statuses[i] = q.ended[filepath.Clean(path)]
		if statuses[i].Area == "" {
			statuses[i] = state.StatusOf(path)
		}
	}
	return statuses
}

// Close pauses every fit for a reason, waits for their checkpoints, and returns the
// tasks that it cut short. The queue takes no more.
func (q *Queue) Close(reason string) []state.Task {
	q.lock.Lock()
	for q.holds > 0 {
		q.idle.Wait()
	}
	q.closed = true
	cut := slices.Concat(q.running, q.waiting)
	unstarted := q.waiting
	for _, j := range q.running {
		j.cancel(stopped(reason))
	}
	for _, j := range unstarted {
		delete(q.jobs, j.Path)
		q.ended[j.Path] = state.Status{Path: j.Path, State: state.Paused}
	}
	q.waiting, q.waitingSize = nil, 0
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
	var tasks []state.Task
	for _, j := range cut {
		if q.ended[j.Path].State == state.Paused && !askedToPause(j.Path) {
			tasks = append(tasks, j.Task)
		}
	}
	return tasks
}

// Start makes a run directory for every area, queues those that are not skipped in the
// order in which their folder lists them, and returns all their paths in the order of
// the areas. The queue neither closes nor counts as idle meanwhile, so
// that leaving early never leaves areas out. Progress may be nil.
func (q *Queue) Start(in *input.Input, folder string, progress func(share float64)) ([]string, error) {
	defer q.hold()()
	steps := 0
	step := func() {
		steps++
		if progress != nil {
			progress(float64(steps) / float64(2*len(in.Areas)))
		}
	}
	paths, err := in.Create(folder, in.Areas, step)
	if err != nil {
		return nil, err
	}
	areas := make(map[string]*input.Area, len(paths))
	for i, path := range paths {
		areas[path] = in.Areas[i]
	}
	listed := slices.Clone(paths)
	state.SortPaths(listed)
	for _, path := range listed {
		if a := areas[path]; a.Skip == "" {
			if err := q.add(state.Task{Path: path}, sizeOf(a.Rows, a.Settings, 0)); err != nil {
				return paths, fmt.Errorf("%w; every area has its directory, and ghatfit resume will fit them", err)
			}
		}
		step()
	}
	return paths, nil
}
