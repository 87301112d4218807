// Package analysis holds all that is computed from data or from a stored fit. It lays nothing out and draws
// nothing.
//
// Read it in this order:
//   - summary.go: a fit's posterior
//   - choose.go and strategy.go: which fits to project, and under what; project.go: projecting them
//   - total.go and overlap.go: counting each place once in a total; fitset.go, sums.go and counts.go: what it
//     adds and lacks; groups.go and subtotals.go: zones and provinces
//   - findings.go: what is read off a projection; reported.go: the data under it
//   - results.go: all that a report needs
//   - calibrate*.go and likelihood.go: the filter's noise, and its estimate at given parameters
//   - simulate.go: data from given parameters; traps.go: vector control from trap catches
package analysis
