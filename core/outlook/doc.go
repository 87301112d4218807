// Package outlook continues fitted models into the future, and says when
// transmission ends.
//
// Read project.go for one path's course, strategy.go and cessation.go for what is done to it,
// and paths.go and returns.go for the summaries over many.
package outlook
