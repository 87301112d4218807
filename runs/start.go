package runs

import (
	"fmt"
	"time"

	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func (a *Area) inputs() map[store.Name][]byte {
	return map[store.Name][]byte{
		store.DataFile:     table.Encode(table.Area{Name: a.Name, Rows: a.Rows}),
		store.SettingsFile: a.Settings.Encode(),
	}
}

// create makes a run directory in folder for one of the input's areas, and returns its path.
func (in *Input) create(folder string, a *Area) (string, error) {
	return store.Create(folder, store.Manifest{
		Version: Version(), Created: time.Now().UTC().Truncate(time.Second), Area: a.Name, Source: in.Source,
		Model: string(a.Settings.Model), Simulated: a.Settings.Simulated, Skipped: a.Skip, Warnings: a.Warnings,
	}, a.inputs())
}

// Start makes a run directory for every area, queues those that are not skipped, and
// returns all their paths. The queue neither closes nor counts as idle meanwhile, so
// that leaving early never leaves areas out. Progress may be nil.
func (in *Input) Start(q *Queue, folder string, progress func(share float64)) ([]string, error) {
	defer q.hold()()
	var paths []string
	for _, a := range in.Areas {
		path, err := in.create(folder, a)
		if err == nil && a.Skip == "" {
			err = q.Add(Task{Path: path})
		}
		if err != nil && len(paths) > 0 {
			return paths, fmt.Errorf("%w; the folder has only the %s before %s", err, text.Count(len(paths), "area"), text.Quote(a.Name))
		} else if err != nil {
			return nil, err
		}
		if paths = append(paths, path); progress != nil {
			progress(float64(len(paths)) / float64(len(in.Areas)))
		}
	}
	return paths, nil
}
