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
	page     outlookPage
	kept     []*keptStrategy
	goal     analysis.Goal
	needs    computed[goalQuestion, analysis.GoalPlan]

	usual, changed computed[outlookQuestion, analysis.Projection]
	reported       computed[string, analysis.Reported] // of some fits, as joinPaths gives them
}

type outlookQuestion struct {
	fits   string // as joinPaths gives them
	stage  string // changes as those fits go on
	routes bool
	levers levers
}

const viewPaths = 4000 // for a PEoT within 1.6 points, at once

var usualGoal = analysis.Goal{PEoT: 0.9, By: analysis.GoalYear}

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
	dials, positions := v.levers.turnable()
	nextQuantity := func() { v.quantity = (v.quantity + 1) % outlook.Quantities }
	return slices.Concat([]binding{
		vertical("dial", "pick a dial", &v.dial, len(dials)),
		horizontal("change", "turn the dial", dials[v.dial], positions[v.dial]),
		on("v", "plot", "plot infections, active cases, passive cases or deaths", nextQuantity),
	}, v.strategyBindings(), []binding{
		on("m", "routes", "set side by side the routes that this area's fits allow", func() { v.routes = !v.routes }),
		on("y", "years", "show all years, or those in which something happens", func() { v.allYears = !v.allYears }),
		on("d", "", "go back to the default strategy", func() { v.levers, v.kept = levers{}, nil }),
	})
}

const pathSeparator = "\x00"

func joinPaths(fits []state.Status) string { return strings.Join(state.Paths(fits), pathSeparator) }

func (v *outlookView) refresh() tea.Cmd { return tea.Batch(v.project(), v.readData(), v.seekGoal()) }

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
	switch plan := v.goalPlan(); {
	case v.page == strategiesShown:
		all, _ := v.alternatives(shown)
		return report.AreaStrategyTable(all, analysis.GoalYear)
	case v.page == goalShown && plan != nil:
		return report.GoalTable(plan)
	case v.page == goalShown:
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
	work := v.usual.want(v.ctx, question, v.projector(levers{}))
	for _, k := range v.kept {
		question.levers = k.levers
		work = tea.Batch(work, k.want(v.ctx, question, v.projector(k.levers)))
	}
	if v.levers.isDefault() {
		return work
	}
	question.levers = v.levers
	return tea.Batch(work, v.changed.want(v.ctx, question, v.projector(v.levers)))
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
		Until: analysis.DefaultUntil, Paths: viewPaths, Without: v.waiting, AgainstDefault: !l.isDefault(),
	}
	return func(ctx context.Context) (*analysis.Projection, error) {
		return analysis.Project(ctx, v.threads, request)
	}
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
	all, inks := v.alternatives(shown)
	for i, a := range all {
		curves = append(curves, curve{a.Totals[0], a.Name, inks[i]})
	}
	return curves
}
