package state

import (
	"cmp"
	"strings"

	"ghatfit/runs/text"
)

// Overview sums up many fits.
type Overview struct {
	Counts      map[State]int
	Total       int
	Progress    float64 // share of the fits that are not skipped
	SecondsLeft text.Number
}

// Survey returns the overview of some fits. The time left takes those that have
// finished as typical, and as many at once as are running now.
func Survey(statuses []Status) Overview {
	o := Overview{Counts: map[State]int{}, Total: len(statuses), SecondsLeft: text.Missing()}
	spent, timed := 0.0, 0.0
	for _, s := range statuses {
		o.Counts[s.State]++
		switch {
		case s.State == Converged || s.State == NotConverged:
			o.Progress++
			spent += s.Seconds
			timed++
		case s.State == Running && s.SecondsLeft.Known():
			o.Progress += s.Progress
			spent += s.Seconds + float64(s.SecondsLeft)
			timed++
		default:
			o.Progress += s.Progress
		}
	}
	o.Progress /= float64(max(o.Total-o.Counts[Skipped], 1))
	if timed == 0 || o.Counts[Running] == 0 {
		return o
	}
	work, longest := 0.0, 0.0
	for _, s := range statuses {
		if s.State.Active() {
			left := max(spent/timed-s.Seconds, spent/timed/4)
			if s.SecondsLeft.Known() {
				left = float64(s.SecondsLeft)
			}
			work += left
			longest = max(longest, left)
		}
	}
	o.SecondsLeft = text.Number(max(work/float64(o.Counts[Running]), longest))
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
