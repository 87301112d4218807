package runs

import (
	"cmp"
	"fmt"
	"strings"

	"ghatfit/core/mcmc"
	"ghatfit/core/smc"
	"ghatfit/runs/slurm"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// Each entry of the log says first what happened, where a narrow screen shows it, and then why.

func note(kind state.LogKind, words string) state.LogEntry {
	return state.LogEntry{Kind: kind, Text: words}
}

func trouble(kind state.LogKind, words string) state.LogEntry {
	return state.LogEntry{Kind: kind, Text: words, Trouble: true}
}

func wordEvent(e mcmc.Event, prior *mcmc.Prior) state.LogEntry {
	const allZero = "no chain has a likelihood above zero"
	switch e.Kind {
	case mcmc.StartedWarm:
		return note(state.LogPhase,
			"transient skipped: the chains start from "+text.Count(e.Count, "draw")+" of an earlier fit")
	case mcmc.TransientRedone:
		return note(state.LogPhase, "transient begun again: an earlier release had run it by another method")
	case mcmc.PeaksSearched:
		if e.Count == 0 {
			return note(state.LogPeaks, "no other peak found in the surrogate's posterior")
		}
		return note(state.LogPeaks,
			text.Count(e.Count, "other peak")+" found in the surrogate's posterior, to be explored too")
	case mcmc.TransientEnded:
		return note(state.LogPhase, "adaptive phase begins: the transient has run its set length")
	case mcmc.ScoutsSettled:
		return note(state.LogPhase, "adaptive phase begins: the search on the surrogate has settled")
	case mcmc.ScoutsUnsettled:
		return trouble(state.LogPhase, "adaptive phase begins, although the search on the surrogate has not settled")
	case mcmc.GuideLearnt:
		return note(state.LogGuide, "guide learnt, to steer the particles towards the data")
	case mcmc.GuideRefined:
		return note(state.LogGuide, "guide refined where the chains now are")
	case mcmc.ParticlesChosen:
		return wordChoice(e)
	case mcmc.NoiseMeasured:
		words := text.Count(e.Pilot.Particles, "particle") + ", as set: " + wordPilot(e.Pilot)
		return state.LogEntry{Kind: state.LogParticles, Text: words, Trouble: tooNoisy(e.Pilot)}
	case mcmc.ParticlesDoubled:
		return trouble(state.LogParticles,
			fmt.Sprintf("%s, up from %s: %s", text.Count(e.Count, "particle"), text.Grouped(e.Before), allZero))
	case mcmc.ChainRescued:
		return trouble(state.LogChains,
			fmt.Sprintf("chain %d freed: its likelihood was zero, so it goes on from chain %d", e.Chain+1, e.Other+1))
	case mcmc.ChainFreed:
		return trouble(state.LogChains,
			fmt.Sprintf("chain %d moves again, after sticking for %s", e.Chain+1, text.Count(e.Count, "iteration")))
	case mcmc.SearchWidened:
		return trouble(state.LogChains, "back to searching the whole prior: "+allZero)
	case mcmc.SurrogateEntered:
		return trouble(state.LogChains,
			"on the surrogate for "+text.Count(e.Count, "iteration")+", to free a chain trapped by a lucky estimate")
	case mcmc.SurrogateLeft:
		return note(state.LogParticles, "back on the filter, with "+text.Count(e.Count, "particle"))
	case mcmc.ScreenPoor:
		return note(state.LogChains, "the surrogate proposes poorly here, so the chains must learn for longer")
	case mcmc.WarmUpSettled:
		return note(state.LogPhase,
			"sampling begins: the chains have settled, with "+wordReview(e.Review.Rhat, e.Review.ESS))
	case mcmc.WarmUpCutShort:
		return trouble(state.LogPhase,
			"sampling begins unsettled: the warm-up is at its limit, with "+wordReview(e.Review.Rhat, e.Review.ESS))
	case mcmc.ESSReachedAlone:
		return note(state.LogChains, "sampling goes on: the ESS is reached, but the chains still differ on "+
			prior.Parameters[e.Review.Slowest].Name)
	}
	return state.LogEntry{}
}

func wordChoice(e mcmc.Event) state.LogEntry {
	words := text.Count(e.Count, "particle")
	switch {
	case e.Before == 0:
		words += " chosen"
	case e.Count > e.Before:
		words += ", up from " + text.Grouped(e.Before)
	case e.Count < e.Before:
		words += ", down from " + text.Grouped(e.Before)
	default:
		words += " kept"
	}
	words += ": "
	if e.Pilot.Particles != e.Count { // the search ran out of trials, and took one more step
		words += "with " + text.Grouped(e.Pilot.Particles) + ", "
	}
	words += wordPilot(e.Pilot) + "; the aim is " + text.Fixed(e.Aim, 1)
	noisy := e.Pilot.Particles == e.Count && tooNoisy(e.Pilot)
	return state.LogEntry{Kind: state.LogParticles, Text: words, Trouble: noisy}
}

func wordPilot(b smc.Box) string {
	var parts []string
	if text.Number(b.Noise).Known() {
		parts = append(parts, "noise "+text.Fixed(b.Noise, 2))
	}
	if b.Failed > 0 {
		parts = append(parts, "every particle died in "+text.Percent(b.Failed, 0)+" of runs")
	}
	return strings.Join(parts, ", and ")
}

func wordReview(rhat, ess float64) string {
	return "R-hat " + text.Fixed(rhat, 3) + " and ESS " + text.Fixed(ess, 0)
}

func wordBeginning(f *fit) state.LogEntry {
	st, where := f.sampler.State(), ""
	if task := slurm.OurJob(); task != "" {
		where = " in Slurm task " + task
	}
	switch {
	case f.saved == nil:
		likelihood := "deterministic model"
		if f.run.Posterior.Noisy() {
			likelihood = string(f.run.Settings.FitFilter()) + " filter"
		}
		return note(state.LogStarted, fmt.Sprintf("started%s: %s, %s sampler, %s, target ESS %s", where,
			text.Count(f.config.Chains, "chain"), f.config.Method, likelihood, text.Grouped(f.config.TargetESS)))
	case limitsRaised(f):
		var raised []string
		if from, to := f.saved.TargetESS, f.config.TargetESS; to > from {
			raised = append(raised, "target ESS "+text.Grouped(to)+", up from "+text.Grouped(from))
		}
		if from, to := f.saved.MaxIterations, f.config.MaxIterations; to > from {
			raised = append(raised, "at most "+text.Count(to, "iteration")+", up from "+text.Grouped(from))
		}
		return note(state.LogExtended, "extended"+where+": "+strings.Join(raised, "; "))
	}
	return note(state.LogResumed, "resumed"+where+", in the "+st.Phase.String()+" phase")
}

func wordInterruption(reached, saved int) state.LogEntry {
	words := "found interrupted: its process ended without saving"
	if reached > saved {
		words += ", so it repeats the work up to iteration " + text.Grouped(reached)
	}
	return trouble(state.LogInterrupted, words)
}

func wordEnding(s state.Status) state.LogEntry {
	review := wordReview(float64(s.Rhat), float64(s.ESS))
	switch s.State {
	case state.Converged:
		return note(state.LogEnded, "converged, with "+review+" for a target of "+text.Grouped(s.TargetESS))
	case state.NotConverged:
		return trouble(state.LogEnded, "not converged: "+s.Reason+", with "+review)
	case state.Paused:
		return note(state.LogPaused, "paused: "+cmp.Or(s.Reason, "the user asked for it, or left the monitor"))
	}
	return trouble(state.LogFailed, "failed: "+s.Reason)
}
