package input

import (
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// Identity returns that of a fit of the area.
func (a *Area) Identity() store.Identity { return store.IdentityOf(a.Skip, a.Files()) }

// ByIdentity returns some fits by what they were made from. Of several alike it keeps the first
// that has converged, or else the first.
func ByIdentity(fits []state.Status) map[store.Identity]state.Status {
	known := map[store.Identity]state.Status{}
	for _, s := range fits {
		identity := state.ReadManifest(s.Path).Identity()
		if other, met := known[identity]; !met || (s.State == state.Converged && other.State != state.Converged) {
			known[identity] = s
		}
	}
	return known
}

// Provide returns a fit for each area. It takes one of the same rows and settings from those that a folder
// holds already, and makes the rest. A dry run makes none, and gives those no path.
func (in *Input) Provide(folder string, existing []state.Status, dryRun bool) ([]state.Status, error) {
	known := ByIdentity(existing)
	statuses := make([]state.Status, len(in.Areas))
	var missing []*Area
	var at []int
	for i, a := range in.Areas {
		status, made := known[a.Identity()]
		if !made {
			status = state.NewStatus("", in.Manifest(a))
			status.State = a.firstState()
			missing = append(missing, a)
			at = append(at, i)
		}
		statuses[i] = status
	}
	if dryRun {
		return statuses, nil
	}
	paths, err := in.Create(folder, missing, func() {})
	for i, path := range paths {
		statuses[at[i]].Path = path
	}
	return statuses, err
}

// firstState returns that of the area's fit once its directory is made.
func (a *Area) firstState() state.State {
	switch {
	case a.Skip != "":
		return state.Skipped
	case a.isUnchanged():
		return state.Converged
	}
	return state.Interrupted
}
