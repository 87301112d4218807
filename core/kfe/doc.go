// Package kfe solves the Kolmogorov forward equations of Davis, Keeling and Rock:
// the whole distribution of the number infected in each village, with no simulation.
//
// Read kfe.go for the problem and its course through the years, grid.go for one village's states,
// evolve.go for its equations, stationary.go for where they start, and transmission.go for when infection last happens.
package kfe
