package tui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
)

// particlesView says how many particles a fit needs and what each count gains, and refits with a chosen one.
type particlesView struct {
	*calibrations
	fit   shownFit
	shown calibration

	counts    []int // those entered for this fit, or nil
	hideOther bool
	cursor    int
	picked    refitChosen // the row that the user moved to, if any
}

// calibration is one as it stood at some moment.
type calibration struct {
	*analysis.Calibration
	rows   figure.Counts
	trials bool // these are only the short trials that the sampler made
	// exact says that the fit is deterministic, so that the rows are what a stochastic one would need.
	exact bool

	// What is being measured, if anything.
	measuring   hat.FilterKind
	done, draws int
	asked       bool
	// waiting says why there is nothing more to show.
	waiting string
	problem string // why one that nobody asked for failed
}

func newParticlesView(w worker) *particlesView {
	return &particlesView{calibrations: newCalibrations(w)}
}

func (*particlesView) title() string { return "Particles" }

func (*particlesView) about() string {
	return "The filter runs five times at each of some posterior draws. A box shows the 50% and 95% of the negative " +
		"log posterior, which mixes the posterior's width with the filter's noise. Bars on the noise reach two " +
		"standard errors. The fewest particles with noise at most 1.2 and under 1% failed runs are recommended. " +
		"Draws per second are rough, and for one processor. ● marks the fit's own count."
}

// calibrationOf returns a fit's calibration, or else its sampler's trials.
func (v *particlesView) calibrationOf(fit shownFit) calibration {
	c := calibration{exact: fit.status.Model == string(hat.Deterministic)}
	known := v.byFit[fit.path]
	if known != nil {
		c.Calibration = known.latest.Load()
	}
	c.trials = c.Calibration == nil
	switch {
	case c.trials && fit.snapshot != nil:
		c.Calibration = analysis.Trials(fit.snapshot.Pilots, fit.snapshot.Config)
	case c.trials:
		c.Calibration = &analysis.Calibration{}
	case v.hideOther:
		c.Calibration = c.Beside(nil)
	}
	c.rows = figure.NewCounts(c.Calibration)
	c.waiting = awaited(fit)
	if known == nil {
		return c
	}
	c.problem = known.problem
	if c.problem != "" {
		c.waiting = "could not be measured"
	}
	if job := known.job; job != nil {
		c.measuring, c.done, c.draws, c.asked = c.Filter, int(job.done.Load()), job.draws(), job.asked
		if job.other {
			c.measuring = c.Filter.Other()
		}
	}
	return c
}

// awaited says what must happen before a fit has trials to show.
func awaited(fit shownFit) string {
	switch {
	case fitStageOf(fit) > analysis.NoStates:
		return "measuring the filter…"
	case fit.status.State == state.Running:
		return "trials begin when the transient ends"
	case fit.status.State == state.Queued:
		return "trials begin once the fit has run a while"
	}
	return "no trials: the fit is not past its transient"
}

func (v *particlesView) show(fit shownFit) {
	if fit.path != v.fit.path {
		v.picked, v.counts = refitChosen{}, nil
	}
	v.fit = fit
	v.shown = v.calibrationOf(fit)
	v.cursor = slices.IndexFunc(v.shown.rows, func(r figure.Count) bool { return choiceOf(r) == v.picked })
	if v.cursor < 0 {
		v.cursor = v.shown.rows.Suggested(v.shown.Filter)
	}
}

func choiceOf(row figure.Count) refitChosen { return refitChosen{row.Filter, row.Particles} }

func (v *particlesView) refresh() tea.Cmd { return v.read(v.fit.path) }

// table returns what the view shows, or nil.
func (v *particlesView) table() *report.Table {
	if len(v.shown.rows) == 0 {
		return nil
	}
	return report.NewCalibration(v.shown.Calibration).Table()
}

func (v *particlesView) bindings() []binding {
	return []binding{
		vertical("count", "pick a particle count", &v.cursor, len(v.shown.rows)).then(v.pick),
		bind("enter", "refit", "start a new fit with that count and filter, warm from this one", v.refit),
		run("f", "other filter", "hide the other filter, or show it and measure it now", v.toggleOther),
		bind("e", "edit counts", "change the counts, and calibrate", v.askCounts),
	}
}

// pick keeps the cursor on its count while rows come and go.
func (v *particlesView) pick() outcome {
	if len(v.shown.rows) > 0 {
		v.picked = choiceOf(v.shown.rows[v.cursor])
	}
	return outcome{}
}

func (v *particlesView) refit() outcome {
	if len(v.shown.rows) == 0 {
		return outcome{work: v.calibrate()}
	}
	return outcome{message: choiceOf(v.shown.rows[v.cursor])}
}

func (v *particlesView) toggleOther() tea.Cmd {
	c := v.byFit[v.fit.path]
	v.hideOther = v.shown.Other != nil
	switch {
	case v.hideOther && c.job != nil && c.job.other:
		v.stop(c.job)
	case v.hideOther || c == nil:
	case v.shown.trials || v.shown.Done < v.shown.Draws:
		return func() tea.Msg { return noted{"the other filter comes after the fit's own; c hurries that"} }
	case !complete(c.latest.Load().Other):
		return v.ask(v.fit.path, v.counts, true)
	}
	return nil
}

func complete(c *analysis.Calibration) bool { return c != nil && c.Done == c.Draws }

func (v *particlesView) askCounts() outcome {
	var listed []string
	for _, row := range v.shown.rows.Of(v.shown.Filter) {
		listed = append(listed, strconv.Itoa(row.Particles))
	}
	return ask("Particle counts", strings.Join(listed, " "), func(value string) (tea.Msg, error) {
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
	if v.fit.path == "" {
		return nil
	}
	v.picked = refitChosen{}
	return v.ask(v.fit.path, v.counts, false)
}

// basis says what a calibration rests on, or how far it has got.
func (c calibration) basis() string {
	switch {
	case c.measuring != "" && c.done > 0 && c.measuring != c.Filter:
		return fmt.Sprintf("measuring %s: %d of %d draws", c.measuring, c.done, c.draws)
	case c.measuring != "" && (c.asked || c.done > 0):
		return fmt.Sprintf("measuring: %d of %d draws", c.done, c.draws)
	case c.trials:
		return "the sampler's trials"
	case c.Posterior:
		return fmt.Sprintf("%d posterior draws", c.Done)
	}
	return fmt.Sprintf("%d of the chains' states", c.Done)
}
