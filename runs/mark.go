package runs

import (
	"crypto/rand"
	"os"
	"strings"

	"ghatfit/runs/store"
)

// waiting is the content of queued.json: who means to run the fit.
type waiting struct {
	Beacon store.Name `json:"beacon,omitempty"` // of a process, in the fit's folder
	Job    string     `json:"slurm_job,omitempty"`
	Limits
	// Stopped says that the queue was closed before the fit's turn, for a reason.
	Stopped bool   `json:"stopped,omitempty"`
	Reason  string `json:"reason,omitempty"`
}

// queueBeacon shows other processes that the fits marked with its name are still queued.
type queueBeacon struct {
	dir    *store.Dir
	name   store.Name
	beacon *store.Beacon
}

// mark shows other processes that a fit waits in this queue.
func (q *Queue) mark(task Task) error {
	dir, err := store.OpenDir(task.Path)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Remove(store.PauseFile); err != nil {
		return err
	}
	return store.WriteJSON(dir, store.QueuedFile, waiting{Beacon: q.beacon(Parent(task.Path)), Limits: task.Limits})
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
			if _, liveness := watcher().witness.Judge(dir, name); liveness == store.Dead {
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
	mark, err := store.ReadJSON[waiting](dir, store.QueuedFile)
	if mark.Stopped = true; err == nil {
		mark.Reason = reason
		_ = store.WriteJSON(dir, store.QueuedFile, mark) // without it the fit shows as interrupted, and resumes just the same
	}
}
