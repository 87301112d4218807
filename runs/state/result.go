package state

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/smc"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Result is what a fit has to show.
type Result struct {
	// Draws holds each chain's posterior draws. There are none before the sampling phase.
	Draws [][]mcmc.Move
	// Converged is false for a fit that is unfinished or ran out of iterations.
	Converged bool
	// Latest holds the draws, or without them the chains' latest states.
	Latest []mcmc.Move
	// Guide is that of the guided filter, once it is learnt.
	Guide *smc.Guide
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
	result := Result{Converged: saved.State.Outcome == mcmc.Converged, Guide: saved.State.Guide}
	if saved.State.Outcome != mcmc.Unfinished && saved.State.Phase == mcmc.Sampling && dir.Has(store.DrawsFile) {
		result.Draws, err = dir.ReadDraws(store.DrawsFile, r.Settings.Chains, r.parameters())
		result.Latest = slices.Concat(result.Draws...)
		return result, err
	}
	loaded, err := r.Load(dir, Limits{})
	if err != nil || loaded.Checkpoint == nil {
		return result, err
	}
	sampler := mcmc.Restore(r.Posterior, loaded.Config, loaded.Checkpoint.State, loaded.Moves)
	result.Draws = sampler.Draws()
	result.Latest = slices.Concat(sampler.Recent(500)...)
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

// ReadResults calls use, from several goroutines, for each fit that has draws, and returns the statuses anew.
// A fit that cannot be read stops no other: it comes back as failed, with no draws, and is among the errors.
func ReadResults(fits []Status, threads int, use func(i int, run *Run, result Result)) ([]Status, error) {
	checked := slices.Clone(fits)
	problems := make([]error, len(fits))
	parallel.For(len(fits), threads, func(_, i int) {
		s := fits[i]
		if s.State == Skipped {
			return
		}
		run, result, err := OpenResult(s.Path)
		if err == nil {
			use(i, run, result)
		} else if !errors.Is(err, ErrNoDraws) {
			checked[i] = NewStatus(s.Path, store.Manifest{Area: s.Area, Model: s.Model, Simulated: s.Simulated})
			checked[i].State, checked[i].Reason = Failed, err.Error()
			problems[i] = err
		}
	})
	return checked, errors.Join(problems...)
}
