// Package tui is the monitor: the screens on which fits are started, watched and explored.
// It only ever polls the fits, so that a stalled terminal cannot slow one.
//
// Each event goes round one loop. The app handles its message, briefs the view on show with
// what that view needs, and draws it. A view holds only its own cursors and what it was
// briefed with. It changes nothing else, but answers a key with a message that says what
// happened. Drawing changes nothing at all, and what a figure shows comes from package figure.
//
// Read in this order:
//
//	monitor.go      starting and ending
//	app.go          the root model and its loop
//	messages.go     all that can happen, and what the app does about it
//	brief.go        what each view is told
//	keys.go         the table that feeds the keys, the footer and the help
//	frame.go        what surrounds a view
//	poll.go         reading the fits
//	chainsview.go   a small view; each has a file, named likewise
//	compute.go      background work for the views that simulate
//
// To add a view, give it the four methods of view, list it in newApp, hand it what it needs in
// briefView, and add its keys and phrases to screens in screens_test.go. One that computes also has refresh.
package tui
