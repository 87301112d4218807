package store

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"ghatfit/runs/text"
)

// Name is a file of a run directory.
type Name string

// The files of a run directory, besides those of its chains and its owner.
const (
	ManifestFile    Name = "run.json"
	DataFile        Name = "data.csv"
	SettingsFile    Name = "settings.toml"
	WarmFile        Name = "warm.bin"
	CheckpointFile  Name = "checkpoint.bin"
	DrawsFile       Name = "draws.bin"
	StatusFile      Name = "status.json"
	LogFile         Name = "log.json"
	ViewFile        Name = "view.bin"
	CalibrationFile Name = "calibration.bin"
	QueuedFile      Name = "queued.json"
	PauseFile       Name = "pause"
	WatchedFile     Name = "watched"
)

// Dir is an open directory. It stays the same directory if it is moved.
type Dir struct {
	Path string
	root *os.Root
}

// OpenDir opens a directory.
func OpenDir(path string) (*Dir, error) {
	root, err := os.OpenRoot(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", text.Safe(path), text.Cause(err))
	}
	return &Dir{Path: path, root: root}, nil
}

// Close releases the directory.
func (d *Dir) Close() { _ = d.root.Close() } // nothing is buffered in it

func (d *Dir) failure(verb string, name Name, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot %s %s: %w", verb, text.Safe(d.Path+"/"+string(name)), text.Cause(err))
}

// errDamaged marks a stored file that is not as it was written.
var errDamaged = errors.New("is damaged")

func (d *Dir) damaged(name Name, how string) error {
	return fmt.Errorf("%s %w: %s", text.Safe(d.Path+"/"+string(name)), errDamaged, how)
}

// Read returns a file's content.
func (d *Dir) Read(name Name) ([]byte, error) {
	data, err := d.root.ReadFile(string(name))
	return data, d.failure("read", name, err)
}

// Has reports whether a file is there.
func (d *Dir) Has(name Name) bool {
	_, err := d.root.Stat(string(name))
	return err == nil
}

// Remove deletes a file, if it is there.
func (d *Dir) Remove(name Name) error {
	if !d.Has(name) {
		return nil
	}
	if err := d.root.Remove(string(name)); !errors.Is(err, fs.ErrNotExist) {
		return d.failure("remove", name, err)
	}
	return nil
}

// Durability says whether a file must outlast a power cut.
type Durability bool

// The durabilities.
const (
	Durable   Durability = true
	Transient Durability = false
)

const unfinishedSuffix = ".part"

// Write replaces a file in one step: a reader, or a crash, finds the old content or the new.
func (d *Dir) Write(name Name, data []byte, durability Durability) error {
	return d.write(name, data, durability, 0o666)
}

// WriteProgram is [Dir.Write] for a file that can be run.
func (d *Dir) WriteProgram(name Name, data []byte) error { return d.write(name, data, Durable, 0o777) }

func (d *Dir) write(name Name, data []byte, durability Durability, mode fs.FileMode) error {
	temporary := "." + string(name) + "." + uniqueID() + unfinishedSuffix
	file, err := d.root.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return d.failure("write", name, err)
	}
	_, err = file.Write(data)
	if err == nil && durability == Durable {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = d.root.Rename(temporary, string(name))
	}
	if err != nil {
		_ = d.root.Remove(temporary) // the write's own error is the one to report
	}
	return d.failure("write", name, err)
}

// Sync makes files that were written as Transient durable. The name "." is the directory itself.
func (d *Dir) Sync(names ...Name) {
	for _, name := range names {
		if file, err := d.root.Open(string(name)); err == nil {
			_ = file.Sync() // some file systems cannot sync a directory, or a file open for reading
			_ = file.Close()
		}
	}
}

// WriteJSON stores a small record for people and scripts to read.
func WriteJSON[T any](d *Dir, name Name, value T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return d.failure("write", name, err)
	}
	return d.Write(name, append(data, '\n'), Transient)
}

// ReadJSON reads what [WriteJSON] stored.
func ReadJSON[T any](d *Dir, name Name) (value T, err error) {
	data, err := d.Read(name)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(data, &value); err != nil {
		return value, d.damaged(name, "it is not the JSON that was written")
	}
	return value, nil
}

// WriteSealed stores a value as a gob inside one checksummed record.
func WriteSealed[T any](d *Dir, name Name, value T, durability Durability) error {
	var payload bytes.Buffer
	if err := gob.NewEncoder(&payload).Encode(value); err != nil {
		return d.failure("write", name, err)
	}
	return d.Write(name, appendRecord(nil, payload.Bytes()), durability)
}

// ReadSealed reads what [WriteSealed] stored.
func ReadSealed[T any](d *Dir, name Name) (value T, err error) {
	data, err := d.Read(name)
	if err != nil {
		return value, err
	}
	payload, rest, whole := cutRecord(data)
	if !whole || len(rest) > 0 {
		return value, d.damaged(name, "its checksum does not match")
	}
	if err := gob.NewDecoder(bytes.NewReader(payload)).Decode(&value); err != nil {
		return value, d.damaged(name, err.Error())
	}
	return value, nil
}

// DefaultFolder is where fits go unless the user says otherwise.
const DefaultFolder = "ghatfit-runs"

// Parent returns the folder that holds a run.
func Parent(run string) string { return filepath.Join(run, "..") }
