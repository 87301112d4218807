package slurm

import (
	"context"
	"os/exec"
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

// NoSqueue is the Why of an [Unknown] task on a machine that has no squeue at all.
const NoSqueue = "no squeue"

// Queue says what has become of tasks, and spares the controller. It asks about one array
// at a time, since for a list of jobs or a name squeue fetches the whole cluster's and
// filters them itself. The zero value is ready for concurrent use.
type Queue struct {
	lock   sync.Mutex
	arrays map[string]*arrayListing
	listed int // arrays that Slurm has not yet forgotten

	failed  time.Time // when squeue last did
	failure Listing
}

// arrayListing is the last answer about one array.
type arrayListing struct {
	asked time.Time
	tasks map[string]Listing // empty once Slurm has forgotten the array, which is for good
}

const askEvery = 10 * time.Second

// Find returns what Slurm says of a task, named as in 1234_5.
func (q *Queue) Find(task string) Listing {
	q.lock.Lock()
	defer q.lock.Unlock()
	job, _, _ := strings.Cut(task, "_")
	if q.isDue(job) {
		if time.Since(q.failed) < askEvery || !q.ask(job) {
			return q.failure
		}
	}
	if listing, listed := q.arrays[job].tasks[task]; listed {
		return listing
	}
	return Listing{Standing: Ended}
}

// isDue holds the calls to one a second on average, however many arrays there are.
func (q *Queue) isDue(job string) bool {
	array := q.arrays[job]
	if array == nil {
		return true
	}
	return len(array.tasks) > 0 && time.Since(array.asked) > max(askEvery, time.Duration(q.listed)*time.Second)
}

func (q *Queue) ask(job string) (answered bool) {
	ctx, cancel := context.WithTimeout(context.Background(), 15*time.Second)
	defer cancel()
	// The name tells our job from one that has its number on another cluster.
	output, err := call(ctx, "", "squeue", "--jobs="+job, "--name="+jobName,
		"--noheader", "--array", "--states=all", "--format=%i %T %r")
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
		q.failed = time.Now()
		q.failure = Listing{}
		if _, err := exec.LookPath("squeue"); err != nil {
			q.failure.Why = NoSqueue
		}
		return false
	}
	if q.arrays == nil {
		q.arrays = map[string]*arrayListing{}
	}
	if q.arrays[job] != nil {
		q.listed--
	}
	q.arrays[job] = &arrayListing{asked: time.Now(), tasks: parseListings(output)}
	if len(q.arrays[job].tasks) > 0 {
		q.listed++
	}
	return true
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
