// Package example bundles simulated data to try ghatfit on. The papers' own data are not included.
//
// example.go is all of it; the files beside it are the data.
package example
