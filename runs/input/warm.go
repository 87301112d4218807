package input

import (
	"math"
	"reflect"
	"slices"

	"ghatfit/core/dist"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// addWarmStart adds to a fit's files the draws of the area's earlier fit and, if that still serves, its tuning.
func (a *Area) addWarmStart(files map[store.Name][]byte) error {
	run, result, err := state.OpenResult(a.earlier.Path)
	if err != nil {
		return err
	}
	target, err := posterior.New(a.Model, a.Settings.Priors, a.Settings.Model)
	if err != nil {
		return err
	}
	warm := translate(slices.Concat(result.Draws...), run.Posterior.Prior(), target.Prior(), a.Key().Named("warm"))
	if result.Converged && a.sharesModelWith(run) {
		var tuning mcmc.HeadStart
		if a.earlier.Particles != nil {
			tuning = mcmc.HeadStart{Particles: *a.earlier.Particles, Guide: result.Guide}
		}
		if files[store.HeadStartFile], err = store.EncodeHeadStart(tuning); err != nil {
			return err
		}
	}
	files[store.WarmFile] = store.EncodeDraws([][]mcmc.Move{warm})
	return nil
}

// sharesModelWith reports whether an earlier fit's search and tuning were of the model that the area has now.
// Under other priors the posterior may have modes that it never saw, and a guide goes by the years since the first.
func (a *Area) sharesModelWith(run *state.Run) bool {
	harmless := []string{"ess", "max_iterations", "seed", "chains", "simulated"}
	for _, change := range run.Settings.ChangesTo(a.Settings) {
		if !slices.Contains(harmless, change.Name) {
			return false
		}
	}
	return a.Settings.Sampler == mcmc.Fitted && run.Posterior.Area().Start == a.Model.Start &&
		reflect.DeepEqual(run.Settings.Setup.Campaigns, a.Settings.Setup.Campaigns)
}

// translate returns some of one posterior's draws as points of another, matching parameters by name.
// A parameter that is new, or whose value the new prior forbids, is drawn from that prior.
func translate(draws []mcmc.Move, from, to *mcmc.Prior, key dist.Key) []mcmc.Move {
	const most = 1000
	rng := key.Rand()
	warm := make([]mcmc.Move, min(most, len(draws)))
	for i := range warm {
		warm[i].Theta = make([]float64, len(to.Parameters))
	}
	for j, p := range to.Parameters {
		at := slices.IndexFunc(from.Parameters, func(old mcmc.Parameter) bool { return old.Name == p.Name })
		for i := range warm {
			old := draws[i*len(draws)/len(warm)].Theta
			if at >= 0 && p.Prior.LogDensity(old[at]) > math.Inf(-1) {
				warm[i].Theta[j] = old[at]
			} else {
				warm[i].Theta[j] = p.Prior.Quantile(rng.Uniform())
			}
		}
	}
	return warm
}
