package runs

import (
	"fmt"
	"time"

	"ghatfit/core/hat"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
)

func (a *Area) inputs() map[store.Name][]byte {
	s := *a.Settings
	s.Filter = s.FitFilter() // so that the fit keeps it, whatever a later release prefers
	return map[store.Name][]byte{
		store.DataFile:     table.Encode(table.Area{Name: a.Name, Zone: a.Zone, Province: a.Province, Rows: a.Rows}),
		store.SettingsFile: s.Encode(),
	}
}

func (in *Input) manifest(a *Area) store.Manifest {
	return store.Manifest{
		Version: Version(), Created: time.Now().UTC().Truncate(time.Second), Source: in.Source,
		Area: a.Name, Zone: a.Zone, Province: a.Province, Members: a.Members, Level: in.level,
		Model: string(a.Settings.Model), Filter: a.filterName(),
		Simulated: a.Settings.Simulated, Skipped: a.Skip, Warnings: in.storedWarnings(a),
	}
}

// filterName returns the particle filter that a fit of the area uses, or "" if it uses none.
func (a *Area) filterName() string {
	if a.Settings.Model != hat.Stochastic {
		return ""
	}
	return string(a.Settings.FitFilter())
}

// create makes run directories in folder for some of the input's areas, all together,
// and returns their paths. It calls written after each.
func (in *Input) create(folder string, areas []*Area, written func()) ([]string, error) {
	batch := store.NewBatch(folder)
	defer batch.Close()
	for _, a := range areas {
		if err := batch.Add(in.manifest(a), a.inputs()); err != nil {
			return nil, err
		}
		written()
	}
	return batch.Publish()
}

// Start makes a run directory for every area, queues those that are not skipped, and
// returns all their paths. The queue neither closes nor counts as idle meanwhile, so
// that leaving early never leaves areas out. Progress may be nil.
func (in *Input) Start(q *Queue, folder string, progress func(share float64)) ([]string, error) {
	defer q.hold()()
	steps := 0
	step := func() {
		if steps++; progress != nil {
			progress(float64(steps) / float64(2*len(in.Areas)))
		}
	}
	paths, err := in.create(folder, in.Areas, step)
	if err != nil {
		return nil, err
	}
	for i, a := range in.Areas {
		if a.Skip == "" {
			if err := q.Add(Task{Path: paths[i]}); err != nil {
				return paths, fmt.Errorf("%w; every area has its directory, and ghatfit resume will fit them", err)
			}
		}
		step()
	}
	return paths, nil
}
