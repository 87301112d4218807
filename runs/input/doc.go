// Package input goes from a user's files to areas that are ready to fit, and writes down every assumption on
// the way.
//
// Read it in this order:
//   - request.go: what the user names; input.go: [Load], which takes the steps below in turn
//   - place.go: finding an area by the name that the user gives it
//   - blanks.go: what a blank count means; merge.go: sums of areas
//   - area.go: laying an area out for the model
//   - describe.go and warnings.go: saying how the file was understood
//   - create.go: the run directories that fits start from
package input
