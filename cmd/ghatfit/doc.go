// Command ghatfit fits a model of gambiense sleeping sickness to yearly screening and case counts, and shows
// the fits live. This package takes flags in and puts results out, and owns the process's signals.
//
// Read it in this order:
//   - main.go: the commands and the exit codes
//   - flags.go, values.go and villageflags.go: flags that commands share, and how values are read
//   - output.go, bar.go and progress.go: what is printed
//   - session.go: a process that runs fits, with the monitor or without
//   - each other file is one command, or a family of them; fit.go and project.go are typical
package main
