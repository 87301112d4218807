package tui

import (
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// listing is the folder as of the last poll, and the user's place in it. Only the app changes it.
type listing struct {
	statuses  []state.Status
	manifests map[string]store.Manifest // by path
	polled    bool
	next      string          // the path of the queued fit that starts first here
	current   string          // the path of the fit that the views show
	marked    map[string]bool // a set of paths
}

func indexOf(statuses []state.Status, path string) int {
	return slices.IndexFunc(statuses, func(s state.Status) bool { return s.Path == path })
}

func (l listing) statusOf(path string) (status state.Status, listed bool) {
	if at := indexOf(l.statuses, path); at >= 0 {
		return l.statuses[at], true
	}
	return state.Status{}, false
}

func (l listing) manifestOf(path string) store.Manifest { return l.manifests[path] }

// shownFit is what is known of one fit.
type shownFit struct {
	path     string
	status   state.Status
	listed   bool // or else it has no status
	snapshot *runs.Snapshot
	absence  chart.Label // why snapshot is nil, if it is
	rows     []hat.Row   // the data, while there is no snapshot
	log      []state.LogEntry
}

func (a *app) fitAt(path string) shownFit {
	l := a.fits[path]
	f := shownFit{path: path, snapshot: l.snapshot, rows: l.rows, log: l.log}
	f.absence = chart.Label{Text: "Starting…", Ink: chart.Faint}
	f.status, f.listed = a.statusOf(path)
	if f.snapshot != nil && f.listed && f.snapshot.Status.State == state.Running && !f.status.State.Active() {
		stopped := *f.snapshot // a process that was killed could not say so
		stopped.Status.State = f.status.State
		f.snapshot = &stopped
	}
	switch {
	case a.polled && path == "":
		f.absence.Text = "There is no fit to show. Press n to start one."
	case l.err != nil:
		f.absence = chart.Label{Text: l.err.Error(), Ink: chart.Red}
	case f.listed:
		f.absence = whyAbsent(f.status, path == a.next)
	}
	return f
}

// brief tells what is on show all that it needs to draw itself and to answer a key.
func (a *app) brief() {
	a.briefView()
	a.briefDialog()
}

func (a *app) briefView() {
	fit := a.fitAt(a.current)
	switch v := a.view().(type) {
	case *runsView:
		v.show(a.listing, preview{fit, a.particles.calibrationOf(fit)})
	case *chainsView:
		v.show(fit, a.particles.calibrationOf(fit))
	case *parametersView:
		v.show(fit, a.fitAt(a.overlay))
	case *particlesView:
		v.show(fit)
	case *fitView:
		v.show(fit, a.listing)
	case *outlookView:
		v.show(a.listing)
	case *zonesView:
		v.show(a.listing)
	case *villagesView:
		v.show(fit.status)
	case *mapView:
		v.show(a.listing)
	case *newFitView:
		v.layOut(a.spareBody())
	}
}

func (a *app) briefDialog() {
	switch d := a.dialog.(type) {
	case *quitDialog:
		d.busy = a.queue.Busy()
	case *helpDialog:
		v := a.view()
		d.show(v.title(), v.about(), slices.Concat(v.bindings(), a.bindings(), a.terminalBindings()), a.spareBody())
	case *logDialog:
		d.show(a.fitAt(a.current), a.spareBody())
	case *warningsDialog:
		d.show(a.caveats(), a.spareBody())
	}
}

// spareBody returns a pane like that of the view, to measure text on.
func (a *app) spareBody() chart.Pane {
	return divide(chart.NewScreen(a.width, a.height, a.look).Pane()).body
}
