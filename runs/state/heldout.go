package state

import (
	"fmt"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// HoldsOut reports whether the fit leaves its later years out, to test its forecast of them.
func (s Status) HoldsOut() bool { return s.HeldOutAfter != 0 }

// Subject names the fit's area, and its last year if it holds later ones out.
func (s Status) Subject() string {
	if s.HoldsOut() {
		return s.Area + " (" + heldOutLabel(s.HeldOutAfter) + ")"
	}
	return s.Area
}

// HeldOutRows returns the rows that the fit has not seen. Only the scoring of its forecast may use their cases.
func (r *Run) HeldOutRows() ([]hat.Row, error) {
	if _, stored := r.SHA256[store.HeldOutFile]; !stored {
		return nil, text.Invalid(text.Safe(r.Path) + " stores no held-out years; ghatfit validate makes fits that do")
	}
	return readRows(r.Path, store.HeldOutFile)
}

// heldOutLabel tells a fit that holds years out from a full one.
func heldOutLabel(lastYear int) string { return fmt.Sprintf("to %d", lastYear) }

// WithoutHeldOutLabel takes from one of [Coverage.Labels] the words that say so, for a list of held-out fits alone.
func WithoutHeldOutLabel(label string, lastYear int) string {
	return strings.Replace(label, " ("+heldOutLabel(lastYear)+")", "", 1)
}
