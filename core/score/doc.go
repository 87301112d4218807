// Package score judges forecasts of counts against what was then observed.
//
// Read forecast.go for a forecast and its scores, and naive.go for the yardstick that a model should beat.
package score
