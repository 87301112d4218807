package tui

import "ghatfit/tui/chart"

// preview is the selected fit, as the Runs view shows it under the list.
type preview struct {
	fit         shownFit
	calibration calibration
}

// leastPreviewHeight is that of the phases and a trace that can be read.
const leastPreviewHeight = 7

// draw shows what there is room for, in this order: the phases and the trace, the particle
// counts, the log, R-hat and ESS, and all the parameters.
func (v preview) draw(p chart.Pane) {
	s := v.fit.snapshot
	if s == nil {
		v.fit.drawAbsence(p)
		return
	}
	top, rest := p.Top(1)
	v.drawHeading(top)
	main, side := rest.Right(previewSideWidth(p.W))
	switch {
	case main.H >= 38:
		trace, lower := main.Top(main.H / 3)
		all, diagnostics := lower.Bottom(diagnosticsHeight(main))
		drawGlance(trace, s, 0)
		drawGlance(all, s, 1)
		drawDiagnostics(diagnostics, s)
	case main.H >= 18:
		trace, diagnostics := main.Bottom(diagnosticsHeight(main))
		drawGlance(trace, s, 0)
		drawDiagnostics(diagnostics, s)
	default:
		drawGlance(main, s, 0)
	}
	if side.W > 0 {
		v.drawSide(side)
	}
}

// diagnosticsHeight leaves room for two plots side by side or, in a narrow pane, for two lines.
func diagnosticsHeight(p chart.Pane) int {
	if p.W < 64 {
		return 4
	}
	return min(max(p.H/3, 7), 10)
}

func previewSideWidth(width int) int {
	if width < 76 {
		return 0
	}
	return min(max(width*3/8, 33), 64)
}

func (v preview) drawHeading(p chart.Pane) {
	x := 0
	if name := v.fit.status.Label(); p.Width(name) <= p.W-90 { // or else the cursor must say which fit it is
		x = p.Text(1, 0, chart.Bold, name) + 1
	}
	_, phases := p.Left(x)
	drawPhases(phases, v.fit.snapshot)
}

func (v preview) drawSide(p chart.Pane) {
	const leastBoxHeight, mostBoxHeight = 6, 12
	particles := v.fit.snapshot.Status.Particles
	switch {
	case v.fit.status.Filter == "": // a deterministic fit has no particles
		drawLatestOfLog(p, v.fit)
	case p.H < 2*leastBoxHeight:
		drawCountsInBrief(p, v.calibration, particles)
	default:
		boxes, log := p.Top(min(max(len(v.calibration.rows)+4, leastBoxHeight), p.H/2, mostBoxHeight))
		drawCountsInBrief(boxes, v.calibration, particles)
		drawLatestOfLog(log, v.fit)
	}
}
