package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"ghatfit/runs/text"
)

// Batch makes run directories out of sight, and then shows them together. A full
// disk or a kill while they are written thus leaves none of them, where some could
// be taken for all.
type Batch struct {
	folder, staging string
	areas, names    []string // the names are those of their directories
}

// NewBatch begins a batch in a folder, which need not exist.
func NewBatch(folder string) *Batch {
	return &Batch{folder: folder, staging: filepath.Join(folder, ".new-"+uniqueID())}
}

// Close deletes whatever has not been published.
func (b *Batch) Close() { _ = os.RemoveAll(b.staging) } // what it leaves is hidden, and no fit

func (b *Batch) staged(i int) string { return filepath.Join(b.staging, strconv.Itoa(i)) }

func (b *Batch) failure(err error) error {
	return fmt.Errorf("cannot make a run directory in %s: %w", text.Safe(b.folder), text.Cause(err))
}

// Add writes one more run directory.
func (b *Batch) Add(m Manifest, inputs map[Name][]byte) error {
	path := b.staged(len(b.areas))
	if err := os.MkdirAll(path, 0o777); err != nil {
		return b.failure(err)
	}
	d, err := OpenDir(path)
	if err != nil {
		return err
	}
	defer d.Close()
	m.Format = Format
	m.SHA256 = map[Name]string{}
	for name, data := range inputs {
		m.SHA256[name] = Digest(data)
		if err := d.root.WriteFile(string(name), data, 0o666); err != nil {
			return b.failure(err)
		}
	}
	if err := WriteJSON(d, ManifestFile, m); err != nil {
		return b.failure(errors.Unwrap(err))
	}
	b.areas = append(b.areas, m.Area)
	b.names = append(b.names, m.DirName())
	return nil
}

// Publish moves the directories into the folder, each under a name that no other
// has, and returns their paths in the order of adding.
func (b *Batch) Publish() (paths []string, err error) {
	for i, area := range b.areas {
		path, err := moveToFreeName(b.staged(i), filepath.Join(b.folder, b.names[i]))
		if err != nil && i > 0 {
			return nil, fmt.Errorf("%w; the folder has only the %s before %s", b.failure(err), text.Count(i, "area"),
				text.Quote(area))
		} else if err != nil {
			return nil, b.failure(err)
		}
		paths = append(paths, path)
	}
	return paths, nil
}

func moveToFreeName(from, base string) (string, error) {
	for path, n := base, 2; ; path, n = base+"-"+strconv.Itoa(n), n+1 {
		if _, err := os.Lstat(path); err == nil {
			continue
		}
		// Renaming onto a directory that is not empty fails, so a race loses nothing.
		if err := os.Rename(from, path); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
	}
}

// Create makes one run directory in folder, and returns its path.
func Create(folder string, m Manifest, inputs map[Name][]byte) (string, error) {
	b := NewBatch(folder)
	defer b.Close()
	if err := b.Add(m, inputs); err != nil {
		return "", err
	}
	paths, err := b.Publish()
	if err != nil {
		return "", err
	}
	return paths[0], nil
}
