package report

import (
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// These stay only until the monitor and the page have moved to the new packages.

// Bases has moved.
//
// Deprecated: use [analysis.Projection.Bases].
func Bases(p *analysis.Projection, list func([]string) string) []string { return p.Bases(list) }

var span, amount = text.Interval, text.Amount
