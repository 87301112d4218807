// Package villages reads files of villages, and runs the experiments of core/village on them.
//
// Read it in this order:
//   - model.go: the parameters, from a preset or a fit
//   - file.go: the villages and their screenings, also as the forward equations take them
//   - census.go: their sizes; survey.go: the file in brief
//   - experiments.go: persistence, reinvasion and the wait for an importation
//   - detection.go: what empty screenings say; bysize.go: screenings against the model, by size
package villages
