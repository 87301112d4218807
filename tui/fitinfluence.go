package tui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/tui/chart"
)

// influencePage is the Fit view's page of what the data decide, and which priors the answer leans on.
type influencePage struct {
	computed[fitQuestion, analysis.Influence]
	cursor int
}

const influenceAbout = "Each bar is a posterior's 95% range, on a scale on which its prior's is the faint line. " +
	"The last columns give the most that one nudge to that prior changes PEoT, in points, and the year in which " +
	"that reaches 50%. A nudge moves a prior by half a standard deviation, or raises it to the power 2/3 or 3/2. " +
	"A star marks a change that is clear and matters."

func (g *influencePage) bindings(path string) []binding {
	n := 0
	if in := answerFor(&g.computed, path); in != nil {
		n = len(in.Parameters)
	}
	return []binding{vertical("parameter", "pick a parameter", &g.cursor, n)}
}

func (g *influencePage) draw(p chart.Pane, path string) {
	in := answerFor(&g.computed, path)
	if in == nil {
		waiting := whyNoAnswer(&g.computed, path, "Projecting, to see which priors the answer leans on…")
		p.Message(waiting.Ink, waiting.Text)
		return
	}
	const detailRows, boxRows = 3, 3
	findings := chart.Label{Text: strings.Join(in.Findings, " ")}
	if p.H >= 30 {
		findings.Text = strings.Join(in.Findings, "\n")
	}
	if !in.Converged {
		findings.Text = "Provisional. " + findings.Text
	}
	spare := max(p.H-len(in.Parameters)-boxRows-detailRows, p.H/5)
	top, rest := p.Top(min(len(p.Padded().Wrap(findings.Text)), spare))
	drawCut(top.Padded(), findings)
	list, detail := rest.Top(min(len(in.Parameters)+boxRows, rest.H-detailRows))
	cursor := within(g.cursor, len(in.Parameters))
	drawInfluences(list.Box("what the data decide"), in, cursor)
	drawNudges(detail.Padded(), in.Parameters[cursor])
}

var deciderInks = map[analysis.Decider]chart.Ink{
	analysis.ByData: chart.Green, analysis.ByBoth: chart.Cyan, analysis.ByPrior: chart.Blue,
	analysis.InConflict: chart.Red,
}

func drawInfluences(p chart.Pane, in *analysis.Influence, cursor int) {
	const nameWidth, deciderWidth, changeWidth, widestBar = 15, 9, 15, 61
	barWidth := min(p.W-nameWidth-deciderWidth-2*changeWidth-1, widestBar)
	if barWidth < 9 {
		barWidth = -1 // and no gap after it
	}
	decider := nameWidth + barWidth + 1
	peot, year := decider+deciderWidth+changeWidth-2, decider+deciderWidth+2*changeWidth-1 // where they end
	p.Sub(nameWidth, 0, barWidth, 1).Text(0, 0, chart.Faint, "━ posterior ─ prior")
	p.Text(decider, 0, chart.Faint, "rests on")
	p.TextBefore(peot, 0, chart.Faint, fmt.Sprint("PEoT ", in.By))
	p.TextBefore(year, 0, chart.Faint, "year")
	_, rows := p.Top(1)
	first := scroll(cursor, len(in.Parameters), rows.H)
	for y, one := range in.Parameters[first:min(first+rows.H, len(in.Parameters))] {
		drawItem(rows, y, one.Name, first+y == cursor)
		drawUpdate(rows.Sub(nameWidth, y, barWidth, 1), one)
		rows.Text(decider, y, deciderInks[one.DecidedBy], string(one.DecidedBy))
		drawLeaning(rows, peot, y, one.PEoT, report.PEoTChange)
		drawLeaning(rows, year, y, one.Year, report.YearChange)
	}
}

// drawUpdate draws a prior's 95% range and its posterior's, in standard deviations of the prior.
func drawUpdate(p chart.Pane, one analysis.ParameterInfluence) {
	const edge, half95 = 4, 1.96
	column := func(z float64) int { return within(int(math.Floor((z+edge)/(2*edge)*float64(p.W))), p.W) }
	span := func(middle, sd float64, r rune, ink chart.Ink) {
		from, to := column(middle-half95*sd), column(middle+half95*sd)
		p.Sub(from, 0, to-from+1, 1).Fill(r, ink)
	}
	shift, ink := float64(one.Shift), deciderInks[one.DecidedBy]
	span(0, 1, '─', chart.Faint)
	span(shift, float64(one.Width), '━', ink)
	mark := '●'
	if shift > edge {
		mark = '→'
	} else if shift < -edge {
		mark = '←'
	}
	p.Set(column(shift), 0, mark, ink)
}

func drawLeaning(p chart.Pane, end, y int, l analysis.Leaning, write func(analysis.Change) string) {
	ink := chart.Faint
	if l.Leans {
		ink = chart.Yellow
		p.Set(end, y, '*', ink)
	}
	p.TextBefore(end, y, ink, write(l.Largest()))
}

// drawNudges gives one parameter's intervals, and as many of its nudges' effects as there is room for.
func drawNudges(p chart.Pane, one analysis.ParameterInfluence) {
	x := p.Text(0, 0, chart.Faint, "prior      ")
	p.Text(x, 0, chart.Plain, report.ParameterInterval(one.Prior))
	p.Text(0, 1, chart.Faint, "posterior")
	p.Text(x, 1, chart.Plain, report.ParameterInterval(one.Posterior))
	order := make([]int, len(one.PEoT.Changes))
	for n := range order {
		order[n] = n
	}
	if largest := one.PEoT.Largest().Nudge; p.H < 2+len(order) {
		order = slices.DeleteFunc(order, func(n int) bool { return one.PEoT.Changes[n].Nudge != largest })
	}
	for row, n := range order {
		peot, year := one.PEoT.Changes[n], one.Year.Changes[n]
		words := fmt.Sprintf("PEoT %s points, year %s", report.PEoTChange(peot), report.YearChange(year))
		if !peot.Value.Known() {
			words = "only a refit can tell"
		}
		p.Text(0, 2+row, chart.Faint, "if "+peot.Nudge)
		p.Text(x, 2+row, chart.Plain, words)
	}
}
