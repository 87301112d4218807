package tui

import (
	"strings"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs"
	"ghatfit/runs/store"
)

const (
	fastestPoll = 300 * time.Millisecond
	// bytesPerSecond is what redrawing may cost the link. A large frame puts off the next.
	bytesPerSecond = 14_000
)

// poller reads fits off the event loop.
type poller struct {
	folder    *runs.Folder              // used by the one poll in flight
	manifests map[string]store.Manifest // likewise; replaced, never changed

	lock   sync.Mutex
	stored map[string]storedView
}

// storedView is a snapshot read from disk, and the status that it went with.
type storedView struct {
	snapshot *runs.Snapshot
	version  fitVersion
}

// fitVersion changes whenever a fit's results may have.
type fitVersion struct {
	state      runs.State
	iterations int
}

func versionOf(s runs.Status) fitVersion { return fitVersion{s.State, s.Iterations} }

type polled struct {
	statuses  []runs.Status
	loaded    []loaded
	manifests map[string]store.Manifest
}

type loaded struct {
	path     string
	snapshot *runs.Snapshot
	err      error
}

func (a *app) poll(after time.Duration) tea.Cmd {
	wanted := []string{a.current, a.overlay}
	return tea.Tick(after, func(time.Time) tea.Msg {
		p := polled{statuses: a.poller.folder.Refresh()}
		a.queue.Freshen(p.statuses)
		p.manifests = a.poller.readManifests(p.statuses, wanted[0])
		for _, s := range p.statuses {
			if s.Path == wanted[0] || s.Path == wanted[1] {
				p.loaded = append(p.loaded, a.poller.load(a.queue, s))
			}
		}
		return p
	})
}

func (p *poller) load(queue *runs.Queue, s runs.Status) loaded {
	if live := queue.Live(s.Path); live != nil {
		return loaded{path: s.Path, snapshot: live}
	}
	runs.Watch(s)
	p.lock.Lock()
	defer p.lock.Unlock()
	if known, read := p.stored[s.Path]; read && known.version == versionOf(s) {
		return loaded{path: s.Path, snapshot: known.snapshot}
	}
	snapshot, err := runs.ReadSnapshot(s.Path)
	if p.stored == nil || len(p.stored) > 8 {
		p.stored = map[string]storedView{}
	}
	if err == nil {
		p.stored[s.Path] = storedView{snapshot, versionOf(s)}
	}
	return loaded{s.Path, snapshot, err}
}

func (a *app) receive(p polled) tea.Cmd {
	a.statuses, a.polled = p.statuses, true
	a.manifests = p.manifests
	a.keep(p.loaded...)
	var load tea.Cmd
	if a.current == "" && len(a.statuses) > 0 {
		load = a.show(a.statuses[0].Path)
	}
	cmd, before := a.refreshView(), a.frame
	a.frame = a.render()
	pause := time.Duration(changedBytes(before, a.frame)) * time.Second / bytesPerSecond
	return tea.Batch(load, cmd, a.poll(max(pause, fastestPoll)))
}

func (a *app) keep(all ...loaded) {
	for _, l := range all {
		if delete(a.problems, l.path); l.err != nil {
			a.problems[l.path] = l.err.Error()
		}
		a.fits[l.path] = l.snapshot
	}
	for path := range a.fits {
		if path != a.current && path != a.overlay {
			delete(a.fits, path)
		}
	}
}

// show makes a fit the current one.
func (a *app) show(path string) tea.Cmd {
	if path == a.current {
		return nil
	}
	if a.current = path; a.overlay == path {
		a.overlay = ""
	}
	return a.fetch(path)
}

// fetch loads a fit's snapshot without waiting for the next poll.
func (a *app) fetch(path string) tea.Cmd {
	status, known := a.statusOf(path)
	if !known {
		return nil
	}
	return func() tea.Msg {
		l := a.poller.load(a.queue, status)
		return change(func(a *app) tea.Cmd { a.keep(l); return nil })
	}
}

// changedBytes returns about what Bubble Tea sends between two frames: each changed line, whole.
func changedBytes(before, after string) int {
	const perLine = 6
	old, total := strings.Split(before, "\n"), 0
	for i, line := range strings.Split(after, "\n") {
		if i >= len(old) || line != old[i] {
			total += len(line) + perLine
		}
	}
	return total
}
