package state

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Delete removes one fit for good. It refuses, and changes nothing, if the fit is running or queued,
// if the path is a symbolic link, or if the directory holds anything that ghatfit did not store there.
// It may wait a few seconds to learn whether an owner on another machine lives.
func Delete(path string) error {
	const patience = 3 * time.Second
	path = filepath.Clean(path)
	if name := filepath.Base(path); name == "." || name == ".." { // neither can be renamed
		path, _ = filepath.Abs(path) // without a working directory, it fails to open below
	}
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		return text.Invalid(text.Safe(path) + " is a symbolic link; remove the link, or delete the fit where it lies")
	}
	dir, err := OpenDir(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	m, err := dir.Manifest()
	if err != nil {
		return err
	}
	if m.Created.IsZero() || m.Version == "" {
		return text.Invalid(text.Safe(path) + " is not a fit's directory: ghatfit did not write its run.json")
	}
	if err := errors.Join(checkIdle(StatusOf(path)), dir.CheckOnlyOwnFiles(m)); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	lease, err := Claim(ctx, dir, "")
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%s may still be running on another machine; try again in half a minute", text.Safe(path))
	} else if err != nil {
		return err
	}
	// No one can start it now, but someone may have queued it since the first look.
	w := sharedWitness()
	again := w.read(path)
	again.status.State = Interrupted // in place of Running, which the lease makes it look
	if stored, err := store.ReadJSON[Status](dir, store.StatusFile); err == nil && stored.State != Running {
		again.status.State = stored.State
	}
	if err := checkIdle(w.settle(again, map[string]store.Liveness{})); err != nil {
		lease.Release()
		return err
	}
	return lease.Delete(m)
}

func checkIdle(s Status) error {
	if !s.State.Active() {
		return nil
	}
	why := ""
	if s.Reason != "" {
		why = " (" + text.Safe(s.Reason) + ")"
	}
	return text.Invalid(fmt.Sprintf("%s is %s%s; pause it before deleting it", text.Safe(s.Path), s.State, why))
}
