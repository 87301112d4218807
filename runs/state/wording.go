package state

import (
	"cmp"
	"path/filepath"
	"strings"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Label names a fit by its area, and by its directory's number if it is not that area's first.
// One that holds years out says where it ends.
func (s Status) Label() string {
	var details []string
	if s.HoldsOut() {
		details = append(details, heldOutLabel(s.HeldOutAfter))
	}
	first := store.Manifest{Area: s.Area, HeldOutAfter: s.HeldOutAfter}.DirName()
	if number, is := strings.CutPrefix(filepath.Base(s.Path), first+"-"); is {
		details = append(details, number)
	}
	if len(details) == 0 {
		return s.Area
	}
	return s.Area + " (" + strings.Join(details, ", ") + ")"
}

// LabelWithState names a fit and its state, as in "Low (paused)".
func (s Status) LabelWithState() string { return s.Label() + " (" + string(s.State) + ")" }

// OutOfIterations is part of the advice of every fit that reached its limit.
const OutOfIterations = "out of iterations, so do not use these results"

// Note returns the reason for the state, or else any advice. A fit that ran out of iterations has both.
func (s Status) Note() string {
	if s.State == NotConverged && s.Reason != "" && s.Advice != "" {
		remedy := strings.Trim(strings.Replace(s.Advice, OutOfIterations, "", 1), "; ")
		return s.Reason + ", so do not use these results; " + remedy
	}
	return cmp.Or(s.Reason, s.Advice)
}

// Headline gives the state with the time that the fit has taken, as in "converged in 0:12".
func (s Status) Headline() string {
	switch {
	case s.TimeLeft() != "":
		return "running " + text.Clock(s.Seconds) + " · " + s.TimeLeft()
	case s.State == Converged:
		return "converged in " + text.Clock(s.Seconds)
	case s.Iterations > 0:
		return string(s.State) + " " + text.Clock(s.Seconds)
	}
	return string(s.State)
}

// Line gives the whole status on one line.
func (s Status) Line() string {
	parts := []string{string(s.State)}
	if s.State == Running && s.Reason == "" {
		parts = []string{s.Phase}
	}
	if s.Iterations > 0 {
		parts = append(parts, text.Clock(s.Seconds), text.Count(s.Iterations, "iteration"))
		if s.Particles != nil {
			parts = append(parts, text.Count(*s.Particles, "particle"))
		}
		parts = append(parts, "R-hat "+text.Fixed(s.Rhat, 3), "ESS "+text.Fixed(s.ESS, 0))
	}
	if s.Activity != "" {
		parts = append(parts, s.Activity)
	}
	if left := s.TimeLeft(); left != "" {
		parts = append(parts, left)
	}
	line := s.Label() + ": " + strings.Join(parts, ", ")
	if note := s.Note(); note != "" {
		line += " (" + note + ")"
	}
	return line
}

// Line gives the counts and, if it is known, the time left.
func (o Overview) Line() string {
	if left := o.TimeLeft(); left != "" {
		return o.String() + ", " + left
	}
	return o.String()
}

// Unconverged warns that something taken from a fit, such as "its projection", cannot be relied on.
func Unconverged(fit, taken string) string {
	return fit + " has not converged, so " + taken + " may be wrong"
}
