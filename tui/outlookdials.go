package tui

import (
	"fmt"
	"math"

	"ghatfit/core/outlook"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// levers are the positions of the dials. All at zero is the default strategy.
type levers struct{ screening, passive, control, delay, highRisk, stop, controlEnd int }

// The dials' values after their first position, which leaves things as they are.
var (
	coverages      = []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.6}
	factors        = []float64{0.5, 1.5, 2, 3, 5}
	reductions     = []float64{0, 0.4, 0.6, 0.8, 0.9, 0.95}
	highRiskShares = []float64{0.1, 0.25, 0.5, 0.75, 1}
)

// Those of these dials include the first position.
var (
	stopRules    = []int{0, settings.WHORule, 1, 2, 3, 5}
	controlSpans = []int{0, 1, 2, 3, 5, 10}
)

const longestDelay = 20

// turnable returns each dial's position and how many it has, in the order of [levers.dials].
func (l *levers) turnable() (positions []*int, counts []int) {
	return []*int{&l.screening, &l.passive, &l.control, &l.delay, &l.highRisk, &l.stop, &l.controlEnd},
		[]int{
			1 + len(coverages), 1 + len(factors), 1 + len(reductions), longestDelay,
			1 + len(highRiskShares), len(stopRules), len(controlSpans),
		}
}

func (l levers) isDefault() bool { return l == levers{delay: l.delay} }

func (l levers) values() settings.Levers {
	at := func(position int, values []float64) *float64 {
		if position == 0 {
			return nil
		}
		return &values[position-1]
	}
	return settings.Levers{
		Delay:         l.delay,
		Coverage:      at(l.screening, coverages),
		HighRisk:      at(l.highRisk, highRiskShares),
		StopAfter:     stopRules[l.stop],
		PassiveFactor: at(l.passive, factors),
		Reduction:     at(l.control, reductions),
		ControlYears:  controlSpans[l.controlEnd],
	}
}

// dials puts the levers in words, given the outlook of carrying on as before.
func (l levers) dials(usual outlook.Outlook) []dial {
	const unchanged = "as before"
	screening, passive, control := unchanged, unchanged, unchanged
	highRisk, stop, end := "none", "never", "never"
	values := l.values()
	if values.Coverage != nil {
		screening = text.Percent(*values.Coverage, 0) + " of people a year"
	} else if !math.IsNaN(usual.Coverage) {
		screening += ", " + text.Percent(usual.Coverage, 0) + " a year"
	}
	if values.PassiveFactor != nil {
		passive = text.Exact(*values.PassiveFactor) + " times the last year's"
	}
	switch {
	case values.Reduction == nil:
	case *values.Reduction == 0:
		control = "none"
	default:
		control = "targets twice a year, " + text.Percent(*values.Reduction, 0) + " fewer flies after a year"
	}
	if values.HighRisk != nil {
		highRisk = text.Percent(*values.HighRisk, 0) + " of them a year"
	}
	if values.StopAfter == settings.WHORule {
		stop = "by the WHO's rule"
	} else if values.StopAfter > 0 {
		stop = "after " + text.Count(values.StopAfter, "empty year")
	}
	if values.ControlYears > 0 {
		end = "after " + text.Count(values.ControlYears, "year")
	}
	return []dial{
		{"screening", screening}, {"passive detection", passive}, {"vector control", control},
		{"from", fmt.Sprint(usual.LastData + 1 + l.delay)},
		{"high-risk tested", highRisk}, {"screening stops", stop}, {"targets end", end},
	}
}

// drawLevers puts the dials at the foot of a pane, in two columns or else a page at a time. It returns the rest.
func (v *outlookView) drawLevers(p chart.Pane, usual outlook.Outlook) chart.Pane {
	const leftWidth, rightWidth = 76, 42
	dials, rows := v.levers.dials(usual), 4
	if p.H < 12 { // to leave the plots some height
		rows = 2
	}
	rest, below := p.Bottom(rows)
	if rows == 4 && p.W >= leftWidth+rightWidth {
		left, right := below.Left(leftWidth)
		drawDials(left.Padded(), v.dial, dials[:rows])
		drawDials(right.Padded(), v.dial-rows, dials[rows:])
		return rest
	}
	first := v.dial / rows * rows
	last := min(first+rows, len(dials))
	drawDials(below.Padded(), v.dial-first, dials[first:last])
	if last < len(dials) {
		below.TextBefore(below.W-1, rows-1, chart.Faint, fmt.Sprint("↓ ", len(dials)-last, " more"))
	}
	return rest
}
