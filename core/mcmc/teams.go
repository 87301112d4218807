package mcmc

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/dist"
	"ghatfit/core/parallel"
)

// Team is a population of scouts on the surrogate's posterior. Some teams anneal
// from the prior, as a sequential Monte Carlo sampler does, and others start around a
// peak. They share nothing, so each is a separate try at finding a mode.
type Team struct {
	Scouts             [][]float64 // scores
	InverseTemperature float64     // the power of the likelihood that they follow
	Settling           int         // rounds to go once that is 1
	Transport          Transport
}

const (
	annealingTeams = 2
	// mostPeakTeams leaves the mode that annealing finds its own part of a Mixture.
	mostPeakTeams = mostParts - 1
)

func (t Team) busy() bool { return t.InverseTemperature < 1 || t.Settling > 0 }

func (f *fitted) teamSize() int { return 44 + 6*len(f.prior.Parameters) }

// scoutCount is how many scouts there are once the teams are pooled.
func (f *fitted) scoutCount() int { return 4 * f.teamSize() }

func (f *fitted) scoutKey() dist.Key {
	return f.config.Key.Child(streamScouts).Child(f.state.Iteration).Child(int(f.state.Phase))
}

func (f *fitted) teamsFromPrior() []Team {
	teams, rng := make([]Team, annealingTeams), f.config.Key.Child(streamScouts).Rand()
	for i := range teams {
		teams[i].Settling = 1
		for range f.teamSize() {
			z := make([]float64, len(f.prior.Parameters))
			for j := range z {
				z[j] = rng.Normal()
			}
			teams[i].Scouts = append(teams[i].Scouts, z)
		}
	}
	return teams
}

// teamsAtPeaks returns a team for each peak but the nearest to each present team. A
// team that spans two peaks may lose the lesser, so that one gets its own too.
func (f *fitted) teamsAtPeaks() []Team {
	const settling = 4
	f.announce(SearchingForPeaks)
	peaks, taken := f.findPeaks(), map[int]bool{}
	for _, team := range f.state.Tuning.Teams {
		nearest, least := -1, float64(withinReach)
		for i, p := range peaks {
			if distance := team.Transport.distance(p.scores); distance < least {
				nearest, least = i, distance
			}
		}
		taken[nearest] = true
	}
	var teams []Team
	rng := f.scoutKey().Named("around").Rand()
	for i, p := range peaks {
		if taken[i] || len(teams) == mostPeakTeams {
			continue
		}
		if scouts := f.workers[0].walker(f.scores).around(p, f.teamSize(), &rng); scouts != nil {
			teams = append(teams, Team{Scouts: scouts, InverseTemperature: 1, Settling: settling})
		}
	}
	f.tell(Event{Kind: PeaksSearched, Count: len(teams)})
	return teams
}

// advanceTeams takes each busy team one round on.
func (f *fitted) advanceTeams() {
	teams := f.state.Tuning.Teams
	parallel.For(len(teams), f.threads, func(worker, i int) {
		if teams[i].busy() {
			teams[i].advance(f.workers[worker].walker(f.scores), f.scoutKey().Child(i).Child(teams[i].Settling))
		}
	})
}

// advance raises the inverse temperature by as much as leaves half the scouts effective. It then
// resamples them, and moves them apart.
func (t *Team) advance(w *walker, key dist.Key) {
	const steps = 6
	logLikelihoods := make([]float64, len(t.Scouts))
	for i, z := range t.Scouts {
		w.start(&landscape{}, z)
		logLikelihoods[i] = w.at.LogLikelihood
	}
	left := 1 - t.InverseTemperature
	rise, weights := greatestRise(logLikelihoods, left)
	t.InverseTemperature = 1 - (left - rise)
	if left == 0 {
		t.Settling--
	}

	rng := key.Rand()
	picked := resample(t.Scouts, weights, &rng)
	ess := float64(len(picked)) / 2
	l := landscape{inverseTemperature: t.InverseTemperature}
	for _, mode := range splitStates(picked, mostParts) {
		share := float64(len(mode)) / float64(len(picked))
		l.mixture.Parts = append(l.mixture.Parts, fitTransport(mode, ess*share, false, 1))
		l.mixture.Weights = append(l.mixture.Weights, share)
	}
	for i, z := range picked {
		w.start(&l, z)
		for step := range steps {
			w.step(&l, key.Child(i).Child(step))
		}
		picked[i] = slices.Clone(w.at.Scores)
	}
	t.Scouts, t.Transport = picked, l.mixture.heaviest()
}

// greatestRise returns the greatest x up to most, and the weights exp(x·slope), at which half are effective.
func greatestRise(slopes []float64, most float64) (rise float64, weights []float64) {
	const shrink, least = 0.85, 1e-12
	top := floats.Max(slopes)
	weights = make([]float64, len(slopes))
	for rise = most; ; rise *= shrink {
		for i, slope := range slopes {
			weights[i] = dist.QuickExp(rise * (slope - top))
		}
		floats.Scale(1/floats.Sum(weights), weights)
		if 1/floats.Dot(weights, weights) >= float64(len(weights))/2 || rise < least {
			return rise, weights
		}
	}
}

// resample draws systematically, by weights that sum to 1.
func resample(states [][]float64, weights []float64, rng *dist.Rand) [][]float64 {
	picked := make([][]float64, len(states))
	offset, j, reached := rng.Uniform(), 0, weights[0]
	for i := range picked {
		for j < len(states)-1 && reached < (float64(i)+offset)/float64(len(picked)) {
			j++
			reached += weights[j]
		}
		picked[i] = states[j]
	}
	return picked
}
