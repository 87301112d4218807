package state

import (
	"cmp"
	"strings"

	"ghatfit/runs/text"
)

// Overview sums up many fits.
type Overview struct {
	Counts map[State]int
	Total  int
	// Progress is the share done of the fits that are not skipped, each weighed by its size.
	Progress    float64
	SecondsLeft text.Number
	// SecondsAtLeast is a lower bound on the time left, when SecondsLeft cannot be told.
	SecondsAtLeast float64
}

// Survey returns the overview of some fits.
func Survey(statuses []Status) Overview {
	o := Overview{Counts: map[State]int{}, Total: len(statuses)}
	var known experience
	for i := range statuses {
		o.Counts[statuses[i].State]++
		known.add(&statuses[i])
	}
	done, all := 0.0, 0.0
	for i := range statuses {
		if s := &statuses[i]; s.State != Skipped {
			done += known.sizeOf(s) * s.ShareDone()
			all += known.sizeOf(s)
		}
	}
	if all > 0 {
		o.Progress = done / all
	}
	o.SecondsLeft, o.SecondsAtLeast = known.timeLeft(statuses)
	return o
}

// String gives the counts, as in "2 running, 1 converged".
func (o Overview) String() string {
	var parts []string
	for _, state := range States {
		if n := o.Counts[state]; n > 0 {
			parts = append(parts, text.Grouped(n)+" "+string(state))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "no fits")
}
