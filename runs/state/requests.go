package state

import (
	"context"
	"slices"
	"time"

	"ghatfit/runs/store"
)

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
		active[i] = StatusOf(s.Path)
		for active[i].State == Running && sleep(ctx, 50*time.Millisecond) {
			active[i] = StatusOf(s.Path)
		}
	}
	return active, nil
}

// Watch asks the process that runs a fit to store its view for the next few seconds.
// A monitor calls it on every poll of a fit that it has open.
func Watch(s Status) {
	if s.State != Running {
		return
	}
	dir, err := store.OpenDir(s.Path)
	if err != nil {
		return
	}
	defer dir.Close()
	if !dir.Has(store.WatchedFile) {
		// One who may only read gets the view of the last checkpoint.
		_ = dir.Write(store.WatchedFile, nil, store.Transient)
	}
}
