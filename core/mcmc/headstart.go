package mcmc

import "ghatfit/core/smc"

// HeadStart is the tuning of an earlier fit that converged, with the same priors and filter and nearly the same
// data. With its draws in [Config.Warm], the fitted sampler checks that tuning and need not learn it anew. It
// shortens only the warm-up: the target of the sampling phase and the rule that ends it are those of any fit.
// Stored fits hold it as a gob, so its fields keep their names and meanings.
type HeadStart struct {
	Particles int
	Guide     *smc.Guide // or nil
}

// State returns that of a run which has not begun, for [Restore].
func (h HeadStart) State() State {
	return State{HeadStart: true, Particles: h.Particles, Guide: h.Guide}
}

// headStartHolds reports whether the first adaptive round shows the earlier fit's tuning to serve.
// A round is too short to tell an ESS or to reach the usual R-hat, so this asks only that the screen works and
// the halves of the chains roughly agree. If they do not, the warm-up goes on as any other does.
func (f *fitted) headStartHolds(review Review) bool {
	const mostRhat = 1.2
	t := &f.state.Tuning
	return f.state.HeadStart && t.Round == 1 && t.ScreenedShare != poorScreenedShare && review.Rhat < mostRhat
}
