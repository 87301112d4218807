package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/core/smc"
	"ghatfit/runs"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// particlesView calibrates the particle count, and refits with a chosen one.
type particlesView struct {
	counts  []int
	compare bool // calibrate the other filter too
	cursor  int
	byFit   map[string]*calibrating
}

// calibrating is a fit's calibration: stored, or filling in from a background goroutine.
type calibrating struct {
	latest atomic.Pointer[runs.Calibration]
	cancel context.CancelFunc // nil unless it is running
}

func newParticlesView() *particlesView {
	return &particlesView{counts: runs.DefaultCounts, byFit: map[string]*calibrating{}}
}

func (*particlesView) title() string { return "Particles" }

func (*particlesView) about() string {
	return "The filter runs five times at each of 200 posterior draws. A box shows the 50% and 95% of the negative log posterior, which mixes " +
		"the posterior's width with the filter's noise. The smallest count with noise at most 1.2 and under 1% failed runs is recommended."
}

// shown returns the current fit's calibration, or else the short trials that its sampler made.
func (v *particlesView) shown(a *app) (c *runs.Calibration, trials bool) {
	if state := v.byFit[a.current]; state != nil && state.latest.Load() != nil {
		return state.latest.Load(), false
	}
	if s := a.fits[a.current]; s != nil {
		return s.Trials(), true
	}
	return &runs.Calibration{}, true
}

// countRow is how one filter does with one count.
type countRow struct {
	smc.Box
	of   *runs.Calibration
	cost string
}

