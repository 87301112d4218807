// Package runs is the life of a fit: it starts fits, runs them in the background within a budget of threads,
// and publishes the snapshots that a monitor shows.
//
// Package input reads what the user gives, package state says where a stored fit stands, and package analysis
// computes from its draws.
//
// Read it in this order:
//   - queue.go: starting, queueing and closing; mark.go shows other processes what waits here
//   - job.go: one fit's run, in short slices between which it saves, publishes and may stop
//   - fit.go: the sampler and its target, in memory; refit.go starts one from another's draws, and again.go
//     from its inputs
//   - snapshot.go, trace.go, window.go and advice.go: what a monitor is shown
//   - logbook.go and logwording.go: a fit's log; size.go, forecast.go and company.go: its time left
//   - pace.go: how often all that is written to the fit's directory
//
// deprecated.go keeps the names that have moved to other packages.
package runs
