package tui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// evidencePage is the Fit view's page that weighs fits of the same rows against each other.
type evidencePage struct {
	computed[fitQuestion, analysis.Comparison]
	fits   []state.Status
	cursor int
}

const (
	evidenceAbout = "The evidence is the probability of the data under a fit's model and priors. " +
		"The weights are the fits' probabilities, if they were equally likely beforehand. " +
		"A difference in log evidence of under 1 says next to nothing, and one of over 3 is strong."
	evidenceHint = "Mark fits of the same rows in Runs, with space, to weigh them here once they have stopped running."
)

// among picks the fits to weigh: the marked ones, or else those of the current one's area.
// It takes too long to follow a fit that is running.
func (g *evidencePage) among(l listing) {
	current, _ := l.statusOf(l.current)
	g.fits = slices.DeleteFunc(slices.Clone(l.statuses), func(s state.Status) bool {
		alike := s.Area == current.Area && s.HeldOutAfter == current.HeldOutAfter
		chosen := l.marked[s.Path] || (len(l.marked) == 0 && alike)
		return !chosen || !s.HasDraws() || s.State == state.Running
	})
}

func (g *evidencePage) refresh(w worker) tea.Cmd {
	if len(g.fits) == 0 {
		return nil
	}
	paths := state.Paths(g.fits)
	question := fitQuestion{joinPaths(g.fits), stageOf(g.fits)}
	return g.want(w.ctx, question, func(ctx context.Context) (*analysis.Comparison, error) {
		return analysis.Compare(ctx, w.threads, paths, analysis.DefaultProposals, nil)
	})
}

func (g *evidencePage) shown() *analysis.Comparison { return answerFor(&g.computed, joinPaths(g.fits)) }

func (g *evidencePage) bindings() []binding {
	return []binding{vertical("fit", "pick a fit, to see what sets it apart", &g.cursor, len(g.fits))}
}

func (g *evidencePage) draw(p chart.Pane) {
	c := g.shown()
	if len(g.fits) == 0 {
		p.Padded().Message(chart.Faint, "There is no fit to weigh yet.\n"+evidenceHint)
		return
	}
	if c == nil {
		working := "Weighing " + text.Count(len(g.fits), "fit") + ", which takes some seconds for each…"
		waiting := whyNoAnswer(&g.computed, joinPaths(g.fits), working)
		p.Padded().Message(waiting.Ink, waiting.Text+"\n\n"+evidenceHint)
		return
	}
	verdict := chart.Label{Text: c.Verdict}
	if len(c.Warnings) > 0 {
		verdict.Text = "Provisional. " + verdict.Text
	}
	if len(c.Fits) == 1 {
		verdict.Text += " " + evidenceHint
	}
	const boxRows = 3
	top, rest := p.Top(min(len(p.Padded().Wrap(verdict.Text)), 3))
	drawCut(top.Padded(), verdict)
	list, detail := rest.Top(min(len(c.Fits)+boxRows, rest.H-boxRows))
	cursor := within(g.cursor, len(c.Fits))
	drawEvidence(list.Box("evidence"), c.Fits, cursor)
	differs := chart.Label{Text: strings.Join(c.Fits[cursor].Differs, "\n")}
	if differs.Text == "" {
		differs = chart.Label{Text: "Nothing in its model or priors.", Ink: chart.Faint}
	}
	if len(c.Fits) > 1 {
		detail, _ = detail.Top(len(detail.Padded().Padded().Wrap(differs.Text)) + 2)
		drawCut(detail.Box("what sets this fit apart").Padded(), differs)
	}
}

func drawEvidence(p chart.Pane, fits []analysis.FitEvidence, cursor int) {
	nameWidth := 0
	for _, f := range fits {
		nameWidth = max(nameWidth, min(p.Width(f.Label)+2, p.W/3))
	}
	evidenceEnd := nameWidth + len(" -1234.56 ± 0.12")
	weightEnd := evidenceEnd + len("  >99.9%")
	p.TextBefore(evidenceEnd, 0, chart.Faint, "log evidence")
	p.TextBefore(weightEnd, 0, chart.Faint, "weight")
	_, rows := p.Top(1)
	first := scroll(cursor, len(fits), rows.H)
	for y, f := range fits[first:min(first+rows.H, len(fits))] {
		drawItem(rows.Sub(0, 0, nameWidth, rows.H), y, f.Label, first+y == cursor)
		rows.TextBefore(evidenceEnd, y, chart.Plain, fmt.Sprintf("%.2f ± %.2f", f.LogEvidence, f.Error))
		rows.TextBefore(weightEnd, y, chart.Plain, text.Percent(f.Weight, 1))
		rows.Sub(weightEnd+2, y, min(p.W-weightEnd-3, 50), 1).ThinBar(f.Weight, chart.Cyan)
	}
}
