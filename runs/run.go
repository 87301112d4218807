package runs

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"time"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/smc"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// DefaultFolder is where fits go unless the user says otherwise.
const DefaultFolder = "ghatfit-runs"

const release = "0.1.0"

// Version returns the program's release and, if the build recorded it, its commit.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "vcs.revision" && len(s.Value) >= 8 {
				return release + "+" + s.Value[:8]
			}
		}
	}
	return release
}

// Run is a stored fit.
type Run struct {
	Path string
	store.Manifest
	Settings  *settings.Settings
	Posterior *posterior.Posterior
}

// Open reads a fit's inputs from its directory.
func Open(path string) (*Run, error) {
	if !store.IsRun(path) {
		return nil, notARun(path)
	}
	dir, err := store.OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	return openRun(dir)
}

func notARun(path string) error {
	if _, err := os.Stat(path); err != nil {
		return text.Invalid(fmt.Sprintf("cannot open %s: %v", text.Safe(path), text.Cause(err)))
	}
	return text.Invalid(fmt.Sprintf("%s is not a fit's directory: it has no %s; ghatfit status lists the fits in a folder", text.Safe(path), store.ManifestFile))
}

func openRun(dir *store.Dir) (*Run, error) {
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
func (r *Run) Key() dist.Key { return areaKey(r.Settings.Seed, r.Area) }

func areaKey(seed int, area string) dist.Key { return dist.Key(seed).Named(area) }

func (r *Run) parameters() int { return len(r.Posterior.Prior().Parameters) }

// load returns the fit as of its last checkpoint, with the limits in force there or
// the higher ones asked for.
func (r *Run) load(dir *store.Dir, limits Limits) (mcmc.Config, *store.Checkpoint, [][]mcmc.Move, error) {
	s := r.Settings
	config := mcmc.Config{
		Method: s.Sampler, Chains: s.Chains, Particles: s.Particles, Guided: s.FitFilter() == hat.Guided,
		TargetESS: s.ESS, MaxIterations: s.MaxIterations, Key: r.Key(),
	}
	saved, moves, err := dir.Load(s.Chains, r.parameters())
	if err != nil {
		return config, nil, nil, err
	}
	if saved != nil {
		config.TargetESS, config.MaxIterations = saved.TargetESS, saved.MaxIterations
	}
	config.TargetESS, config.MaxIterations = max(config.TargetESS, limits.ESS), max(config.MaxIterations, limits.MaxIterations)
	if _, warm := r.SHA256[store.WarmFile]; warm {
		draws, err := dir.ReadDraws(store.WarmFile, 1, r.parameters())
		if err != nil {
			return config, nil, nil, err
		}
		for _, d := range draws[0] {
			config.Warm = append(config.Warm, d.Theta)
		}
	}
	return config, saved, moves, nil
}

// Result is what a fit has to show.
type Result struct {
	// Draws holds each chain's posterior draws. There are none before the sampling phase.
	Draws [][]mcmc.Move
	// Converged is false for a fit that is unfinished or ran out of iterations.
	Converged bool
	// latest holds the draws, or without them the chains' latest states.
	latest []mcmc.Move
	guide  *smc.Guide // of the guided filter, once it is learnt
}

// Result returns the fit's draws or, if it is unfinished, those of its last checkpoint.
func (r *Run) Result() (Result, error) {
	dir, err := store.OpenDir(r.Path)
	if err != nil {
		return Result{}, err
	}
	defer dir.Close()
	saved, err := store.ReadSealed[store.Checkpoint](dir, store.CheckpointFile)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Result{}, err
	}
	result := Result{Converged: saved.State.Outcome == mcmc.Converged, guide: saved.State.Guide}
	if saved.State.Outcome != mcmc.Unfinished && saved.State.Phase == mcmc.Sampling && dir.Has(store.DrawsFile) {
		result.Draws, err = dir.ReadDraws(store.DrawsFile, r.Settings.Chains, r.parameters())
		result.latest = slices.Concat(result.Draws...)
		return result, err
	}
	config, checkpoint, moves, err := r.load(dir, Limits{})
	if err != nil || checkpoint == nil {
		return result, err
	}
	sampler := mcmc.Restore(r.Posterior, config, checkpoint.State, moves)
	result.Draws, result.latest = sampler.Draws(), slices.Concat(sampler.Recent(500)...)
	return result, nil
}

// posteriorDraws returns the result of a fit that has posterior draws, and otherwise says why not.
func (r *Run) posteriorDraws() (Result, error) {
	result, err := r.Result()
	if err == nil && (len(result.Draws) == 0 || len(result.Draws[0]) == 0) {
		err = fmt.Errorf("%s %w", text.Safe(r.Path), ErrNoDraws)
	}
	return result, err
}

// ErrNoDraws marks a fit that has not reached the sampling phase.
var ErrNoDraws = errors.New("has no posterior draws: it has not reached the sampling phase")

// OpenResult opens a fit that has posterior draws.
func OpenResult(path string) (*Run, Result, error) {
	run, err := Open(path)
	if err != nil {
		return nil, Result{}, err
	}
	result, err := run.posteriorDraws()
	return run, result, err
}

// Refit makes a new stochastic fit beside this one, with another particle count,
// that starts from this one's draws.
func (r *Run) Refit(particles int) (string, error) {
	return r.RefitWith(r.Settings.FitFilter(), particles)
}

// RefitWith is [Run.Refit] with a choice of filter.
func (r *Run) RefitWith(filter hat.FilterKind, particles int) (string, error) {
	result, err := r.Result()
	if err != nil {
		return "", err
	}
	a := Area{Name: r.Area, Zone: r.Zone, Province: r.Province, Settings: r.Settings.Clone(), Rows: r.Posterior.Area().Rows}
	a.Settings.Model, a.Settings.Filter, a.Settings.Particles = hat.Stochastic, filter, particles
	inputs := a.inputs()
	if warm := evenly(result.latest, 2000); len(warm) > 0 {
		for i := range warm {
			warm[i].Path = nil
		}
		inputs[store.WarmFile] = store.EncodeDraws([][]mcmc.Move{warm})
	}
	m := r.Manifest
	m.Version, m.Created = Version(), time.Now().UTC().Truncate(time.Second)
	m.Model, m.Filter = string(hat.Stochastic), a.filterName()
	return store.Create(Parent(r.Path), m, inputs)
}

// Parent returns the folder that holds a run.
func Parent(run string) string { return filepath.Join(run, "..") }

// evenly returns at most n of the draws, spread over all of them.
func evenly(draws []mcmc.Move, n int) []mcmc.Move {
	picked := make([]mcmc.Move, min(n, len(draws)))
	for i := range picked {
		picked[i] = draws[i*len(draws)/len(picked)]
	}
	return picked
}
