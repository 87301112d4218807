// Package parallel spreads work over goroutines without losing their panics.
//
// It is the one function [For].
package parallel
