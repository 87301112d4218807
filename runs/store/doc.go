// Package store is the run directory: the only channel between processes, and the only copy of a fit. docs/run-
// directory.md describes the format.
//
// Read it in this order:
//   - dir.go: the files, and how each is replaced whole
//   - manifest.go, place.go and version.go: what a directory holds; batch.go: making directories
//   - record.go and checkpoint.go: the chains, and the checkpoint that says how much of them counts
//   - beacon.go: a process shows by a beacon that it lives, and a witness judges it; lease.go: one writer at a
//     time
//   - delete.go: removing a directory
package store
