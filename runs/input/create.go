package input

import (
	"time"

	"ghatfit/core/hat"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
)

// Files returns the files that a fit of the area is made from.
func (a *Area) Files() map[store.Name][]byte {
	s := *a.Settings
	s.Filter = s.FitFilter() // so that the fit keeps it, whatever a later release prefers
	encode := func(rows []hat.Row) []byte {
		return table.Encode(table.Area{Name: a.Name, Zone: a.Zone, Province: a.Province, Rows: rows})
	}
	files := map[store.Name][]byte{store.DataFile: encode(a.Rows), store.SettingsFile: s.Encode()}
	if a.HeldOutAfter != 0 {
		files[store.HeldOutFile] = encode(a.HeldOut)
	}
	return files
}

// Manifest returns what a fit of one of the input's areas records of it.
func (in *Input) Manifest(a *Area) store.Manifest {
	return store.Manifest{
		Version: store.Version(), Created: time.Now().UTC().Truncate(time.Second), Source: in.Source,
		Area: a.Name, Zone: a.Zone, Province: a.Province, Members: a.Members, Level: in.level,
		Model: string(a.Settings.Model), Filter: a.FilterName(), HeldOutAfter: a.HeldOutAfter,
		Simulated: a.Settings.Simulated, Skipped: a.Skip, Warnings: in.storedWarnings(a),
	}
}

// FilterName returns the particle filter that a fit of the area uses, or "" if it uses none.
func (a *Area) FilterName() string {
	if a.Settings.Model != hat.Stochastic {
		return ""
	}
	return string(a.Settings.FitFilter())
}

// Create makes run directories in folder for some of the input's areas, all together,
// and returns their paths. It calls written after each. The folder remembers the input's map.
func (in *Input) Create(folder string, areas []*Area, written func()) ([]string, error) {
	batch := store.NewBatch(folder)
	defer batch.Close()
	for _, a := range areas {
		var err error
		if a.earlier != nil {
			err = a.addUpdate(batch, in.Manifest(a), folder)
		} else {
			err = batch.Add(in.Manifest(a), a.Files())
		}
		if err != nil {
			return nil, err
		}
		written()
	}
	if in.Map != nil {
		if _, err := RememberMap(folder, in.Map); err != nil {
			return nil, err
		}
	}
	return batch.Publish()
}
