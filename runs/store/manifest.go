package store

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"ghatfit/runs/text"
)

// Format is the version of the run directory that this program writes, and the
// newest that it reads.
const Format = 2

// Manifest says what a directory holds. It never changes once written.
type Manifest struct {
	Format    int             `json:"format"`
	Version   string          `json:"version"` // of the program that made it
	Created   time.Time       `json:"created"`
	Area      string          `json:"area"`
	Zone      string          `json:"zone,omitempty"`
	Province  string          `json:"province,omitempty"`
	Members   []Place         `json:"members,omitempty"` // of a merged area
	Level     string          `json:"level,omitempty"`   // "zone" or "province", if its file's places are those
	Source    string          `json:"source"`            // the data file's name
	Model     string          `json:"model"`
	Filter    string          `json:"filter,omitempty"` // of a stochastic fit; format 1 has none, and means bootstrap
	Simulated bool            `json:"simulated"`
	Skipped   string          `json:"skipped,omitempty"`  // why the area is not to be fitted
	Warnings  []string        `json:"warnings,omitempty"` // about the data file, and about the area
	SHA256    map[Name]string `json:"sha256"`             // of the inputs

	// HeldOutAfter, unless it is 0, is the last year that the fit may see. The later rows are in [HeldOutFile].
	HeldOutAfter int `json:"held_out_after,omitempty"`
	// Earlier is the fit that this one brings up to date, if there is one.
	Earlier *Earlier `json:"earlier,omitempty"`
}

// Place returns the fit's area.
func (m Manifest) Place() Place { return Place{m.Area, m.Zone, m.Province} }

// Digest returns the checksum that a manifest keeps of an input.
func Digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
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
		return Manifest{}, text.Invalid(fmt.Sprintf(
			"%s is in format %d, from ghatfit %s; this version reads up to format %d, so upgrade ghatfit",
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
