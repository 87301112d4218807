package input

import (
	"context"
	"fmt"
	"slices"

	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// earlierFit is a stored fit that an area may start from.
type earlierFit struct {
	state.Status
	manifest store.Manifest
}

// StartFrom gives each area its earlier fit among those at a path, and returns what the user should know of the
// rest. An area whose fit has converged, and whose rows and settings are unchanged, takes that fit as it is.
// Any other starts warm from its draws. Fits that hold years out are passed over.
func (in *Input) StartFrom(ctx context.Context, path string) (warnings []string, _ error) {
	statuses, err := state.Gather(ctx, []string{path})
	if err != nil {
		return nil, fmt.Errorf("--from: %w", err)
	}
	byName := map[string][]*earlierFit{}
	var all []*earlierFit
	for _, s := range statuses {
		if s.HasDraws() && !s.HoldsOut() {
			fit := &earlierFit{s, state.ReadManifest(s.Path)}
			name := text.Fold(fit.manifest.Place().OwnName())
			byName[name] = append(byName[name], fit)
			all = append(all, fit)
		}
	}
	if len(all) == 0 {
		return nil, text.Invalid("--from: " + text.Safe(path) + " has no full fit with draws to start from")
	}
	namesakes := map[string][]store.Place{}
	for _, a := range in.Areas {
		name := text.Fold(a.place().OwnName())
		namesakes[name] = append(namesakes[name], a.place())
	}
	var cold, gone []string
	taken := map[store.Place]bool{}
	for _, a := range in.Areas {
		name := text.Fold(a.place().OwnName())
		fits := fitsOfPlace(a.place(), in.level, byName[name], namesakes[name])
		for _, fit := range fits {
			taken[fit.manifest.Place()] = true
		}
		if a.Skip != "" {
			continue
		}
		if a.earlier = a.closest(fits); a.earlier == nil {
			cold = append(cold, text.Quote(a.Name))
		}
	}
	for _, fit := range all {
		if place := fit.manifest.Place(); !taken[place] {
			taken[place] = true
			gone = append(gone, text.Quote(place.Name))
		}
	}
	if len(cold) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s has no full fit with draws that is surely of %s, so starting cold",
			text.Safe(path), text.List(slices.Compact(cold))))
	}
	if len(gone) > 0 {
		warnings = append(warnings, fmt.Sprintf("%s also has %s, which the new fits and their total will lack",
			text.Safe(path), text.List(gone)))
	}
	return warnings, nil
}

func (a *Area) place() store.Place {
	return store.Place{Name: a.Name, Zone: a.Zone, Province: a.Province}
}

// fitsOfPlace picks, from fits of the same name, those of a place. Unless they name it exactly, it must be
// the only one of its namesakes that they could be of, and they the only ones that could be of it.
func fitsOfPlace(place store.Place, level string, fits []*earlierFit, namesakes []store.Place) []*earlierFit {
	var exact, possible []*earlierFit
	for _, fit := range fits {
		switch known := fit.manifest.Place(); {
		case fit.manifest.Level != level && fit.manifest.Format > 1: // format 1 stored no level
		case known == place:
			exact = append(exact, fit)
		case known.MayBe(place) && !slices.Contains(namesakes, known):
			possible = append(possible, fit)
		}
	}
	if len(exact) > 0 || len(possible) == 0 {
		return exact
	}
	known := possible[0].manifest.Place()
	if slices.ContainsFunc(possible, func(fit *earlierFit) bool { return fit.manifest.Place() != known }) ||
		slices.ContainsFunc(namesakes, func(other store.Place) bool { return other != place && known.MayBe(other) }) {
		return nil
	}
	return possible
}

// closest returns the best fit for the area to start from, or nil. Among equals it is the last listed.
func (a *Area) closest(fits []*earlierFit) (closest *earlierFit) {
	identity, settings := a.Identity(), store.Digest(a.Files()[store.SettingsFile])
	var best []int
	for _, fit := range fits {
		var merits []int // the weightiest first
		for _, has := range []bool{
			fit.manifest.Model == string(a.Settings.Model), fit.State == state.Converged,
			fit.manifest.Identity() == identity, fit.manifest.SHA256[store.SettingsFile] == settings,
		} {
			merits = append(merits, 0)
			if has {
				merits[len(merits)-1] = 1
			}
		}
		if slices.Compare(merits, best) >= 0 {
			closest, best = fit, merits
		}
	}
	return closest
}

// isUnchanged reports whether the area's earlier fit serves as it is.
func (a *Area) isUnchanged() bool {
	return a.earlier != nil && a.earlier.State == state.Converged && a.earlier.manifest.Identity() == a.Identity()
}

// addUpdate writes the directory of an area that has an earlier fit.
func (a *Area) addUpdate(batch *store.Batch, m store.Manifest, folder string) (err error) {
	if m.Earlier, err = store.NewEarlier(a.earlier.Path, a.earlier.manifest, folder); err != nil {
		return err
	}
	if a.isUnchanged() {
		return batch.AddCopy(m, a.earlier.Path)
	}
	files := a.Files()
	if err := a.addWarmStart(files); err != nil { // one damaged fit stops no other
		m.Warnings = append(m.Warnings, "it starts cold, since its earlier fit cannot be read")
	}
	return batch.Add(m, files)
}
