package tui

import (
	"slices"
	"strings"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/runs"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

const (
	fastestPoll = 300 * time.Millisecond
	// bytesPerSecond is what redrawing may cost the link. A large frame puts off the next.
	bytesPerSecond = 14_000
)

// poller reads fits off the event loop.
type poller struct {
	folder    *state.Folder             // used by the one poll in flight
	manifests map[string]store.Manifest // likewise; replaced, never changed

	lock   sync.Mutex
	stored map[string]storedView
}

// storedView is a fit as read from disk, and the status that it went with.
type storedView struct {
	loaded
	version fitVersion
}

// fitVersion changes whenever a fit's results may have.
type fitVersion struct {
	state      state.State
	iterations int
}

func versionOf(s state.Status) fitVersion { return fitVersion{s.State, s.Iterations} }

// polled is the message that brings a poll.
type polled struct {
	statuses  []state.Status
	next      string
	loaded    []loaded
	manifests map[string]store.Manifest
}

// loaded is the message that brings a snapshot, which is nil if the fit has none yet.
type loaded struct {
	path     string
	snapshot *runs.Snapshot
	rows     []hat.Row // in place of a snapshot
	log      []state.LogEntry
	err      error
}

func (a *app) poll(after time.Duration) tea.Cmd {
	current, overlay := a.current, a.overlay
	return tea.Tick(after, func(time.Time) tea.Msg {
		p := polled{statuses: a.poller.folder.Refresh(), next: a.queue.Next()}
		a.queue.Freshen(p.statuses)
		p.manifests = a.poller.readManifests(p.statuses, current)
		for _, s := range p.statuses {
			if s.Path == current || s.Path == overlay {
				p.loaded = append(p.loaded, a.poller.load(a.queue, s))
			}
		}
		return p
	})
}

func (p *poller) load(queue *runs.Queue, s state.Status) loaded {
	if live := queue.Live(s.Path); live != nil {
		return loaded{path: s.Path, snapshot: live, log: readLog(s.Path)}
	}
	state.Watch(s)
	p.lock.Lock()
	defer p.lock.Unlock()
	if known, read := p.stored[s.Path]; read && known.version == versionOf(s) {
		known.log = readLog(s.Path) // it may be written after the status
		return known.loaded
	}
	l := loaded{path: s.Path, log: readLog(s.Path)}
	l.snapshot, l.err = runs.ReadSnapshot(s.Path)
	if l.snapshot == nil {
		l.rows, _ = state.ReadRows(s.Path) // the status says what is wrong with a fit that cannot be read
	}
	if p.stored == nil || len(p.stored) > 8 {
		p.stored = map[string]storedView{}
	}
	if l.err == nil {
		p.stored[s.Path] = storedView{l, versionOf(s)}
	}
	return l
}

// readLog returns a fit's log, or one entry that says why it cannot be read.
func readLog(path string) []state.LogEntry {
	log, err := state.ReadLog(path)
	if err != nil {
		return []state.LogEntry{{Time: time.Now(), Kind: state.LogGap, Text: err.Error(), Trouble: true}}
	}
	return log
}

func (p *poller) forget(path string) {
	p.lock.Lock()
	defer p.lock.Unlock()
	delete(p.stored, path)
}

// readManifests returns the manifests of the fits, by path. They never change, so each is read
// once. A large folder's are read over several polls, starting with that of the fit on show.
func (p *poller) readManifests(statuses []state.Status, current string) map[string]store.Manifest {
	const mostAtOnce = 500
	var unread []string
	for _, s := range statuses {
		if _, known := p.manifests[s.Path]; !known && (len(unread) < mostAtOnce || s.Path == current) {
			unread = append(unread, s.Path)
		}
	}
	if len(unread) == 0 && len(p.manifests) == len(statuses) {
		return p.manifests
	}
	fresh := make(map[string]store.Manifest, len(statuses)) // the event loop is reading the old map
	for _, s := range statuses {
		if m, known := p.manifests[s.Path]; known {
			fresh[s.Path] = m
		}
	}
	for i, m := range state.ReadManifests(unread...) {
		m.SHA256 = nil
		fresh[unread[i]] = m
	}
	p.manifests = fresh
	return fresh
}

func (a *app) receive(p polled) tea.Cmd {
	bell := a.announce(newsOf(a.statuses, p.statuses))
	a.statuses, a.manifests, a.next = p.statuses, p.manifests, p.next
	a.polled = true
	a.keep(p.loaded...)
	a.runs.trends.note(a.statuses)
	return tea.Batch(bell, a.pick(a.worthShowing()))
}

// worthShowing returns the current fit, unless there is none or the Runs view is following those that run.
func (a *app) worthShowing() string {
	current, listed := a.statusOf(a.current)
	idle := listed && current.State != state.Running
	if a.current == "" || (idle && a.following && a.view() == view(a.runs) && a.dialog == nil) {
		if at := slices.IndexFunc(a.statuses, func(s state.Status) bool { return s.State == state.Running }); at >= 0 {
			return a.statuses[at].Path
		}
	}
	if a.current != "" || len(a.statuses) == 0 {
		return a.current
	}
	return a.statuses[max(slices.IndexFunc(a.statuses, state.Status.HasDraws), 0)].Path
}

// keep holds the snapshots of the current and the overlaid fit, and lets the others go.
func (a *app) keep(all ...loaded) {
	for _, l := range all {
		a.fits[l.path] = l
	}
	for path := range a.fits {
		if path != a.current && path != a.overlay {
			delete(a.fits, path)
		}
	}
}

// fetch loads a fit's snapshot without waiting for the next poll.
func (a *app) fetch(path string) tea.Cmd {
	status, listed := a.statusOf(path)
	if !listed {
		return nil
	}
	return func() tea.Msg { return a.poller.load(a.queue, status) }
}

// pollDelay returns how long to wait after a poll has changed one frame into another.
func pollDelay(before, after string) time.Duration {
	return max(time.Duration(changedBytes(before, after))*time.Second/bytesPerSecond, fastestPoll)
}

// changedBytes returns about what Bubble Tea sends between two frames: each changed line, whole.
func changedBytes(before, after string) int {
	const perLine = 6
	old := strings.Split(before, "\n")
	total := 0
	for i, line := range strings.Split(after, "\n") {
		if i >= len(old) || line != old[i] {
			total += len(line) + perLine
		}
	}
	return total
}
