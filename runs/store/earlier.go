package store

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"path/filepath"
	"strings"

	"ghatfit/core/mcmc"
	"ghatfit/runs/text"
)

// HeadStartFile holds the tuning that a fit takes over with the draws in [WarmFile].
const HeadStartFile Name = "head-start.bin"

// Earlier names the fit that another brings up to date.
type Earlier struct {
	Path string `json:"path"` // from the folder that holds the later fit
	// The checksums of its inputs tell it from a fit that has since taken its path.
	Data     string `json:"data_sha256"`
	Settings string `json:"settings_sha256"`
}

// NewEarlier returns the record of the fit at a path, for a later one in folder.
func NewEarlier(path string, m Manifest, folder string) (*Earlier, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if folder, err = filepath.Abs(folder); err != nil {
		return nil, err
	}
	relative, err := filepath.Rel(folder, path)
	return &Earlier{filepath.ToSlash(relative), m.SHA256[DataFile], m.SHA256[SettingsFile]}, err
}

// From returns the earlier fit's path, given the later one's.
func (e *Earlier) From(later string) string {
	return filepath.Join(Parent(later), filepath.FromSlash(e.Path))
}

// Is reports whether a fit has the inputs of the earlier one.
func (e *Earlier) Is(m Manifest) bool {
	return m.SHA256[DataFile] == e.Data && m.SHA256[SettingsFile] == e.Settings && !m.HoldsOut()
}

// EncodeHeadStart returns the content of [HeadStartFile].
func EncodeHeadStart(h mcmc.HeadStart) ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(h)
	return b.Bytes(), err
}

// ReadHeadStart returns the state that a fit begins in: the zero one, unless it has a head start.
func (d *Dir) ReadHeadStart(m Manifest) (mcmc.State, error) {
	if m.SHA256[HeadStartFile] == "" || m.SHA256[WarmFile] == "" {
		return mcmc.State{}, nil
	}
	file, err := d.ReadInput(m, HeadStartFile)
	if err != nil {
		return mcmc.State{}, err
	}
	var h mcmc.HeadStart
	if err := gob.NewDecoder(bytes.NewReader(file.Data)).Decode(&h); err != nil {
		return mcmc.State{}, d.damaged(HeadStartFile, err.Error())
	}
	return h.State(), nil
}

// AddCopy is [Batch.Add] for a finished fit of the same rows and settings, whose results it copies from a
// path. The copy has the manifest given, and the inputs of the original.
func (b *Batch) AddCopy(m Manifest, path string) error {
	from, err := OpenDir(path)
	if err != nil {
		return err
	}
	defer from.Close()
	original, err := from.Manifest()
	if err != nil {
		return err
	}
	inputs := map[Name][]byte{}
	for name := range original.SHA256 {
		file, err := from.ReadInput(original, name)
		if err != nil {
			return err
		}
		inputs[name] = file.Data
	}
	m.Version, m.Created = original.Version, original.Created // they are those of its draws
	if err := b.Add(m, inputs); err != nil {
		return err
	}
	to, err := OpenDir(b.staged(len(b.areas) - 1))
	if err != nil {
		return err
	}
	defer to.Close()
	return from.copyResults(to)
}

func (d *Dir) copyResults(to *Dir) error {
	names, err := d.names()
	if err != nil {
		return err
	}
	// The checkpoint goes before the chains, which only grow, in case the fit is extended meanwhile.
	results := []Name{StatusFile, CheckpointFile, DrawsFile, LogFile, ViewFile, CalibrationFile}
	for _, name := range names {
		if strings.HasPrefix(name, "chain-") && numberedFile.MatchString(name) {
			results = append(results, Name(name))
		}
	}
	for _, name := range results {
		if !d.Has(name) {
			continue
		}
		data, err := d.Read(name)
		if err == nil {
			err = to.Write(name, data, Durable)
		}
		if err != nil {
			return fmt.Errorf("cannot copy %s: %w", text.Safe(d.Path), err)
		}
	}
	return nil
}
