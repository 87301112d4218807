// Package report lays results out as people take them away: tables as text, CSV and JSON, and one HTML page.
// Packages analysis and villages compute those results, and package figure says what each figure shows.
//
// Read it in this order:
//   - table.go: a table, and its three forms
//   - summary.go, outlook.go, calibration.go, data.go, village.go, kfe.go and tsetse.go: each command's result
//   - html.go and report.html: the page; section.go: its part about one fit; zones.go: about zones
//   - chainsimage.go and the like: each figure, drawn with the marks of svg.go
//
// deprecated.go keeps the names that have moved to other packages.
package report
