package tui

import (
	"context"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/store"
	"ghatfit/tui/chart"
)

// view is one of the monitor's screens.
type view interface {
	title() string
	about() string
	bindings(a *app) []binding
	draw(a *app, p chart.Pane)
}

// refresher is a view that computes in the background while it is on show.
type refresher interface{ refresh(a *app) tea.Cmd }

// change is a message that brings the result of background work. It runs in the event loop.
type change func(a *app) tea.Cmd

// app is the root model.
type app struct {
	ctx    context.Context
	queue  *runs.Queue
	look   chart.Look
	folder string // where new fits go
	poller poller

	statuses  []runs.Status
	manifests map[string]store.Manifest // by path
	polled    bool
	current   string                    // the path of the fit that the views show
	overlay   string                    // and of the one it is compared with
	fits      map[string]*runs.Snapshot // of those two
	problems  map[string]string         // why a fit's snapshot cannot be read
	marked    map[string]bool

	views     []view
	tab       int
	form      *newFitView // in place of the tab's view, if open
	particles *particlesView
	dialog    dialog
	notice    chart.Label
	ending    Ending

	width, height int
	frame         string
}

// The first tabs.
const (
	runsTab = iota
	chainsTab
)

func newApp(ctx context.Context, o Options) *app {
	a := &app{
		ctx: ctx, queue: o.Queue, look: o.Look, folder: o.Path, current: o.Open,
		fits: map[string]*runs.Snapshot{}, problems: map[string]string{}, marked: map[string]bool{},
		particles: newParticlesView(), notice: chart.Label{Text: o.Notice, Ink: chart.Yellow},
	}
	if store.IsRun(o.Path) {
		a.folder, a.current = runs.Parent(o.Path), o.Path
	}
	a.poller.folder = runs.NewFolder(a.folder)
	a.views = []view{&runsView{}, &chainsView{}, &parametersView{partner: 1}, a.particles, &fitView{year: -1}, &outlookView{}, newVillagesView()}
	if a.current != "" {
		a.current, a.tab = a.poller.folder.Member(a.current), chainsTab
	}
	return a
}

func (a *app) view() view {
	if a.form != nil {
		return a.form
	}
	return a.views[a.tab]
}

// Init implements [tea.Model].
func (a *app) Init() tea.Cmd { return a.poll(0) }

// View implements [tea.Model].
func (a *app) View() string { return a.frame }

// Update implements [tea.Model].
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var cmd tea.Cmd
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = msg.Width, msg.Height
	case tea.KeyMsg:
		cmd = a.keys(msg)
	case change:
		cmd = msg(a)
	case polled:
		return a, a.receive(msg)
	default:
		return a, nil
	}
	cmd = tea.Batch(cmd, a.refreshView())
	a.frame = a.render()
	return a, cmd
}

func (a *app) refreshView() tea.Cmd {
	if v, computes := a.view().(refresher); computes {
		return v.refresh(a)
	}
	return nil
}

// keys splits what a slow link delivers in one piece back into single keys.
func (a *app) keys(msg tea.KeyMsg) tea.Cmd {
	if msg.Type != tea.KeyRunes || len(msg.Runes) < 2 || msg.Paste {
		return a.key(msg)
	}
	var cmds []tea.Cmd
	for _, r := range msg.Runes {
		cmds = append(cmds, a.key(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}}))
	}
	return tea.Batch(cmds...)
}

func (a *app) key(msg tea.KeyMsg) tea.Cmd {
	a.notice = chart.Label{}
	key := msg.String()
	if d := a.dialog; d != nil {
		cmd, bound := dispatch(d.bindings(a), key)
		if !bound && key == "ctrl+c" {
			a.dialog = nil
		} else if !bound {
			d.other(a, msg)
		}
		return cmd
	}
	if cmd, bound := dispatch(a.view().bindings(a), key); bound {
		return cmd
	}
	if a.form != nil && a.form.typing() && key != "ctrl+c" {
		return a.form.edit(a, msg)
	}
	cmd, _ := dispatch(a.bindings(), key)
	return cmd
}

// bindings returns the keys that work in every view. The last two are help and quit.
func (a *app) bindings() []binding {
	tabs := binding{shown: "1-" + strconv.Itoa(len(a.views)), help: "go to a view; tab and shift+tab go round", keys: []string{"tab", "shift+tab", "esc"}}
	for i := range a.views {
		tabs.keys = append(tabs.keys, strconv.Itoa(i+1))
	}
	tabs.do = func(key string) tea.Cmd {
		number, _ := strconv.Atoi(key)
		steps := map[string]int{"tab": a.tab + 1, "shift+tab": a.tab + len(a.views) - 1, "esc": runsTab, strconv.Itoa(number): number - 1}
		a.form, a.tab = nil, steps[key]%len(a.views)
		return nil
	}
	neighbour := binding{[]string{"[", "]"}, "[ ]", "", "show the previous or next fit", func(key string) tea.Cmd {
		at := slices.IndexFunc(a.statuses, func(s runs.Status) bool { return s.Path == a.current })
		if at < 0 {
			return nil
		}
		return a.show(a.statuses[within(at+map[string]int{"[": -1, "]": 1}[key], len(a.statuses))].Path)
	}}
	quit := run("q", "quit", "quit; it asks what to do with running fits", a.quit)
	quit.keys = append(quit.keys, "ctrl+c")
	return slices.Concat([]binding{tabs, neighbour}, a.fitBindings(), []binding{
		on(warningsKey, "", "read the warnings, and the results' sources", func() { a.dialog = &warningsDialog{} }),
		run("n", "new fit", "start a new fit", a.openForm),
		on("?", "help", "", func() { a.dialog = &helpDialog{} }), quit,
	})
}

func (a *app) quit() tea.Cmd {
	if a.queue.Busy() == 0 {
		return tea.Quit
	}
	a.dialog = quitDialog{}
	return nil
}

// status returns that of the current fit.
func (a *app) status() (runs.Status, bool) { return a.statusOf(a.current) }

func (a *app) statusOf(path string) (runs.Status, bool) {
	if at := slices.IndexFunc(a.statuses, func(s runs.Status) bool { return s.Path == path }); at >= 0 {
		return a.statuses[at], true
	}
	return runs.Status{}, false
}

// snapshot returns that of the current fit, or explains in a pane why there is none.
func (a *app) snapshot(p chart.Pane) *runs.Snapshot {
	if s := a.fits[a.current]; s != nil {
		return s
	}
	switch status, known := a.status(); {
	case !known && a.polled && a.current == "":
		p.Message(chart.Faint, "There is no fit to show. Press n to start one.")
	case a.problems[a.current] != "":
		p.Message(chart.Red, a.problems[a.current])
	case known && status.State != runs.Running && status.Iterations == 0:
		p.Message(chart.Faint, "This fit is "+string(status.State)+".\n"+status.Reason)
	default:
		p.Message(chart.Faint, "Starting…")
	}
	return nil
}

// background runs work off the event loop, and shows its error if it has one.
func background(work func() (change, error)) tea.Cmd {
	return func() tea.Msg {
		then, err := work()
		if err != nil {
			return change(func(a *app) tea.Cmd { a.notice = chart.Label{Text: err.Error(), Ink: chart.Red}; return nil })
		}
		return then
	}
}

func tell(notice string) change {
	return func(a *app) tea.Cmd { a.notice = chart.Label{Text: notice}; return nil }
}
