// Package analysis holds all that is computed from data or from a stored fit. It lays nothing out and draws
// nothing.
//
// Read it in this order:
//   - summary.go: a fit's posterior
//   - choose.go and strategy.go: which fits to project, and under what; project.go: projecting them
//   - total.go and overlap.go: counting each place once in a total; fitset.go, sums.go and counts.go: what it
//     adds and lacks; groups.go and subtotals.go: zones and provinces
//   - findings.go: what is read off a projection; reported.go: the data under it
//   - strategies.go and goal.go: strategies side by side, and the least that reaches a goal
//   - checks.go: surprises, influence and evidence; validate.go and update.go: held-out years, and a new one
//   - mapatlas.go: fits laid on a map; maplayer.go: one thing shown on it
//   - results.go: all that a report needs
//   - calibrate*.go and likelihood.go: the filter's noise, and its estimate at given parameters
//   - simulate.go: data from given parameters; traps.go: vector control from trap catches
package analysis
