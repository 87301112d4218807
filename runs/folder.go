package runs

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"ghatfit/core/parallel"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Folder follows the fits in a directory, or a single fit. It opens only those
// that have changed, and never a chain file. It serves one goroutine at a time.
type Folder struct {
	path    string
	listed  stamp
	entries []*folderEntry
	cursor  int
}

type folderEntry struct {
	path  string
	stamp stamp
	isRun bool
	sighting
}

// stamp tells whether a directory has changed. Files are replaced by renaming,
// which changes its time; a second look covers a change within the same tick.
type stamp struct {
	time  time.Time
	looks int
}

func (s *stamp) stale(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.ModTime().Equal(s.time) {
		if *s = (stamp{}); err == nil {
			s.time = info.ModTime()
		}
	}
	s.looks++
	return s.looks <= 2 || s.looks%64 == 0 // now and then regardless, for file systems with coarse times
}

// NewFolder follows a path, which need not exist yet.
func NewFolder(path string) *Folder { return &Folder{path: filepath.Clean(path)} }

// Refresh returns every fit's status, in order of directory name. Among thousands
// of idle fits, a change may take a few calls to show.
func (f *Folder) Refresh() []Status {
	const idleChecks, lookers = 600, 8
	if f.listed.stale(f.path) {
		f.list()
	}
	// On a network file system each look is a few round trips, so several go at once.
	parallel.For(len(f.entries), lookers, func(_, i int) {
		e := f.entries[i]
		due := e.stamp.looks == 0 || (i-f.cursor+len(f.entries))%len(f.entries) < idleChecks
		if e.owned || (due && e.stamp.stale(e.path)) {
			if e.isRun = store.IsRun(e.path); e.isRun {
				e.sighting = watcher().look(e.path)
			}
		}
	})
	statuses, beacons := make([]Status, 0, len(f.entries)), map[string]store.Liveness{}
	for _, e := range f.entries {
		if e.isRun {
			statuses = append(statuses, watcher().settle(e.sighting, beacons))
		}
	}
	f.cursor = (f.cursor + idleChecks) % max(len(f.entries), 1)
	return statuses
}

func (f *Folder) list() {
	var paths []string
	if store.IsRun(f.path) {
		paths = []string{f.path}
	} else {
		found, _ := os.ReadDir(f.path) // a folder that is not there yet holds no fits
		for _, entry := range found {
			if !strings.HasPrefix(entry.Name(), ".") && !entry.Type().IsRegular() {
				paths = append(paths, filepath.Join(f.path, entry.Name()))
			}
		}
	}
	known := make(map[string]*folderEntry, len(f.entries))
	for _, e := range f.entries {
		known[e.path] = e
	}
	if len(paths) == len(known) && !slices.ContainsFunc(paths, func(path string) bool { return known[path] == nil }) {
		return
	}
	collate.New(language.Und, collate.Numeric).SortStrings(paths)
	f.entries = f.entries[:0]
	for _, path := range paths {
		f.entries = append(f.entries, cmp.Or(known[path], &folderEntry{path: path}))
	}
}

// List returns the status of each fit in a folder, or of the one fit that path is.
// If some fit's owner is on another machine and looks gone, it watches for a few
// seconds to be sure.
func List(ctx context.Context, path string) ([]Status, error) {
	if err := CheckFolder(path); err != nil {
		return nil, err
	}
	folder := NewFolder(path)
	for {
		statuses := folder.Refresh()
		unsure := slices.ContainsFunc(statuses, func(s Status) bool { return s.owner == store.Unsure })
		if !unsure || !sleep(ctx, 300*time.Millisecond) {
			return statuses, nil
		}
	}
}

