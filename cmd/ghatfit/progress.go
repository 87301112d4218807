package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ghatfit/runs"
	"ghatfit/runs/slurm"
	"ghatfit/runs/text"
)

// progress prints a line for each change of phase, and for each running fit every
// few seconds. A reader that falls behind loses lines, and slows no fit.
type progress struct {
	changes chan runs.Status
	done    chan struct{}
}

func newProgress(q *runs.Queue) *progress {
	p := &progress{changes: make(chan runs.Status, 256), done: make(chan struct{})}
	q.OnChange = func(s runs.Status) {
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
			say(describe(s))
		case <-ticker.C:
			statuses := q.Statuses()
			if len(statuses) > 1 {
				overview := runs.Survey(statuses)
				say(strings.TrimSuffix(overview.String()+", about "+text.Clock(overview.SecondsLeft)+" left", ", about n/a left"))
			}
			running := slices.DeleteFunc(statuses, func(s runs.Status) bool { return s.State != runs.Running })
			for _, s := range running[:min(len(running), mostListed)] {
				say(describe(s))
			}
		}
	}
}

// stop prints what is left. The queue must be idle.
func (p *progress) stop() {
	close(p.changes)
	<-p.done
}

// describe gives a fit's status on one line.
func describe(s runs.Status) string {
	line := s.Label() + ": " + string(s.State)
	if s.State == runs.Running && s.Reason == "" {
		line = s.Label() + ": " + s.Phase
	}
	if s.Iterations > 0 {
		line += fmt.Sprintf(", %s, %s", text.Clock(s.Seconds), text.Count(s.Iterations, "iteration"))
		if s.Particles != nil {
			line += ", " + text.Count(*s.Particles, "particle")
		}
		line += fmt.Sprintf(", R-hat %s, ESS %s", text.Fixed(s.Rhat, 3), text.Fixed(s.ESS, 0))
	}
	if s.SecondsLeft.Known() && s.State == runs.Running {
		line += ", about " + text.Clock(s.SecondsLeft) + " left"
	}
	if note := s.Note(); note != "" {
		line += " (" + note + ")"
	}
	return line
}
