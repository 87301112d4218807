package runs

import (
	"context"
	"errors"

	"ghatfit/core/parallel"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// HasDraws reports whether the fit has got far enough to have results.
func (s Status) HasDraws() bool { return s.Phase == "sampling" && s.SamplingRuns > 0 }

// Gather lists the fits in some folders and run directories, each once.
func Gather(ctx context.Context, paths []string) ([]Status, error) {
	var all []Status
	seen := map[string]bool{}
	for _, path := range paths {
		statuses, err := List(ctx, path)
		if err != nil {
			return nil, err
		}
		if len(statuses) == 0 {
			return nil, text.Invalid(text.Safe(path) + " holds no fits")
		}
		for _, s := range statuses {
			if !seen[s.Path] {
				all, seen[s.Path] = append(all, s), true
			}
		}
	}
	return all, nil
}

// EachResult calls use, from several goroutines, for each fit that has draws. A fit
// that cannot be read stops no other: its status becomes that of a failed fit with
// no draws, and it is among the errors returned.
func EachResult(statuses []Status, threads int, use func(i int, run *Run, result Result)) error {
	problems := make([]error, len(statuses))
	parallel.For(len(statuses), threads, func(_, i int) {
		s := &statuses[i]
		if s.State == Skipped {
			return
		}
		if run, result, err := OpenResult(s.Path); err == nil {
			use(i, run, result)
		} else if !errors.Is(err, ErrNoDraws) {
			*s = newStatus(s.Path, store.Manifest{Area: s.Area, Model: s.Model, Simulated: s.Simulated})
			s.State, s.Reason, problems[i] = Failed, err.Error(), err
		}
	})
	return errors.Join(problems...)
}

// Best keeps, of the fits that have draws, one for each place and form: a converged
// one if there is any, and of those the last listed.
func Best(statuses []Status) []Status {
	return BestOf(statuses, func(path string) store.Manifest { return ReadManifests(path)[0] })
}

// BestOf is [Best] for a caller that holds the fits' manifests.
func BestOf(statuses []Status, manifest func(path string) store.Manifest) []Status {
	var best []Status
	at, manifests := map[string]int{}, make([]store.Manifest, len(statuses))
	for i, s := range statuses {
		manifests[i] = manifest(s.Path)
		manifests[i].Area = s.Area
	}
	places := newCoverage(manifests)
	for fit, s := range statuses {
		key := places.subject(fit, manifests[fit]) + s.Model
		switch i, known := at[key]; {
		case !s.HasDraws():
		case !known:
			at[key], best = len(best), append(best, s)
		case s.State == Converged || best[i].State != Converged:
			best[i] = s
		}
	}
	return best
}

// Paths returns the directories of some fits.
func Paths(statuses []Status) []string {
	paths := make([]string, len(statuses))
	for i, s := range statuses {
		paths[i] = s.Path
	}
	return paths
}
