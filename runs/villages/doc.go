// Package villages reads files of villages, and runs the experiments of core/village on them.
//
// Read it in this order:
//   - model.go: the parameters, from a preset or a fit
//   - file.go: the villages and their screenings, also as the forward equations take them
//   - experiments.go: persistence, reinvasion and the wait for an importation
//   - detection.go: what empty screenings say
package villages