// Confirm returns the statuses once each process that has a fit has been seen to beat, or
// to be gone. In a fresh copy of a folder, the files of owners look alive and are not.
// If that takes more than a few seconds, it calls waiting once.
func Confirm(ctx context.Context, statuses []Status, waiting func()) []Status {
	const briefly, atMost = 3 * time.Second, 40 * time.Second
	ctx, cancel := context.WithTimeout(ctx, atMost) // an owner's file that cannot be read never settles
	defer cancel()
	defer time.AfterFunc(briefly, waiting).Stop()
	doubtful := func(s Status) bool { return s.owner == store.Likely || s.owner == store.Unsure }
	statuses = slices.Clone(statuses)
	for slices.ContainsFunc(statuses, doubtful) && sleep(ctx, 500*time.Millisecond) {
		beacons := map[string]store.Liveness{}
		for i, s := range statuses {
			if doubtful(s) {
				statuses[i] = watcher().settle(watcher().look(s.Path), beacons)
			}
		}
	}
	return statuses
}

// CheckFolder returns an error unless path is a folder, or a fit in a format that can be read.
func CheckFolder(path string) error {
	dir, err := store.OpenDir(path)
	if err != nil {
		return text.Invalid(err.Error())
	}
	defer dir.Close()
	if store.IsRun(path) {
		_, err = dir.Manifest()
	}
	return err
}

func sleep(ctx context.Context, d time.Duration) (whole bool) {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// RequestPause asks whichever process has a fit, or will have it, to pause it.
func RequestPause(path string) error {
	dir, err := store.OpenDir(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Write(store.PauseFile, nil, store.Transient)
}

// Pause asks those of the fits that are active to pause, waits until none of them
// is running, and returns their statuses then.
func Pause(ctx context.Context, statuses []Status) ([]Status, error) {
	active := slices.DeleteFunc(slices.Clone(statuses), func(s Status) bool { return !s.State.Active() && !s.unasked })
	for _, s := range slices.Backward(active) { // the waiting ones first, so that none starts in a freed thread
		if err := RequestPause(s.Path); err != nil {
			return nil, err
		}
	}
	for i, s := range active {
		for active[i] = StatusOf(s.Path); active[i].State == Running && sleep(ctx, 50*time.Millisecond); {
			active[i] = StatusOf(s.Path)
		}
	}
	return active, nil
}

// Overview sums up many fits.
type Overview struct {
	Counts      map[State]int
	Total       int
	Progress    float64 // share of the fits that are not skipped
	SecondsLeft text.Number
}

// Survey returns the overview of some fits. The time left takes those that have
// finished as typical, and as many at once as are running now.
func Survey(statuses []Status) Overview {
	o := Overview{Counts: map[State]int{}, Total: len(statuses), SecondsLeft: text.Missing()}
	spent, timed := 0.0, 0.0
	for _, s := range statuses {
		o.Counts[s.State]++
		switch {
		case s.State == Converged || s.State == NotConverged:
			o.Progress, spent, timed = o.Progress+1, spent+s.Seconds, timed+1
		case s.State == Running && s.SecondsLeft.Known():
			o.Progress, spent, timed = o.Progress+s.Progress, spent+s.Seconds+float64(s.SecondsLeft), timed+1
		default:
			o.Progress += s.Progress
		}
	}
	o.Progress /= float64(max(o.Total-o.Counts[Skipped], 1))
	if timed == 0 || o.Counts[Running] == 0 {
		return o
	}
	work, longest := 0.0, 0.0
	for _, s := range statuses {
		if s.State.Active() {
			left := max(spent/timed-s.Seconds, spent/timed/4)
			if s.SecondsLeft.Known() {
				left = float64(s.SecondsLeft)
			}
			work, longest = work+left, max(longest, left)
		}
	}
	o.SecondsLeft = text.Number(max(work/float64(o.Counts[Running]), longest))
	return o
}

// String gives the counts, as in "2 running, 1 converged".
func (o Overview) String() string {
	var parts []string
	for _, state := range States {
		if n := o.Counts[state]; n > 0 {
			parts = append(parts, text.Grouped(n)+" "+string(state))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "no fits")
}

// Member returns the path by which the folder knows one of its fits.
func (f *Folder) Member(run string) string {
	whole, _ := filepath.Abs(run) // without a working directory, no fit opens anyway
	return filepath.Join(f.path, filepath.Base(whole))
}
