// Package input goes from a user's files to areas that are ready to fit, and writes down every assumption on
// the way.
//
// Read it in this order:
//   - request.go: what the user names; input.go: [Load], which takes the steps below in turn
//   - records.go: located records in place of a data file
//   - place.go: finding an area by the name that the user gives it
//   - blanks.go: what a blank count means; merge.go: sums of areas
//   - area.go: laying an area out for the model
//   - zones.go: a zone beside its areas; leftout.go: what a total lacks; propose.go, proposal.go and
//     neighbours.go: merges for areas with too little data
//   - describe.go and warnings.go: saying how the file was understood
//   - create.go: the run directories that fits start from; mapstore.go: the map that their folder keeps
//   - heldout.go: setting later years aside; earlier.go and warm.go: starting from earlier fits
package input
