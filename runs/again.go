package runs

import (
	"maps"
	"time"

	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Original is a stored fit, as the start of another with changes. It needs no draws, and none of the user's files.
type Original struct {
	// Settings are the stored ones, with the limits that the fit has been extended to.
	Settings *settings.Settings

	run    *state.Run
	inputs map[store.Name][]byte // as stored, less any warm start
}

// OpenOriginal reads all that a fit was made from.
func OpenOriginal(path string) (*Original, error) {
	dir, err := state.OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	run, err := state.ReadRun(dir)
	if err != nil {
		return nil, err
	}
	o := &Original{Settings: run.Settings.Clone(), run: run, inputs: map[store.Name][]byte{}}
	status := state.StatusOf(path)
	o.Settings.ESS = max(o.Settings.ESS, status.TargetESS)
	o.Settings.MaxIterations = max(o.Settings.MaxIterations, status.MaxIterations)
	for name := range run.SHA256 {
		if name == store.WarmFile {
			continue
		}
		file, err := dir.ReadInput(run.Manifest, name)
		if err != nil {
			return nil, err
		}
		o.inputs[name] = file.Data
	}
	return o, nil
}

func (o *Original) area(s *settings.Settings) *input.Area {
	run := o.run
	a := &input.Area{
		Name: run.Area, Zone: run.Zone, Province: run.Province, Members: run.Members,
		Settings: s, Rows: run.Posterior.Area().Rows,
	}
	a.Warnings = run.Warnings
	return a
}

// Describe gives the stored rows and warnings.
func (o *Original) Describe() []input.Line {
	in := input.Input{Source: o.run.Source, Areas: []*input.Area{o.area(o.Settings)}}
	return in.Describe(1)
}

// Revision is a fit that differs from an original in its settings alone.
type Revision struct {
	Changes []settings.Change

	original *Original
	settings *settings.Settings
}

// Revise changes some settings, and some priors, which are written NAME=PRIOR. All others carry over.
func (o *Original) Revise(flags []settings.Flag, priors []string) (*Revision, error) {
	revised, err := o.Settings.With(flags, priors)
	if err != nil {
		return nil, err
	}
	if revised.Population != o.Settings.Population || revised.BlankCases != o.Settings.BlankCases {
		return nil, text.Invalid("the population and the meaning of blanks are part of the stored rows; " +
			"to change them, start a new fit from the data file")
	}
	if revised.Priors.AllFixed() && len(o.run.Posterior.Area().Imputed) == 0 {
		return nil, text.Invalid("every parameter is fixed, so there is nothing to fit")
	}
	return &Revision{Changes: o.Settings.ChangesTo(revised), original: o, settings: revised}, nil
}

// Create makes the new fit beside the original, and returns its directory. It starts cold: draws
// under other priors may lie where the new ones forbid, and would hide a mode that these favour.
func (r *Revision) Create() (string, error) {
	o := r.original
	area := o.area(r.settings)
	inputs := maps.Clone(o.inputs)
	inputs[store.SettingsFile] = area.Files()[store.SettingsFile]
	m := o.run.Manifest
	m.Version = store.Version()
	m.Created = time.Now().UTC().Truncate(time.Second)
	m.Model = string(r.settings.Model)
	m.Filter = area.FilterName()
	return store.Create(store.Parent(o.run.Path), m, inputs)
}
