package state

import (
	"ghatfit/core/hat"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
)

// ReadRows returns the data that are stored with a fit, even one that was skipped.
func ReadRows(path string) ([]hat.Row, error) { return readRows(path, store.DataFile) }

func readRows(path string, name store.Name) ([]hat.Row, error) {
	dir, err := OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	m, err := dir.Manifest()
	if err != nil {
		return nil, err
	}
	file, err := dir.ReadInput(m, name)
	if err != nil {
		return nil, err
	}
	areas, err := table.Decode(file)
	if err != nil {
		return nil, err
	}
	return areas[0].Rows, nil
}
