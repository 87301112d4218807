// Package smc holds particle filters for any model that can simulate and weigh
// its particles, and the calibration of their particle counts.
//
// Read filter.go for the bootstrap filter. Then guided.go for the guided one, guide.go for
// what steers it, and lesson.go, learn.go and newton.go for how that is learnt.
// calibrate.go measures the noise of either, sources.go splits it by stage, and slowdown.go says what it
// costs a chain.
package smc
