package state

import (
	"fmt"
	"os"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Run is a stored fit.
type Run struct {
	Path string
	store.Manifest
	Settings  *settings.Settings
	Posterior *posterior.Posterior
}

// Open reads a fit's inputs from its directory.
func Open(path string) (*Run, error) {
	dir, err := OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	return ReadRun(dir)
}

// OpenDir opens a fit's directory, and says so if the path is something else.
func OpenDir(path string) (*store.Dir, error) {
	if store.IsRun(path) {
		return store.OpenDir(path)
	}
	if _, err := os.Stat(path); err != nil {
		return nil, text.Invalid(fmt.Sprintf("cannot open %s: %v", text.Safe(path), text.Cause(err)))
	}
	return nil, text.Invalid(fmt.Sprintf(
		"%s is not a fit's directory: it has no %s; ghatfit status lists the fits in a folder",
		text.Safe(path), store.ManifestFile))
}

// ReadRun is [Open] for a directory that is open already.
func ReadRun(dir *store.Dir) (*Run, error) {
	m, err := dir.Manifest()
	if err != nil {
		return nil, err
	}
	if m.Skipped != "" {
		return nil, text.Invalid(fmt.Sprintf("%s was skipped: %s", text.Safe(dir.Path), text.Safe(m.Skipped)))
	}
	r := &Run{Path: dir.Path, Manifest: m}
	file, err := dir.ReadInput(m, store.SettingsFile)
	if err != nil {
		return nil, err
	}
	source, err := settings.Read([]text.File{file}, nil)
	if err != nil {
		return nil, err
	}
	if r.Settings, err = source.For(m.Area); err != nil {
		return nil, err
	}
	if m.Format == 1 { // which knew no other
		r.Settings.Filter = hat.Bootstrap
	}
	if file, err = dir.ReadInput(m, store.DataFile); err != nil {
		return nil, err
	}
	areas, err := table.Decode(file)
	if err != nil {
		return nil, err
	}
	area, err := hat.NewArea(areas[0].Rows, r.Settings.Setup)
	if err != nil {
		return nil, err
	}
	r.Posterior, err = posterior.New(area, r.Settings.Priors, r.Settings.Model)
	return r, err
}

// Key returns the root of the fit's random streams. It depends on the seed and the
// area's name, and on no other area.
func (r *Run) Key() dist.Key { return r.Settings.RandomKey(r.Area) }

func (r *Run) parameters() int { return len(r.Posterior.Prior().Parameters) }

// Saved is all that a sampler needs to carry a fit on.
type Saved struct {
	Config     mcmc.Config
	Checkpoint *store.Checkpoint // nil before the first
	Moves      [][]mcmc.Move     // by chain
}

// Load returns the fit as of its last checkpoint, with the limits in force there or
// the higher ones asked for.
func (r *Run) Load(dir *store.Dir, limits Limits) (Saved, error) {
	s := r.Settings
	config := mcmc.Config{
		Method: s.Sampler, Chains: s.Chains, Particles: s.Particles, Guided: s.FitFilter() == hat.Guided,
		TargetESS: s.ESS, MaxIterations: s.MaxIterations, Key: r.Key(),
	}
	saved, moves, err := dir.Load(s.Chains, r.parameters())
	if err != nil {
		return Saved{}, err
	}
	if saved != nil {
		config.TargetESS, config.MaxIterations = saved.TargetESS, saved.MaxIterations
	}
	config.TargetESS = max(config.TargetESS, limits.ESS)
	config.MaxIterations = max(config.MaxIterations, limits.MaxIterations)
	if _, warm := r.SHA256[store.WarmFile]; warm {
		draws, err := dir.ReadDraws(store.WarmFile, 1, r.parameters())
		if err != nil {
			return Saved{}, err
		}
		for _, d := range draws[0] {
			config.Warm = append(config.Warm, d.Theta)
		}
	}
	return Saved{config, saved, moves}, nil
}
