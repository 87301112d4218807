// Package testkit gives tests the reference values, and the statistics and the
// -long flag that they share. Only tests import it.
//
// It is all in testkit.go; testdata/README.md says how each value was made.
package testkit
