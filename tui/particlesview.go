package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// particlesView calibrates the particle count, and refits with a chosen one.
type particlesView struct {
	worker
	fit   shownFit
	shown calibration

	counts  []int
	compare bool // calibrate the other filter too
	cursor  int
	byFit   map[string]*calibrating
}

// calibrating is a fit's calibration: stored, or filling in from a background goroutine.
type calibrating struct {
	latest atomic.Pointer[analysis.Calibration]
	cancel context.CancelFunc // nil unless it is running
}

// calibration is one as it stood at some moment.
type calibration struct {
	*analysis.Calibration
	rows    figure.Counts
	trials  bool // these are only the short trials that the sampler made
	running bool
}

// The view's own messages.
type (
	calibrationRead  struct{}
	calibrationEnded struct {
		of  *calibrating
		err error
	}
)

func newParticlesView(w worker) *particlesView {
	return &particlesView{worker: w, counts: analysis.DefaultCounts, byFit: map[string]*calibrating{}}
}

func (*particlesView) title() string { return "Particles" }

func (*particlesView) about() string {
	return "The filter runs five times at each of 200 posterior draws. A box shows the 50% and 95% of the negative " +
		"log posterior, which mixes the posterior's width with the filter's noise. " +
		"The smallest count with noise at most 1.2 and under 1% failed runs is recommended."
}

// calibrationOf returns a fit's calibration, or else its sampler's trials.
func (v *particlesView) calibrationOf(fit shownFit) calibration {
	var c calibration
	if job := v.byFit[fit.path]; job != nil {
		c.Calibration = job.latest.Load()
		c.running = job.cancel != nil
	}
	c.trials = c.Calibration == nil
	switch {
	case c.trials && fit.snapshot != nil:
		c.Calibration = analysis.Trials(fit.snapshot.Pilots, fit.snapshot.Config)
	case c.trials:
		c.Calibration = &analysis.Calibration{}
	}
	c.rows = figure.NewCounts(c.Calibration)
	return c
}

func (v *particlesView) show(fit shownFit) {
	v.fit = fit
	v.shown = v.calibrationOf(fit)
	if len(v.shown.rows) > 0 {
		v.cursor = within(v.cursor, len(v.shown.rows))
	}
}

// refresh reads the calibration that is stored with a fit, when that is first shown.
func (v *particlesView) refresh() tea.Cmd {
	path := v.fit.path
	if v.byFit[path] != nil || path == "" {
		return nil
	}
	job := &calibrating{}
	v.byFit[path] = job
	return func() tea.Msg {
		job.latest.Store(analysis.ReadCalibration(path))
		return calibrationRead{}
	}
}

// receive takes one of the view's own messages, and moves to the count that is recommended for the current fit.
func (v *particlesView) receive(msg tea.Msg, current shownFit) outcome {
	if ended, is := msg.(calibrationEnded); is {
		ended.of.cancel = nil
		if errors.Is(ended.err, context.Canceled) {
			return outcome{}
		}
		if ended.err != nil {
			return outcome{message: failed{ended.err}}
		}
	}
	c := v.calibrationOf(current)
	recommended := func(r figure.Count) bool { return r.Recommended && r.Filter == c.Filter }
	if at := slices.IndexFunc(c.rows, recommended); at >= 0 {
		v.cursor = at
	}
	return outcome{}
}

func (v *particlesView) bindings() []binding {
	return []binding{
		vertical("count", "pick a particle count", &v.cursor, len(v.shown.rows)),
		bind("enter", "refit", "start a new fit with that count and filter, warm from this one", v.refit),
		run("f", "other filter", "calibrate with the other filter beside the fit's own, or without", v.toggleOther),
		bind("e", "edit counts", "change the counts, and calibrate", v.askCounts),
	}
}

func (v *particlesView) refit() outcome {
	if len(v.shown.rows) == 0 {
		return outcome{work: v.calibrate()}
	}
	row := v.shown.rows[v.cursor]
	return outcome{message: refitChosen{row.Filter, row.Particles}}
}

func (v *particlesView) toggleOther() tea.Cmd {
	v.compare = v.shown.Other == nil
	return v.calibrate()
}

func (v *particlesView) listCounts() string { return strings.Trim(fmt.Sprint(v.counts), "[]") }

func (v *particlesView) askCounts() outcome {
	return ask("Particle counts", v.listCounts(), func(value string) (tea.Msg, error) {
		counts, err := settings.ParseCounts(value)
		return countsEntered{counts}, err
	})
}

func (v *particlesView) calibrateWith(counts []int) tea.Cmd {
	v.counts = counts
	return v.calibrate()
}

// calibrate starts afresh on the fit that is shown.
func (v *particlesView) calibrate() tea.Cmd {
	path, counts, compare := v.fit.path, v.counts, v.compare
	if path == "" {
		return nil
	}
	if before := v.byFit[path]; before != nil && before.cancel != nil {
		before.cancel()
	}
	ctx, cancel := context.WithCancel(v.ctx)
	job := &calibrating{cancel: cancel}
	v.byFit[path] = job
	return func() tea.Msg {
		defer cancel()
		run, err := state.Open(path)
		if err != nil {
			return calibrationEnded{job, err}
		}
		plan, err := analysis.PlanCalibration(run, analysis.DefaultCalibrationDraws)
		if err != nil {
			return calibrationEnded{job, err}
		}
		plan.Compare = compare
		_, err = analysis.Calibrate(ctx, v.threads, plan, counts, job.latest.Store)
		return calibrationEnded{job, err}
	}
}

func (v *particlesView) draw(p chart.Pane) {
	if v.fit.snapshot == nil {
		v.fit.drawAbsence(p)
		return
	}
	top, rest := p.Top(1)
	drawRecommendation(top.Padded(), v.shown)
	inside := rest.Box("negative log posterior, by particle count")
	if len(v.shown.rows) == 0 {
		inside.Message(chart.Faint, "Press c to run the filter with "+v.listCounts()+" particles.")
		return
	}
	drawCounts(inside, v.shown, v.cursor)
}

func drawRecommendation(p chart.Pane, c calibration) {
	switch {
	case c.running:
		const draws = analysis.DefaultCalibrationDraws
		x := p.Text(0, 0, chart.Cyan, fmt.Sprintf("calibrating: %3d of %d draws", c.Done, draws))
		p.Sub(x+2, 0, min(p.W-x-2, 30), 1).Bar(float64(c.Done)/draws, chart.Cyan)
	case c.trials && len(c.rows) > 0:
		p.Text(0, 0, chart.Plain, "These are the sampler's own short trials. Press c for a full calibration.")
	case c.trials:
	case c.Recommended() == 0:
		p.Text(0, 0, chart.Yellow, "None of these counts is enough. Press e to try more particles.")
	default:
		x := p.Text(0, 0, chart.Green, "Recommended: "+text.Count(c.Recommended(), "particle"))
		basis := "of the chains' latest states"
		if c.Posterior {
			basis = "posterior draws"
		}
		p.Text(x, 0, chart.Faint, fmt.Sprintf(", from %d %s", c.Draws, basis))
	}
}
