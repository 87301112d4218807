package analysis

import (
	"fmt"
	"slices"

	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// fullFits leaves out the fits that hold years out.
func fullFits(fits []state.Status) []state.Status {
	return slices.DeleteFunc(slices.Clone(fits), state.Status.HoldsOut)
}

// notCounted returns the fits that can be in no total: those with no draws, and those that hold years out.
func notCounted(fits []state.Status) []state.Status {
	return slices.DeleteFunc(slices.Clone(fits), func(s state.Status) bool { return s.HasDraws() && !s.HoldsOut() })
}

// BestWarnings says which fits with draws [Best] leaves out, where that may change a result.
func BestWarnings(fits []state.Status, manifest func(path string) store.Manifest) []string {
	heldOut := slices.DeleteFunc(slices.Clone(fits), func(s state.Status) bool { return !s.HoldsOut() || !s.HasDraws() })
	full := fullFits(fits)
	return slices.Concat(heldOutWarning(state.Paths(heldOut)), passedOver(full, state.Keys(full, manifest), manifest))
}

func heldOutWarning(paths []string) []string {
	if len(paths) == 0 {
		return nil
	}
	return []string{"a fit that holds years out is in no total and stands in for no full fit, so this leaves out " +
		text.Safe(text.List(paths))}
}

// passedOver names the fit that is used for each key, if others have other rows, priors or settings.
func passedOver(fits []state.Status, keys []state.Key, manifest func(path string) store.Manifest) (warnings []string) {
	rivals := map[state.Key][]string{}
	keyOf := map[string]state.Key{}
	for i, s := range fits {
		keyOf[s.Path] = keys[i]
		if s.HasDraws() {
			rivals[keys[i]] = append(rivals[keys[i]], s.Path)
		}
	}
	for _, used := range best(fits, keys) {
		var others []string
		for _, path := range rivals[keyOf[used.Path]] {
			if path == used.Path {
				continue
			}
			if how := difference(manifest(used.Path), manifest(path)); how != "" {
				others = append(others, text.Safe(path)+" ("+how+")")
			}
		}
		if len(others) > 0 {
			warnings = append(warnings, fmt.Sprintf(
				"%s has fits that differ: %s is used, and not %s; to use another, name the fits that you want",
				text.Quote(used.Area), text.Safe(used.Path), text.List(others)))
		}
	}
	return warnings
}

// difference says what two fits' inputs differ in, or returns "".
func difference(a, b store.Manifest) string {
	differs := func(name store.Name) bool { return a.SHA256[name] != b.SHA256[name] }
	rows := differs(store.DataFile) || differs(store.HeldOutFile)
	switch {
	case rows && differs(store.SettingsFile):
		return "other rows, and other priors or settings"
	case rows:
		return "other rows"
	case differs(store.SettingsFile):
		return "other priors or settings"
	}
	return ""
}

// withoutHeldOut moves the fits that hold years out to those that the totals lack, and says so.
// One that is asked for alone stays, since it is added to nothing and its name says what it is.
func (r ProjectionRequest) withoutHeldOut() (_ ProjectionRequest, warnings []string, _ error) {
	var full, heldOut []string
	r.Without = slices.Clone(r.Without)
	for _, path := range r.Fits {
		switch m := state.ReadManifest(path); {
		case !m.HoldsOut():
			full = append(full, path)
		case len(r.Fits) == 1:
			return r, []string{fmt.Sprintf("%s holds out the years after %d, so this is not the outlook "+
				"from all the data, and it does not use the screening of those years",
				text.Safe(path), m.HeldOutAfter)}, nil
		default:
			heldOut = append(heldOut, path)
			r.Without = append(r.Without, state.NewStatus(path, m))
		}
	}
	if len(full) == 0 && len(heldOut) > 0 {
		return r, nil, text.Invalid("all these fits hold years out, so they make no total; " +
			"ghatfit validate scores them, and one can be projected alone")
	}
	r.Fits = full
	return r, heldOutWarning(heldOut), nil
}
