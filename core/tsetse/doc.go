// Package tsetse estimates the strength of vector control from trap catches, by
// maximum likelihood (Kaba 2023, S1.4).
//
// Read tsetse.go for the fit, and course.go for what follows from it.
package tsetse
