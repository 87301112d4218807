// Package subset finds which of some vectors of counts add up to another.
//
// It is all in subset.go.
package subset
