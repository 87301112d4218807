package analysis

import (
	"cmp"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/runs/input"
	"ghatfit/runs/text"
)

// Likelihood is an area's likelihood at one set of parameters.
type Likelihood struct {
	// Log is the log of the mean over replicates, and SD the spread of the logs of those that did not fail.
	Log           text.Number `json:"log_likelihood"`
	SD            text.Number `json:"sd"`
	Failed        float64     `json:"failed"`
	SecondsPerRun float64     `json:"seconds_per_run"`
	Engine        string      `json:"engine"`
	Filter        string      `json:"filter"` // "" for the deterministic form
	Cause         string      `json:"cause"`  // of the commonest failure
}

// LogLikelihood computes the likelihood in the form, and with the particles, of the area's
// settings. The filter is the bootstrap one unless they ask for the guided one, which first learns its guide at p.
func LogLikelihood(a *input.Area, p hat.Params, engine hat.Engine, replicates, threads int) Likelihood {
	area := a.Model.Prepared()
	particles := cmp.Or(a.Settings.Particles, mcmc.PaperParticles)
	estimator := hat.Estimator{Area: area, Engine: engine}
	if a.Settings.Model == hat.Stochastic {
		estimator.Kind = cmp.Or(a.Settings.Filter, hat.Bootstrap)
		estimator = estimator.Taught([]hat.Params{p}, a.Key().Named("guide"), threads)
	}
	logs, failures := make([]float64, replicates), make([]hat.Failure, replicates)
	filters, spent := make([]*hat.Filter, threads), make([]time.Duration, threads)
	key := a.Key().Named("loglik")
	parallel.For(replicates, threads, func(worker, i int) {
		if filters[worker] == nil {
			filters[worker] = estimator.NewFilter()
		}
		start := time.Now()
		if a.Settings.Model == hat.Deterministic {
			logs[i], failures[i] = area.LogLikelihood(&p, math.Inf(-1))
		} else {
			logs[i] = filters[worker].Estimate(&p, particles, key.Child(i), math.Inf(-1))
			failures[i] = filters[worker].Failure()
		}
		spent[worker] += time.Since(start)
	})
	result := Likelihood{Log: text.Number(dist.LogMeanExp(logs)), SD: text.Missing(), Engine: engine.Name()}
	result.Filter = string(estimator.Kind)
	for _, t := range spent {
		result.SecondsPerRun += t.Seconds() / float64(replicates)
	}
	var finite []float64
	causes := map[string]int{}
	for i, value := range logs {
		if math.IsInf(value, -1) {
			causes[failures[i].String()]++
		} else {
			finite = append(finite, value)
		}
	}
	result.Failed = float64(replicates-len(finite)) / float64(replicates)
	result.Cause, _ = mcmc.Commonest(causes)
	if a.Settings.Model == hat.Deterministic {
		result.SD = 0
		result.Engine = "ode"
	} else if len(finite) > 1 {
		result.SD = text.Number(stat.StdDev(finite, nil))
	}
	return result
}
