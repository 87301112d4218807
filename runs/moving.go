package runs

import (
	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// These stay only until the monitor and the page have moved to the new packages.

// BestOf has moved.
//
// Deprecated: use [analysis.Best].
func BestOf(statuses []Status, manifest func(string) store.Manifest) []Status {
	return analysis.Best(statuses, manifest)
}

// Watch has moved.
//
// Deprecated: use [state.Watch].
func Watch(s Status) { state.Watch(s) }

// DataWarnings has moved.
//
// Deprecated: use [state.DataWarnings].
func DataWarnings(fits []store.Manifest) []string { return state.DataWarnings(fits) }

// ReadManifests has moved.
//
// Deprecated: use [state.ReadManifests].
func ReadManifests(paths ...string) []store.Manifest { return state.ReadManifests(paths...) }

// RefitWith has moved.
//
// Deprecated: use [Refit].
func (r *Run) RefitWith(filter hat.FilterKind, particles int) (string, error) {
	return Refit((*state.Run)(r), filter, particles)
}

// Trials has moved.
//
// Deprecated: use [analysis.Trials].
func (s *Snapshot) Trials() *Calibration { return analysis.Trials(s.Pilots, s.Config) }
