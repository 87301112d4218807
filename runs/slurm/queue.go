package slurm

import (
	"context"
	"strings"
	"sync"
	"time"
)

// Standing is where a task stands with Slurm.
type Standing int

// The standings.
const (
	Unknown Standing = iota // Slurm could not be asked
	Pending
	Running
	Suspended
	Ended
)

// standings sorts the job states of squeue's manual. Any other counts as running,
// so that a state from a later Slurm never makes a live task look ended.
var standings = map[string]Standing{
	"PENDING": Pending, "REQUEUED": Pending, "REQUEUE_FED": Pending, "REQUEUE_HOLD": Pending,
	"RESV_DEL_HOLD": Pending, "SPECIAL_EXIT": Pending,
	"SUSPENDED": Suspended, "STOPPED": Suspended,
	"BOOT_FAIL": Ended, "CANCELLED": Ended, "COMPLETED": Ended, "COMPLETING": Ended, "DEADLINE": Ended,
	"FAILED": Ended, "NODE_FAIL": Ended, "OUT_OF_MEMORY": Ended, "PREEMPTED": Ended, "REVOKED": Ended,
	"STAGE_OUT": Ended, "TIMEOUT": Ended,
}

// Listing is what Slurm says of a task.
type Listing struct {
	Standing Standing
	// Why is Slurm's word for why the task is pending or, for the few minutes that it
	// remembers, for how it ended.
	Why string
}

// Queue answers for many tasks from one call of squeue, and spares the controller
// by asking only every few seconds. The zero value is ready for concurrent use.
type Queue struct {
	lock  sync.Mutex
	asked time.Time
	tasks map[string]Listing // nil if squeue failed
	known map[string]bool    // arrays that were asked about before the last call
}

const askEvery = 10 * time.Second

// Find returns what Slurm says of a task, named as in 1234_5.
func (q *Queue) Find(task string) Listing {
	q.lock.Lock()
	defer q.lock.Unlock()
	if q.known == nil {
		q.known = map[string]bool{}
	}
	// A task that is not listed may only be newer than the list.
	array, _, _ := strings.Cut(task, "_")
	if _, listed := q.tasks[task]; time.Since(q.asked) > askEvery || (q.tasks != nil && !listed && !q.known[array]) {
		q.ask()
	}
	q.known[array] = true
	if listing, listed := q.tasks[task]; listed || q.tasks == nil {
		return listing
	}
	return Listing{Standing: Ended}
}

func (q *Queue) ask() {
	ctx, cancel := context.WithTimeout(context.Background(), 15*time.Second)
	defer cancel()
	output, err := call(ctx, "", "squeue", "--noheader", "--array", "--all", "--states=all", "--name="+jobName, "--format=%i %T %r")
	if q.asked, q.tasks = time.Now(), nil; err == nil {
		q.tasks = parseListings(output)
	}
}

func parseListings(output string) map[string]Listing {
	tasks := map[string]Listing{}
	for line := range strings.Lines(output) {
		fields := strings.SplitN(strings.TrimSpace(line), " ", 3)
		if len(fields) < 3 {
			continue
		}
		task, state, reason := fields[0], fields[1], fields[2]
		switch standing := standings[state]; {
		case standing == Unknown:
			tasks[task] = Listing{Standing: Running}
		case standing == Pending && reason != "None":
			tasks[task] = Listing{standing, reason}
		case standing == Ended && state != "COMPLETING":
			tasks[task] = Listing{standing, state}
		default:
			tasks[task] = Listing{Standing: standing}
		}
	}
	return tasks
}
