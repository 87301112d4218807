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
//	keys.go         the table that feeds the keys, the footer and the help; typed.go and mouse.go: what arrives
//	frame.go        what surrounds a view
//	poll.go         reading the fits; news.go: when to ring
//	villagesview.go a small view. Each has a file named likewise, and may have more for its drawing
//	compute.go      background work for the views that simulate
//	runsview.go     the list; preview.go: the fit under it; absence.go: a fit with no snapshot
//	chainsview.go   then trace.go, lanes.go, ranks.go and glance.go: the traces
//	newfitview.go   the form; newfitfields.go: its table of fields; starting.go: from the form to fits
//	actions.go      what keys do to fits; tuning.go, export.go, delete.go and suspend.go likewise
//
// To add a view, give it the four methods of view, list it in newApp, hand it what it needs in
// briefView, and add its screens to those of screens_test.go. One that computes also has refresh.
package tui
