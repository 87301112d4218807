// Package tsetse estimates the strength of vector control from trap catches, by
// maximum likelihood (Kaba 2023, S1.4).
//
// It is all in tsetse.go.
package tsetse
