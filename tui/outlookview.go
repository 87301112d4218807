package tui

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// outlookView projects the current fit, or the marked ones together, and sets a
// strategy against the default one.
type outlookView struct {
	worker
	fits         []state.Status // to project
	dataWarnings []string       // theirs
	waiting      []state.Status // the chosen fits that have no draws to project

	dial     int
	levers   levers
	quantity outlook.Quantity
	routes   bool
	allYears bool

	usual, changed computed[outlookQuestion, analysis.Projection]
	reported       computed[string, analysis.Reported] // of some fits, as joinPaths gives them
}

// levers are the positions of the dials. All at zero is the default strategy.
type levers struct{ screening, passive, control, delay int }

type outlookQuestion struct {
	fits   string // as joinPaths gives them
	stage  string // changes as those fits go on
	routes bool
	levers levers
}

// projected is the message that brings a projection.
type projected = answered[outlookQuestion, analysis.Projection]

// The dials' values after their first position, which leaves things as they are.
var (
	coverages  = []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.6}
	factors    = []float64{0.5, 1.5, 2, 3, 5}
	reductions = []float64{0, 0.4, 0.6, 0.8, 0.9, 0.95}
)

const (
	longestDelay = 20
	viewPaths    = 4000 // for a PEoT within 1.6 points, at once
)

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
		PassiveFactor: at(l.passive, factors),
		Reduction:     at(l.control, reductions),
	}
}

func (*outlookView) title() string { return "Outlook" }

func (*outlookView) about() string {
	return "Each posterior draw goes on from its own trajectory. " +
		"Transmission has ended in a year if no one is infected then or later. " +
		"After ± is the most that the standard error of the simulation can be, in points. " +
		"Turn a dial to set a strategy against carrying on as before. " +
		"Fits marked in Runs are added up, each place once."
}

// show picks the fits to project: the marked ones, or else the current one.
func (v *outlookView) show(l listing) {
	v.fits, v.waiting = nil, nil
	for _, s := range l.statuses {
		switch chosen := l.marked[s.Path] || (len(l.marked) == 0 && s.Path == l.current); {
		case chosen && s.HasDraws():
			v.fits = append(v.fits, s)
		case chosen:
			v.waiting = append(v.waiting, s)
		}
	}
	if v.routes {
		v.fits = analysis.WithOtherForms(v.fits, l.statuses, l.manifestOf)
	}
	manifests := make([]store.Manifest, len(v.fits))
	for i, s := range v.fits {
		manifests[i] = l.manifestOf(s.Path)
	}
	v.dataWarnings = state.DataWarnings(manifests)
}

func (v *outlookView) bindings() []binding {
	dials := []*int{&v.levers.screening, &v.levers.passive, &v.levers.control, &v.levers.delay}
	positions := []int{1 + len(coverages), 1 + len(factors), 1 + len(reductions), longestDelay}
	nextQuantity := func() { v.quantity = (v.quantity + 1) % outlook.Quantities }
	return []binding{
		vertical("dial", "pick screening, passive detection, vector control or the year", &v.dial, len(dials)),
		horizontal("change", "turn the dial", dials[v.dial], positions[v.dial]),
		on("v", "plot", "plot infections, active cases, passive cases or deaths", nextQuantity),
		on("m", "routes", "set side by side the routes that this area's fits allow", func() { v.routes = !v.routes }),
		on("y", "years", "show all years, or those in which something happens", func() { v.allYears = !v.allYears }),
		on("d", "", "go back to the default strategy", func() { v.levers = levers{} }),
	}
}

const pathSeparator = "\x00"

func joinPaths(fits []state.Status) string { return strings.Join(state.Paths(fits), pathSeparator) }

func (v *outlookView) refresh() tea.Cmd { return tea.Batch(v.project(), v.readData()) }

// dataFits returns the paths of the fits whose data are drawn: the terms of the total on show, or else one fit.
func (v *outlookView) dataFits() []string {
	if shown := v.shown(); shown != nil && len(shown.Totals) > 0 {
		return shown.Totals[len(shown.Totals)-1].Fits
	}
	chosen := slices.Concat(v.fits, v.waiting)
	return state.Paths(chosen[:min(len(chosen), 1)])
}

func (v *outlookView) readData() tea.Cmd {
	paths := v.dataFits()
	read := func(context.Context) (*analysis.Reported, error) {
		reported, err := analysis.ReadReported(paths)
		return &reported, err
	}
	return v.reported.want(v.ctx, strings.Join(paths, pathSeparator), read)
}

