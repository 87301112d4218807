package state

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
	reading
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
		*s = stamp{}
		if err == nil {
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
			e.isRun = store.IsRun(e.path)
			if e.isRun {
				e.reading = sharedWitness().read(e.path)
			}
		}
	})
	statuses := make([]Status, 0, len(f.entries))
	beacons := map[string]store.Liveness{}
	for _, e := range f.entries {
		if e.isRun {
			statuses = append(statuses, sharedWitness().settle(e.reading, beacons))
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
	SortPaths(paths)
	f.entries = f.entries[:0]
	for _, path := range paths {
		f.entries = append(f.entries, cmp.Or(known[path], &folderEntry{path: path}))
	}
}

// SortPaths puts fits' directories in the order in which a folder lists them.
func SortPaths(paths []string) { collate.New(language.Und, collate.Numeric).SortStrings(paths) }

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
				statuses[i] = sharedWitness().settle(sharedWitness().read(s.Path), beacons)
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

// Member returns the path by which the folder knows one of its fits.
func (f *Folder) Member(run string) string {
	whole, _ := filepath.Abs(run) // without a working directory, no fit opens anyway
	return filepath.Join(f.path, filepath.Base(whole))
}
