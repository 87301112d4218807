// Package mcmc samples a posterior whose likelihood may be only an unbiased
// estimate. It holds the papers' adaptive sampler and a faster one, both in
// three phases, with state that can be saved and restored between iterations.
//
// Every random number is keyed by chain and iteration, and every decision is
// taken at an iteration count. So the draws do not depend on the number of
// threads, or on how a run is cut into calls of [Sampler.Advance].
//
// Read in this order:
//
//   - target.go and state.go: what is sampled, and all that a run keeps
//   - sampler.go: the main loop; step.go and worker.go share its proposals among threads
//   - method.go: what a sampler must provide; review.go and draws.go: when it stops, and what it gives
//   - paper.go: the papers' sampler
//   - fitted.go: the default one, phase by phase. It works in scores.go's coordinates. Its
//     transient is in teams.go and peaks.go, and its proposals in screen.go, walker.go and moves.go
//   - transport.go, mixture.go and correction.go: what it learns, by transportfit.go and regression.go
//   - guide.go and pilot.go: tuning the filter
//   - events.go: what a run tells its listener; remaining.go: how much of it is left
package mcmc
