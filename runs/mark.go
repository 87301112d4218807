package runs

import (
	"crypto/rand"
	"os"
	"strings"

	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// queueBeacon shows other processes that the fits marked with its name are still queued.
type queueBeacon struct {
	dir    *store.Dir
	name   store.Name
	beacon *store.Beacon
}

// mark shows other processes that a fit waits in this queue.
func (q *Queue) mark(task state.Task, size float64) error {
	dir, err := store.OpenDir(task.Path)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Remove(store.PauseFile); err != nil {
		return err
	}
	mark := state.Mark{
		Beacon: q.beacon(store.Parent(task.Path)), Limits: task.Limits, Size: size, Threads: q.budget.Size(),
	}
	return store.WriteJSON(dir, store.QueuedFile, mark)
}

const beaconPrefix = ".queue-"

// beacon returns the name of the queue's beacon in a folder. Without one, its
// waiting fits still run, but look interrupted to other processes.
func (q *Queue) beacon(folder string) store.Name {
	q.lock.Lock()
	defer q.lock.Unlock()
	if b, lit := q.beacons[folder]; lit || q.closed {
		return b.name
	}
	dir, err := store.OpenDir(folder)
	if err != nil {
		return ""
	}
	entries, _ := os.ReadDir(folder) // only to tidy up after processes that were killed
	for _, entry := range entries {
		if name := store.Name(entry.Name()); strings.HasPrefix(entry.Name(), beaconPrefix) {
			if state.IsDead(dir, name) {
				_ = dir.Remove(name)
			}
		}
	}
	b := queueBeacon{dir: dir, name: store.Name(beaconPrefix + rand.Text()[:12])}
	if b.beacon, err = dir.Light(b.name, ""); err != nil {
		dir.Close()
		return ""
	}
	q.beacons[folder] = b
	return b.name
}

// markPaused notes that a fit which never left its queue was stopped in good order.
func markPaused(path, reason string) {
	dir, err := store.OpenDir(path)
	if err != nil {
		return
	}
	defer dir.Close()
	mark, err := store.ReadJSON[state.Mark](dir, store.QueuedFile)
	if err != nil {
		return
	}
	mark.Stopped, mark.Reason = true, reason
	// Without it the fit shows as interrupted, and resumes just the same.
	_ = store.WriteJSON(dir, store.QueuedFile, mark)
}