// countRows lists the counts, each followed by the other filter's if that was measured.
func countRows(c *runs.Calibration) []countRow {
	var rows []countRow
	for i := range c.Boxes {
		for one := c; one != nil; one = one.Other {
			row := countRow{Box: one.Boxes[i], of: one}
			if one.Seconds != nil {
				row.cost = text.Fixed(1000*one.Seconds[i], 2)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func (v *particlesView) refresh(a *app) tea.Cmd {
	path := a.current
	if v.byFit[path] != nil || path == "" {
		return nil
	}
	state := &calibrating{}
	v.byFit[path] = state
	return background(func() (change, error) {
		state.latest.CompareAndSwap(nil, runs.ReadCalibration(path))
		return func(a *app) tea.Cmd { v.pickRecommended(a); return nil }, nil
	})
}

func (v *particlesView) pickRecommended(a *app) {
	c, _ := v.shown(a)
	if at := slices.IndexFunc(countRows(c), func(r countRow) bool { return r.Particles == c.Recommended() }); at >= 0 {
		v.cursor = at
	}
}

func (v *particlesView) bindings(a *app) []binding {
	c, _ := v.shown(a)
	rows := countRows(c)
	return []binding{
		vertical("count", "pick a particle count", &v.cursor, len(rows)),
		run("enter", "refit", "start a new fit with that count and filter, warm from this one", func() tea.Cmd {
			if len(rows) == 0 {
				return v.calibrate(a)
			}
			row := rows[within(v.cursor, len(rows))]
			return a.refit(row.of.Filter, row.Particles)
		}),
		run("f", "other filter", "calibrate with the other filter beside the fit's own, or without", func() tea.Cmd {
			v.compare = c.Other == nil
			return v.calibrate(a)
		}),
		on("e", "edit counts", "change the counts, and calibrate", func() {
			a.ask("Particle counts", strings.Trim(fmt.Sprint(v.counts), "[]"), func(value string) (tea.Cmd, error) {
				counts, err := settings.ParseCounts(value)
				if err != nil {
					return nil, err
				}
				v.counts = counts
				return v.calibrate(a), nil
			})
		}),
	}
}

func (v *particlesView) calibrate(a *app) tea.Cmd {
	path, counts, compare := a.current, v.counts, v.compare
	if path == "" {
		return nil
	}
	if before := v.byFit[path]; before != nil && before.cancel != nil {
		before.cancel()
	}
	ctx, cancel := context.WithCancel(a.ctx)
	state := &calibrating{cancel: cancel}
	v.byFit[path] = state
	return func() tea.Msg {
		defer cancel()
		err := func() error {
			run, err := runs.Open(path)
			if err != nil {
				return err
			}
			plan, err := run.PlanCalibration(runs.DefaultCalibrationDraws)
			if err != nil {
				return err
			}
			plan.Compare = compare
			_, err = a.queue.Calibrate(ctx, plan, counts, state.latest.Store)
			return err
		}()
		return change(func(a *app) tea.Cmd {
			if state.cancel = nil; err == nil {
				v.pickRecommended(a)
			} else if !errors.Is(err, context.Canceled) {
				a.notice = chart.Label{Text: err.Error(), Ink: chart.Red}
			}
			return nil
		})
	}
}

// refit starts a warm fit, and shows it with the old one overlaid.
func (a *app) refit(filter hat.FilterKind, particles int) tea.Cmd {
	old := a.current
	return background(func() (change, error) {
		run, err := runs.Open(old)
		if err != nil {
			return nil, err
		}
		path, err := run.RefitWith(filter, particles)
		if err != nil {
			return nil, err
		}
		return func(a *app) tea.Cmd {
			a.current, a.overlay, a.tab = path, old, chainsTab
			return tell("refitting with " + text.Count(particles, "particle") + "; view 3 overlays the old fit")(a)
		}, a.queue.Add(runs.Task{Path: path})
	})
}

func (v *particlesView) draw(a *app, p chart.Pane) {
	s := a.snapshot(p)
	if s == nil {
		return
	}
	c, trials := v.shown(a)
	top, rest := p.Top(1)
	v.drawVerdict(a, top.Padded(), c, trials)
	inside := rest.Box("negative log posterior, by particle count")
	if len(c.Boxes) == 0 {
		inside.Message(chart.Faint, "Press c to run the filter with "+strings.Trim(fmt.Sprint(v.counts), "[]")+" particles.")
		return
	}
	counts, labelWidth, spanned := countRows(c), 9, c.Boxes
	if c.Other != nil {
		labelWidth, spanned = 18, slices.Concat(c.Boxes, c.Other.Boxes)
	}
	v.cursor = within(v.cursor, len(counts))
	heading, rows := inside.Top(1)
	spacing := min(max((rows.H-1)/len(counts), 1), 4)
	first := scroll(v.cursor, len(counts), (rows.H-1)/spacing)
	labels, rest := rows.Sub(0, 0, rows.W, spacing*len(counts)+1).Left(labelWidth)
	boxes, numbers := rest.Right(37)
	plot := chart.NewPlot(boxes, chart.Axes{X: boxSpan(spanned), HideY: true})
	put := func(row chart.Pane, ink chart.Ink, noise, failed, cost string) {
		row.TextBefore(row.W-30, 0, ink, noise)
		row.TextBefore(row.W-22, 0, ink, failed)
		row.TextBefore(row.W-14, 0, ink, cost)
	}
	heading.Text(0, 0, chart.Faint, "particles")
	put(heading, chart.Faint, "noise", "failed", "ms/run")
	for i, b := range counts[first:min(len(counts), first+plot.H/spacing)] {
		y, ink := i*spacing+(spacing-1)/2, boxInk(b.Box)
		count := chart.Plain
		if first+i == v.cursor {
			labels.Set(0, y, '▸', chart.Bold)
			count = chart.Selected
		}
		labels.TextBefore(7, y, count, strconv.Itoa(b.Particles))
		plot.Boxplot(y, b.Spread, ink)
		if c.Other != nil {
			labels.Text(8, y, chart.Faint, string(b.of.Filter))
		}
		row := numbers.Sub(0, y, numbers.W, 1)
		put(row, chart.Plain, text.Fixed(b.Noise, 2), text.Percent(b.Failed, 1), b.cost)
		verdict := boxVerdict(b.Box)
		if !trials && b.Particles == b.of.Recommended() {
			verdict = "recommended"
		}
		row.Text(row.W-12, 0, ink, verdict)
	}
}

func boxInk(b smc.Box) chart.Ink {
	if b.GoodEnough() {
		return chart.Green
	}
	return chart.Yellow
}

func boxVerdict(b smc.Box) string {
	switch {
	case b.GoodEnough():
		return "enough"
	case b.Noise > smc.NoiseLimit:
		return "too noisy"
	}
	return "fails often"
}

// boxSpan covers the boxes, but lets the long whiskers of tiny counts run off the edge.
func boxSpan(boxes []smc.Box) chart.Range {
	all, bodies := chart.Empty(), chart.Empty()
	for _, b := range boxes {
		all, bodies = all.With(b.Spread.Q025, b.Spread.Q975), bodies.With(b.Spread.Q025, b.Spread.Q75)
	}
	all.Hi = min(all.Hi, bodies.Hi+2*(bodies.Hi-bodies.Lo))
	return all
}

func (v *particlesView) drawVerdict(a *app, p chart.Pane, c *runs.Calibration, trials bool) {
	state := v.byFit[a.current]
	switch {
	case state != nil && state.cancel != nil:
		x := p.Text(0, 0, chart.Cyan, fmt.Sprintf("calibrating: %3d of %d draws", c.Done, runs.DefaultCalibrationDraws))
		p.Sub(x+2, 0, min(p.W-x-2, 30), 1).Bar(float64(c.Done)/runs.DefaultCalibrationDraws, chart.Cyan)
	case trials && len(c.Boxes) > 0:
		p.Text(0, 0, chart.Plain, "These are the sampler's own short trials. Press c for a full calibration.")
	case trials:
	case c.Recommended() == 0:
		p.Text(0, 0, chart.Yellow, "None of these counts is enough. Press e to try more particles.")
	default:
		x := p.Text(0, 0, chart.Green, "Recommended: "+text.Count(c.Recommended(), "particle"))
		basis := map[bool]string{true: "posterior draws", false: "of the chains' latest states"}[c.Posterior]
		p.Text(x, 0, chart.Faint, fmt.Sprintf(", from %d %s", c.Draws, basis))
	}
}

// drawBrief is the panel of the Chains view.
func (v *particlesView) drawBrief(a *app, p chart.Pane, s *runs.Snapshot) {
	inside := p.Box("particles")
	c, _ := v.shown(a)
	if len(c.Boxes) == 0 {
		inside.Message(chart.Faint, "not calibrated yet: press c")
		return
	}
	boxes := c.Boxes[max(len(c.Boxes)-inside.H+1, 0):]
	labels, rest := inside.Left(7)
	area, noise := rest.Right(11)
	plot, spacing := chart.NewPlot(area, chart.Axes{X: boxSpan(boxes), HideY: true}), max((inside.H-1)/len(boxes), 1)
	for i, b := range boxes {
		y := i*spacing + (spacing-1)/2
		if s.Status.Particles != nil && b.Particles == *s.Status.Particles {
			labels.Set(0, y, '▸', chart.Bold)
		}
		labels.TextBefore(6, y, chart.Plain, strconv.Itoa(b.Particles))
		plot.Boxplot(y, b.Spread, boxInk(b))
		noise.TextBefore(noise.W, y, chart.Plain, "noise "+text.Fixed(b.Noise, 1))
	}
}
