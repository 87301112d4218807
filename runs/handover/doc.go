// Package handover gives fits to other processes of this program: Slurm tasks, or one that outlives the
// terminal. Each runs [WorkCommand].
//
// Read it in this order:
//   - detach.go: the simple case
//   - submit.go: finding the fits that need work, and sending them as job arrays
//   - program.go: a path to the program that will last until the tasks start
package handover
