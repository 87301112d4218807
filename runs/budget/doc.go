// Package budget shares a number of threads between long work, such as fits, and passing work, such as a
// projection. All of it runs in short slices, so nothing waits long for its turn.
//
// Start at [Threads.Work] for passing work, and at [Threads.Join] for long work. trickle.go is for work that
// nobody asked for, and stopwatch.go measures processor time.
package budget