// data returns the cases of [outlookView.dataFits], or none while they are being read.
func (v *outlookView) data() analysis.Reported {
	if v.reported.answer == nil || v.reported.answers != strings.Join(v.dataFits(), pathSeparator) {
		return analysis.Reported{}
	}
	return *v.reported.answer
}

// table returns every year of the curves on show.
func (v *outlookView) table() *report.Table {
	shown := v.shown()
	if shown == nil || len(shown.Totals) == 0 {
		return nil
	}
	var totals []analysis.Projected
	for _, c := range v.curves(shown) {
		if c.Areas == 1 {
			c.Name = shown.Areas[max(slices.IndexFunc(shown.Areas, c.isMadeOf), 0)].Name
		}
		if !v.usual.answers.routes {
			c.Name += ", " + c.name
		}
		totals = append(totals, c.Projected)
	}
	return report.OutlookTable(totals)
}

func (v *outlookView) project() tea.Cmd {
	if len(v.fits) == 0 {
		return nil
	}
	question := outlookQuestion{fits: joinPaths(v.fits), stage: stageOf(v.fits) + joinPaths(v.waiting), routes: v.routes}
	usual := v.usual.want(v.ctx, question, v.projector(levers{}))
	if v.levers.isDefault() {
		return usual
	}
	question.levers = v.levers
	return tea.Batch(usual, v.changed.want(v.ctx, question, v.projector(v.levers)))
}

// stageOf changes when fits do. For those that are running, that is now and then, not at every step.
func stageOf(fits []state.Status) string {
	const secondsPerFit = 20
	var stage strings.Builder
	for _, s := range fits {
		version := versionOf(s)
		if s.State == state.Running {
			version.iterations = int(time.Now().Unix()) / secondsPerFit / len(fits)
		}
		fmt.Fprint(&stage, version)
	}
	return stage.String()
}

func (v *outlookView) projector(l levers) func(context.Context) (*analysis.Projection, error) {
	request := analysis.ProjectionRequest{
		Fits: state.Paths(v.fits), AllRoutes: v.routes, Strategy: l.values().For,
		Until: analysis.DefaultUntil, Paths: viewPaths, Without: v.waiting,
	}
	return func(ctx context.Context) (*analysis.Projection, error) {
		return analysis.Project(ctx, v.threads, request)
	}
}

func (v *outlookView) receive(msg projected) {
	v.usual.receive(msg)
	v.changed.receive(msg)
}

// shown returns the projection on show: that of the user's strategy if it is ready, or else
// the default one. It is nil if there is none of the chosen fits.
func (v *outlookView) shown() *analysis.Projection {
	usual, changed := v.usual.answers, v.changed.answers
	switch {
	case v.usual.answer == nil || usual.fits != joinPaths(v.fits):
		return nil
	case v.changed.answer == nil, v.levers.isDefault(), changed.fits != usual.fits, changed.routes != usual.routes:
		return v.usual.answer
	}
	return v.changed.answer
}

// caveats returns those of the projection on show or, while there is none, those of the current fit.
func (v *outlookView) caveats(ofCurrent caveats) caveats {
	c, shown := ofCurrent, v.shown()
	if shown == nil {
		return c
	}
	c.warnings = slices.Concat(shown.Warnings, v.dataWarnings)
	c.inView = min(len(shown.Warnings), 1)
	if len(v.fits) > 1 {
		c.subject = "the outlook"
		c.origin = shown.Bases(report.ListAll)
	}
	return c
}

// curve is an outlook on show.
type curve struct {
	analysis.Projected
	name string
	ink  chart.Ink
}

func (c curve) isMadeOf(area analysis.Projected) bool { return slices.Contains(c.Fits, area.Path) }

// curves returns the totals to draw: one for each route, or the default strategy's and the user's.
func (v *outlookView) curves(shown *analysis.Projection) []curve {
	var curves []curve
	if v.usual.answers.routes {
		routeInks := []chart.Ink{chart.Green, chart.Magenta, chart.Cyan}
		for _, total := range shown.Totals {
			ink := routeInks[slices.Index(outlook.Routes, total.Route)]
			curves = append(curves, curve{total, total.RouteName(), ink})
		}
		return curves
	}
	curves = append(curves, curve{v.usual.answer.Totals[0], "as before", chart.Cyan})
	if shown != v.usual.answer {
		curves = append(curves, curve{shown.Totals[0], "your strategy", chart.Magenta})
	}
	return curves
}
