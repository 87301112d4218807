package main

import (
	"slices"
	"time"

	"ghatfit/runs"
	"ghatfit/runs/slurm"
	"ghatfit/runs/state"
)

// progress prints a line for each change of phase, and for each running fit every
// few seconds. A reader that falls behind loses lines, and slows no fit.
type progress struct {
	changes chan state.Status
	done    chan struct{}
}

func newProgress(q *runs.Queue) *progress {
	p := &progress{changes: make(chan state.Status, 256), done: make(chan struct{})}
	q.OnChange = func(s state.Status) {
		select {
		case p.changes <- s:
		default:
		}
	}
	go p.print(q)
	return p
}

func (p *progress) print(q *runs.Queue) {
	const mostListed = 8
	every := 3 * time.Second
	if slurm.InJob() { // the lines go to a log on a shared file system
		every = time.Minute
	}
	defer close(p.done)
	ticker := time.NewTicker(every)
	defer ticker.Stop()
	for {
		select {
		case s, open := <-p.changes:
			if !open {
				return
			}
			say(s.Line())
		case <-ticker.C:
			statuses := q.Statuses()
			if len(statuses) > 1 {
				say(state.Survey(statuses).Line())
			}
			running := slices.DeleteFunc(statuses, func(s state.Status) bool { return s.State != state.Running })
			for _, s := range running[:min(len(running), mostListed)] {
				say(s.Line())
			}
		}
	}
}

// stop prints what is left. The queue must be idle.
func (p *progress) stop() {
	close(p.changes)
	<-p.done
}
