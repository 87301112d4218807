package tui

import (
	"context"
	"io"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// view is one of the monitor's screens.
type view interface {
	title() string
	about() string // for the help
	bindings() []binding
	draw(p chart.Pane)
}

// refresher is a view that computes in the background while it is on show.
type refresher interface{ refresh() tea.Cmd }

// app is the root model.
type app struct {
	queue  *runs.Queue
	look   chart.Look
	folder string // where new fits go
	poller poller
	worker worker

	listing
	overlay string            // the path of the fit that the current one is compared with
	fits    map[string]loaded // those two, by path
	// following keeps the Runs view on a fit that is running, until the user picks one or acts on one.
	following bool
	reporting bool // a report is being written

	views     []view
	runs      *runsView
	particles *particlesView
	outlook   *outlookView
	villages  *villagesView

	tab    int
	form   *newFitView // in place of the tab's view, if open
	dialog dialog
	notice chart.Label
	ending Ending

	width, height int
	screen        *chart.Screen // as last drawn
	frame         string

	bell         io.Writer // or nil
	mouseOff     bool
	coarseLocale bool
	afterEsc     bool // the last key was Esc
}

// The first tabs.
const (
	runsTab = iota
	chainsTab
)

func newApp(ctx context.Context, o Options) *app {
	w := worker{ctx, o.Queue.Budget()}
	a := &app{
		queue: o.Queue, look: o.Look, folder: o.Path, worker: w,
		bell: o.Bell, mouseOff: o.NoMouse, coarseLocale: o.CoarseLocale,
		listing: listing{current: o.Open, marked: map[string]bool{}}, fits: map[string]loaded{},
		runs: &runsView{}, particles: newParticlesView(w),
		outlook: &outlookView{worker: w, goal: usualGoal}, villages: newVillagesView(w),
		notice: chart.Label{Text: o.Notice, Ink: chart.Yellow},
	}
	a.views = []view{
		a.runs, &chainsView{}, &parametersView{partner: 1}, a.particles,
		&fitView{worker: w, year: worstYear}, a.outlook, a.villages, newZonesView(w),
	}
	if store.IsRun(o.Path) {
		a.folder = store.Parent(o.Path)
		a.current = o.Path
	}
	a.views = append(a.views, newMapView(w, a.folder))
	a.poller.folder = state.NewFolder(a.folder)
	a.following = a.current == ""
	if a.current != "" {
		a.current = a.poller.folder.Member(a.current)
		a.tab = chainsTab
	} else if o.OnMap {
		a.tab = len(a.views) - 1
	}
	a.brief()
	return a
}

func (a *app) view() view {
	if a.form != nil {
		return a.form
	}
	return a.views[a.tab]
}

// goTo closes the form, and shows a tab.
func (a *app) goTo(tab int) {
	a.form = nil
	a.tab = tab
}

// Init implements [tea.Model].
func (a *app) Init() tea.Cmd { return tea.Batch(a.poll(0), a.tellMouse()) }

// View implements [tea.Model].
func (a *app) View() string { return a.frame }

// Update implements [tea.Model].
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	work := a.handle(msg)
	a.brief()
	if v, computes := a.view().(refresher); computes {
		work = tea.Batch(work, v.refresh())
	}
	before := a.frame
	a.screen = a.render()
	a.frame = a.screen.String()
	if _, is := msg.(polled); is {
		work = tea.Batch(work, a.tuneInBackground(), a.poll(pollDelay(before, a.frame)))
	}
	return a, work
}

// key offers a key to the dialog or else the view, and then to the bindings that work everywhere.
func (a *app) key(msg tea.KeyMsg) outcome {
	key := msg.String()
	if b, bound := find(a.terminalBindings(), key); bound {
		return b.do(key)
	}
	a.notice = chart.Label{}
	if a.dialog != nil {
		if b, bound := find(a.dialog.bindings(), key); bound {
			return b.do(key)
		}
		if key == "ctrl+c" {
			return outcome{message: dialogClosed{}}
		}
		return a.dialog.other(msg)
	}
	if b, bound := find(a.view().bindings(), key); bound {
		return b.do(key)
	}
	if a.form != nil && a.form.typing() && key != "ctrl+c" {
		return outcome{work: a.form.edit(msg)}
	}
	if b, bound := find(a.bindings(), key); bound {
		return b.do(key)
	}
	return outcome{}
}

// follow acts on an outcome. Its message does not wait in Bubble Tea's queue, where the next key could overtake it.
func (a *app) follow(o outcome) tea.Cmd { return tea.Batch(a.handle(o.message), o.work) }

// bindings returns the keys that work in every view. The last two are help and quit.
func (a *app) bindings() []binding {
	moving := []binding{a.tabBinding(), a.neighbourBinding()}
	starting := slices.Concat(a.startingBindings(), a.validatingBindings())
	return slices.Concat(moving, a.fitBindings(), starting, a.exportBindings(), []binding{
		bind("X", "", "delete the fit, after asking", a.askToDelete).or("delete"),
		on(logKey, "", "read the fit's log: what the sampler did, and why", func() { a.dialog = &logDialog{} }),
		run("M", "", "turn the mouse off, to select text, or on again", a.toggleMouse),
		on(warningsKey, "", "read the warnings, and the results' sources", func() { a.dialog = &warningsDialog{} }),
		on("?", "help", "", func() { a.dialog = &helpDialog{} }),
		run("q", "quit", "quit; it asks what to do with running fits", a.quit).or("ctrl+c"),
	})
}

// terminalBindings returns the keys that work even in a dialog or a line being typed.
func (a *app) terminalBindings() []binding {
	return []binding{
		run("ctrl+l", "", "draw the screen afresh", func() tea.Cmd { return tea.ClearScreen }),
		run("ctrl+z", "", "suspend; the fits that run here stop too", a.suspend),
	}
}

func (a *app) tabBinding() binding {
	n := len(a.views)
	tabs := map[string]int{"tab": (a.tab + 1) % n, "shift+tab": (a.tab + n - 1) % n, "esc": runsTab}
	for tab := range n {
		tabs[strconv.Itoa(tab+1)] = tab
	}
	b := binding{keys: keysOf(tabs), shown: "1-" + strconv.Itoa(n), help: "go to a view; tab and shift+tab go round"}
	b.do = func(key string) outcome {
		a.goTo(tabs[key])
		return outcome{}
	}
	return b
}

func (a *app) neighbourBinding() binding {
	steps := map[string]int{"[": -1, "]": 1}
	b := binding{keys: keysOf(steps), shown: "[ ]", help: "show the previous or next fit"}
	b.do = func(key string) outcome {
		at := indexOf(a.statuses, a.current)
		if at < 0 {
			return outcome{}
		}
		return outcome{message: fitPicked{a.statuses[within(at+steps[key], len(a.statuses))].Path}}
	}
	return b
}

func (a *app) quit() tea.Cmd {
	if a.queue.Busy() == 0 {
		return tea.Quit
	}
	a.dialog = &quitDialog{}
	return nil
}
