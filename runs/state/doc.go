// Package state is a stored fit as any process sees it: where it stands, who has it, which fit it is, and its
// draws. It runs no fit.
//
// Read it in this order:
//   - status.go: the states, and a fit in brief; wording.go: how they are put into words
//   - witness.go: working out a status from a directory and its owner's beacon
//   - folder.go, gather.go and overview.go: many fits at once; groups.go: by zone or province
//   - log.go: a fit's log; timeleft.go: the time left of a fit and of a folder; delete.go: deleting a fit
//   - task.go and requests.go: what can be asked of the process that has a fit
//   - run.go, result.go and manifests.go: a fit's inputs, draws and warnings
//   - key.go: which fit is which; coverage.go: the places that this rests on
package state
