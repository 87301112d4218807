package store

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"ghatfit/runs/text"
)

// Format is the version of the run directory that this program writes, and the
// newest that it reads.
const Format = 1

// Manifest says what a directory holds. It never changes once written.
type Manifest struct {
	Format    int             `json:"format"`
	Version   string          `json:"version"` // of the program that made it
	Created   time.Time       `json:"created"`
	Area      string          `json:"area"`
	Source    string          `json:"source"` // the data file's name
	Model     string          `json:"model"`
	Simulated bool            `json:"simulated"`
	Skipped   string          `json:"skipped,omitempty"` // why the area is not to be fitted
	Warnings  []string        `json:"warnings,omitempty"`
	SHA256    map[Name]string `json:"sha256"` // of the inputs
}

// Digest returns the checksum that a manifest keeps of an input.
func Digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// Create makes a run directory in folder, under a name that no other has, and
// returns its path. The directory appears whole or not at all.
func Create(folder string, m Manifest, inputs map[Name][]byte) (string, error) {
	cannot := func(err error) (string, error) {
		return "", fmt.Errorf("cannot make a run directory in %s: %w", text.Safe(folder), text.Cause(err))
	}
	staging := filepath.Join(folder, ".new-"+uniqueID())
	if err := os.MkdirAll(staging, 0o777); err != nil {
		return cannot(err)
	}
	defer func() { _ = os.RemoveAll(staging) }() // gone already if all went well
	d, err := OpenDir(staging)
	if err != nil {
		return "", err
	}
	defer d.Close()
	m.Format, m.SHA256 = Format, map[Name]string{}
	for name, data := range inputs {
		m.SHA256[name] = Digest(data)
		if err := d.root.WriteFile(string(name), data, 0o666); err != nil {
			return cannot(err)
		}
	}
	if err := WriteJSON(d, ManifestFile, m); err != nil {
		return cannot(errors.Unwrap(err))
	}
	base := filepath.Join(folder, text.FileName(m.Area))
	for path, n := base, 2; ; path, n = base+"-"+strconv.Itoa(n), n+1 {
		if _, err := os.Lstat(path); err == nil {
			continue
		}
		// Renaming onto a directory that is not empty fails, so a race loses nothing.
		if err := os.Rename(staging, path); err == nil {
			return path, nil
		} else if !errors.Is(err, fs.ErrExist) {
			return cannot(err)
		}
	}
}

// IsRun reports whether a path is a run directory.
func IsRun(path string) bool {
	_, err := os.Stat(filepath.Join(path, string(ManifestFile)))
	return err == nil
}

// Manifest reads the directory's manifest, and refuses a newer format by name.
func (d *Dir) Manifest() (Manifest, error) {
	// A newer format may have changed any other field.
	type versions struct {
		Format  int    `json:"format"`
		Version string `json:"version"`
	}
	v, err := ReadJSON[versions](d, ManifestFile)
	switch {
	case err != nil:
		return Manifest{}, err
	case v.Format > Format:
		return Manifest{}, text.Invalid(fmt.Sprintf("%s is in format %d, from ghatfit %s; this version reads up to format %d, so upgrade ghatfit",
			text.Safe(d.Path), v.Format, text.Safe(v.Version), Format))
	case v.Format < 1:
		return Manifest{}, d.damaged(ManifestFile, "it names no format")
	}
	return ReadJSON[Manifest](d, ManifestFile)
}

// ReadInput reads one of the files that the fit was made from, and checks it against the manifest.
func (d *Dir) ReadInput(m Manifest, name Name) (text.File, error) {
	data, err := d.Read(name)
	if err == nil && Digest(data) != m.SHA256[name] {
		err = d.damaged(name, "it has changed since the fit was made; to change a fit, start a new one")
	}
	return text.File{Name: text.Safe(d.Path + "/" + string(name)), Data: data}, err
}
