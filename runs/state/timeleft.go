package state

import (
	"cmp"
	"fmt"
	"math"

	"ghatfit/runs/text"
)

// Effort is what a fit tells of its work, so that the time left of a whole folder can be
// worked out. Work is in seconds on one thread. What is not known is 0.
type Effort struct {
	// Size is the work that a fit of such data and settings usually takes, in a unit that is the same on any machine.
	Size float64 `json:"size,omitempty"`
	// Usual is that work on the machine that ran the fit.
	Usual float64 `json:"usual,omitempty"`
	Spent float64 `json:"spent,omitempty"`
	Left  float64 `json:"left,omitempty"`
	// Speed is the work that the fit's threads do in a second.
	Speed float64 `json:"speed,omitempty"`
	// Threads are those of the process that a queued fit waits in. It runs as many fits at once.
	Threads int `json:"threads,omitempty"`
	// Done is the share of the fit that is done, warm-up included. It falls only if the fit is extended.
	Done float64 `json:"done,omitempty"`
}

// ForgetRunning clears what holds only while a fit runs.
func (s *Status) ForgetRunning() {
	s.SecondsLeft, s.SecondsAtLeast, s.Activity = text.Missing(), 0, ""
}

// ShareDone returns how much of the fit is done, from 0 to 1. Unlike Progress, it moves during the warm-up too.
func (s Status) ShareDone() float64 {
	if s.State == Converged || s.State == NotConverged {
		return 1
	}
	if done := cmp.Or(s.Effort.Done, s.Progress); done < 1 {
		return done
	}
	return 0.5 // it had ended, and waits to be extended: as a rule, to twice its length
}

// experience is what the fits of a folder show of the work that the others will take.
type experience struct {
	sized, sizes float64 // how many fits have a size, and the sum of those

	// The rest are of the fits whose whole work is known or forecast.
	timed, work              float64
	compared, size, workSeen float64 // of those that have a size
	usualSize, usual         float64 // of those that also measured their machine
}

func (x *experience) add(s *Status) {
	e := s.Effort
	if e.Size > 0 {
		x.sized++
		x.sizes += e.Size
	}
	whole := cmp.Or(e.Spent, s.Seconds)
	switch {
	case s.State == Running && s.SecondsLeft.Known():
		whole += cmp.Or(e.Left, float64(s.SecondsLeft))
	case s.State != Converged && s.State != NotConverged:
		return
	}
	x.timed++
	x.work += whole
	if e.Size > 0 {
		x.compared++
		x.size += e.Size
		x.workSeen += whole
	}
	if e.Size > 0 && e.Usual > 0 {
		x.usualSize += e.Size
		x.usual += e.Usual
	}
}

// sizeOf takes a fit with no size for an average one.
func (x *experience) sizeOf(s *Status) float64 {
	if x.sized == 0 {
		return 1
	}
	return cmp.Or(s.Effort.Size, x.sizes/x.sized)
}

// expected returns the whole work of a fit that has no forecast of its own, or 0 if nothing tells.
func (x *experience) expected(s *Status) float64 {
	// The first fits may be unusual ones, so the machine's speed alone counts for as much as a few of them.
	const fitsWorth = 3
	switch {
	case x.timed == 0:
		return 0
	case x.compared == 0 || s.Effort.Size == 0:
		return x.work / x.timed
	}
	perSize := x.workSeen / x.size
	if x.usual > 0 {
		perSize += (x.usual/x.usualSize - perSize) * fitsWorth / (x.compared + fitsWorth)
	}
	return perSize * s.Effort.Size
}

// timeLeft returns how long the active fits will take on as many threads as they have now, or else a lower bound.
func (x *experience) timeLeft(statuses []Status) (about text.Number, atLeast float64) {
	const lastSpeed = 2 // the last fits get the threads of those that have ended
	var work, speed, longest float64
	var active, threads int
	sure, queued := true, false
	for i := range statuses {
		s := &statuses[i]
		if !s.State.Active() {
			continue
		}
		active++
		own, whole := cmp.Or(s.Effort.Speed, 1), x.expected(s)
		left := cmp.Or(s.Effort.Left, max(whole-cmp.Or(s.Effort.Spent, s.Seconds), whole/4))
		switch {
		case s.State == Queued:
			longest = max(longest, left/lastSpeed)
			queued = true
			threads = max(threads, s.Effort.Threads)
			work += left
			sure = sure && left > 0
			continue
		case s.SecondsLeft.Known():
			left = cmp.Or(s.Effort.Left, float64(s.SecondsLeft)*own)
			longest = max(longest, float64(s.SecondsLeft))
		case left == 0 || left < s.SecondsAtLeast*own:
			left, sure = s.SecondsAtLeast*own, false
			atLeast = max(atLeast, s.SecondsAtLeast)
		default:
			longest = max(longest, left/max(own, lastSpeed))
		}
		work += left
		speed += own
	}
	speed = max(speed, float64(min(threads, active))) // one may have ended, and the next not yet begun
	if speed == 0 {
		return text.Missing(), 0
	}
	seconds := longest
	if queued {
		seconds = max(work/speed, longest)
	}
	if !sure {
		return text.Missing(), max(atLeast, seconds/2) // an estimate may be twice too long
	}
	return text.Number(seconds), 0
}

// TimeLeft returns "about 0:50 left", or "at least 0:20 left" if no more can be told, or "".
func (s Status) TimeLeft() string {
	if s.State != Running {
		return ""
	}
	return wordTimeLeft(s.SecondsLeft, s.SecondsAtLeast)
}

// ShortTimeLeft is [Status.TimeLeft] in at most seven columns: "0:50", ">0:20", "1h05" or "".
func (s Status) ShortTimeLeft() string {
	switch {
	case s.TimeLeft() == "":
		return ""
	case s.SecondsLeft.Known():
		return shortClock(rounded(float64(s.SecondsLeft), math.Round))
	}
	return ">" + shortClock(rounded(s.SecondsAtLeast, math.Floor))
}

// TimeLeft is [Status.TimeLeft] for all the fits that are running or queued.
func (o Overview) TimeLeft() string { return wordTimeLeft(o.SecondsLeft, o.SecondsAtLeast) }

func wordTimeLeft(about text.Number, atLeast float64) string {
	switch {
	case about.Known():
		return "about " + text.Clock(rounded(float64(about), math.Round)) + " left"
	case atLeast >= 1:
		return "at least " + text.Clock(rounded(atLeast, math.Floor)) + " left"
	}
	return ""
}

// rounded drops the digits of a time left that mean nothing, and would only flicker.
func rounded(seconds float64, round func(float64) float64) float64 {
	const fewestSteps = 4
	step := 1.0
	for _, coarser := range []float64{5, 10, 30, 60, 300, 600, 1800, 3600} {
		if seconds >= fewestSteps*coarser {
			step = coarser
		}
	}
	return max(step*round(seconds/step), 1)
}

func shortClock(seconds float64) string {
	const hour, day, mostDays = 3600, 24 * 3600, 9999
	switch {
	case seconds < hour:
		return text.Clock(seconds)
	case seconds < 100*hour:
		return fmt.Sprintf("%dh%02d", int(seconds)/hour, int(seconds)%hour/60)
	}
	return fmt.Sprintf("%.0fd", min(math.Floor(seconds/day), mostDays))
}
