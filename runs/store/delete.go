package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"ghatfit/runs/text"
)

var (
	namedFiles = []Name{
		ManifestFile, DataFile, SettingsFile, WarmFile, CheckpointFile, DrawsFile, StatusFile, LogFile, ViewFile,
		CalibrationFile, QueuedFile, PauseFile, WatchedFile,
	}
	numberedFile   = regexp.MustCompile(`^(chain-[0-9]+\.bin|` + ownerPrefix + `[0-9]+)$`)
	unfinishedFile = regexp.MustCompile(`^\..+\.[A-Z2-7]{12}` + regexp.QuoteMeta(unfinishedSuffix) + `$`)
)

// isOwn reports whether a file is one that ghatfit writes in a run directory. Inputs are those that its manifest lists.
func (d *Dir) isOwn(name string, inputs map[Name]string) bool {
	if info, err := d.root.Lstat(name); err == nil && info.IsDir() {
		return false
	}
	_, isInput := inputs[Name(name)]
	return isInput || slices.Contains(namedFiles, Name(name)) ||
		numberedFile.MatchString(name) || unfinishedFile.MatchString(name)
}

// CheckOnlyOwnFiles returns an error that names whatever a run directory holds that ghatfit did not put there.
func (d *Dir) CheckOnlyOwnFiles(m Manifest) error {
	names, err := d.names()
	if err != nil {
		return err
	}
	others := slices.DeleteFunc(names, func(name string) bool { return d.isOwn(name, m.SHA256) })
	if len(others) == 0 {
		return nil
	}
	slices.Sort(others)
	return text.Invalid(fmt.Sprintf(
		"%s also holds %s, which ghatfit did not store with the fit; move or remove that first",
		text.Safe(d.Path), text.Safe(text.List(others))))
}

// Delete removes the run directory that the lease is of, and ends the lease. The directory is first
// moved out of sight in one step, so that no reader, and no kill, ever meets half a fit.
func (l *Lease) Delete(m Manifest) error {
	d := l.dir
	hidden := filepath.Join(Parent(d.Path), ".deleted-"+uniqueID())
	err := l.Check()
	if err == nil {
		err = d.moveTo(hidden)
	}
	if err != nil {
		l.Release()
		return err
	}
	// The manifest goes while the lease still holds, so that one who has the directory open cannot fit it.
	err = d.root.Remove(string(ManifestFile))
	l.Release() // a network file system keeps a file that is open
	if err == nil {
		err = d.removeAt(hidden, m)
	}
	if err != nil {
		return fmt.Errorf("%s is deleted, but some files are left in %s: %w",
			text.Safe(d.Path), text.Safe(hidden), text.Cause(err))
	}
	return nil
}

// removeAt removes the directory's own files, and then the directory, which is now at path.
// One who had it open may add a mark or a claim meanwhile, so it tries a few times.
func (d *Dir) removeAt(path string, m Manifest) (err error) {
	const tries = 5
	for range tries {
		names, _ := d.names() // whatever is missed keeps the directory from going
		for _, name := range names {
			if d.isOwn(name, m.SHA256) {
				_ = d.root.Remove(name) // a link goes, and not its target
			}
		}
		if err = os.Remove(path); err == nil {
			break
		}
	}
	return err
}

// moveTo renames the directory, if its path still names it.
func (d *Dir) moveTo(path string) error {
	named, err := os.Lstat(d.Path)
	if own, ownErr := d.root.Stat("."); err == nil && (ownErr != nil || !os.SameFile(named, own)) {
		err = errors.New("something else has taken its place")
	}
	if err == nil {
		err = os.Rename(d.Path, path)
	}
	if err != nil {
		return fmt.Errorf("cannot delete %s: %w", text.Safe(d.Path), text.Cause(err))
	}
	return nil
}
