package tui

import (
	"fmt"
	"math"
	"strconv"

	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// drawDiagnostics shows R-hat and ESS on their way to their goals: as two plots if there is room,
// and otherwise as a line each, for which four rows are enough.
func drawDiagnostics(p chart.Pane, s *runs.Snapshot) {
	const leastWidth, leastHeight = 32, 7 // of a plot
	rhat, ess := figure.Rhat(s), figure.ESS(s)
	if ess.Phase != mcmc.Sampling { // the goal is not the warm-up's, and would flatten its curve
		ess.Y = scale.Of(ess.Reviews.Y...).With(0)
	}
	switch {
	case p.W >= 2*leastWidth && p.H >= leastHeight:
		drawDiagnostic(p.Cell(0, 2, 1), rhat, rhatGoal(rhat))
		drawDiagnostic(p.Cell(1, 2, 1), ess, essGoal(ess))
	case p.W >= leastWidth && p.H >= 2*leastHeight:
		drawDiagnostic(p.Cell(0, 1, 2), rhat, rhatGoal(rhat))
		drawDiagnostic(p.Cell(1, 1, 2), ess, essGoal(ess))
	default:
		inside := p.Box("worst parameter")
		drawDiagnosticLine(inside.Sub(0, 0, inside.W, 1), rhat, rhatGoal(rhat))
		drawDiagnosticLine(inside.Sub(0, 1, inside.W, 1), ess, essGoal(ess))
	}
}

// rhatGoal and essGoal state the latest value beside its goal, in words that are true whether or not it is met.
func rhatGoal(d figure.Diagnostic) string {
	return fmt.Sprintf("R-hat %5s, goal %s", rhatText(d.Latest()), strconv.FormatFloat(d.Limit, 'g', 5, 64))
}

func essGoal(d figure.Diagnostic) string {
	goal := text.Grouped(int(d.Limit))
	reached := "n/a"
	if ess := d.Latest(); text.Number(ess).Known() {
		if ess < d.Limit {
			ess = min(ess, d.Limit-1) // never rounded up to the goal
		}
		reached = text.Grouped(int(math.Round(ess)))
	}
	switch {
	case d.Phase != mcmc.Sampling:
		return fmt.Sprintf("ESS %*s in warm-up", len(goal), reached)
	case d.Latest() >= d.Limit:
		return fmt.Sprintf("ESS %s, goal %s", reached, goal)
	}
	return fmt.Sprintf("ESS %*s of %s", len(goal), reached, goal)
}

// rhatText writes an R-hat in five characters or fewer.
func rhatText(rhat float64) string {
	if rhat >= 9.9995 {
		return ">9.99"
	}
	return text.Fixed(rhat, 3)
}

func rhatOf(s *runs.Snapshot, p runs.ParameterView) string {
	return rhatText(s.Config.JudgedRhat(p.Summary))
}

func drawDiagnostic(p chart.Pane, d figure.Diagnostic, title string) {
	inside := p.Box(title)
	if len(d.Reviews.X) == 0 {
		inside.Message(chart.Faint, "known after the first review")
		return
	}
	plot := chart.NewPlot(inside, chart.Axes{X: d.X, Y: d.Y, WholeX: true, BareX: len(d.Reviews.X) < 2, Gutter: 5})
	plot.Draw(plot.Series(phaseInks[d.Phase]).Line(d.Reviews.X, d.Reviews.Y))
	if len(d.Reviews.X) == 1 { // too few for a line
		plot.Mark(d.Reviews.X[0], d.Latest(), '●', phaseInks[d.Phase])
	}
	if d.Limit <= d.Y.Hi {
		plot.Threshold(d.Limit, chart.Yellow)
	}
}

// drawDiagnosticLine follows the words with a bar for each of the latest reviews.
func drawDiagnosticLine(row chart.Pane, d figure.Diagnostic, words string) {
	const wordsWidth = 25
	row.Text(1, 0, chart.Plain, words)
	_, room := row.Left(max(wordsWidth, row.Width(words)+2))
	latest := d.Reviews.Y[max(len(d.Reviews.Y)-room.W, 0):]
	y := d.Y.Usable()
	margin := (y.Hi - y.Lo) / 6 // the least value still has a bar, and the greatest stops short of the line above
	y = y.With(y.Lo-margin, y.Hi+margin)
	chart.NewLane(room.Sub(0, 0, len(latest), 1), d.X, y).Histogram(latest, phaseInks[d.Phase])
}
