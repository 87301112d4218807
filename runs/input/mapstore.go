package input

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"ghatfit/runs/maps"
	"ghatfit/runs/store"
)

// RememberMap keeps a copy of a map in a folder of fits, in place of any other, and reports whether that
// changed anything. The folder must exist.
func RememberMap(folder string, m *maps.Map) (changed bool, err error) {
	dir, err := store.OpenDir(folder)
	if err != nil {
		return false, err
	}
	defer dir.Close()
	encoded := m.Encode()
	if old, err := dir.Read(store.MapFile); err == nil && bytes.Equal(old, encoded) {
		return false, nil
	}
	err = dir.Write(store.MapFile, encoded, store.Durable)
	return err == nil, err
}

// MapPath returns where a folder keeps its map.
func MapPath(folder string) string { return filepath.Join(folder, string(store.MapFile)) }

// RememberedMap returns the map of a folder of fits, or nil if it has none.
func RememberedMap(folder string) (*maps.Map, error) {
	if _, err := os.Stat(MapPath(folder)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return maps.Read(MapPath(folder), maps.Fields{})
}
