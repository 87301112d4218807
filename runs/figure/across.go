package figure

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure/scale"
)

// Across is one parameter in many fits, under its prior (Davis 2023, Fig 5). Its Y is that of the priors' densities.
type Across struct {
	Frame
	Fits   []AcrossFit
	Priors []AcrossPrior // each once; more than one only if the fits' settings differ
}

// AcrossFit is one fit's posterior.
type AcrossFit struct {
	diag.Interval
	Name, Path string
	Prior      int // a position in the figure's
	Converged  bool
	Whole      bool // the fit is of the zone or province itself
}

// AcrossPrior is a prior, as a settings file writes it.
type AcrossPrior struct {
	diag.Interval
	Text    string
	Density Line // over the figure's X
}

// NewAcross sets a parameter's posteriors in some areas above those in their zone's own fits.
// It leaves out the fits that do not have it.
func NewAcross(parameter string, areas, wholes []analysis.Summary) Across {
	a := Across{Frame: Frame{parameter, scale.Empty(), scale.Of(0)}}
	var priors []string
	for i, s := range slices.Concat(areas, wholes) {
		marginal, fitted := s.Marginals[parameter]
		if !fitted {
			continue
		}
		if !slices.Contains(priors, marginal.Prior) {
			priors = append(priors, marginal.Prior)
		}
		fit := AcrossFit{
			Interval: marginal.Interval, Name: s.Status.Label(), Path: s.Path, Converged: s.Converged,
			Prior: slices.Index(priors, marginal.Prior), Whole: i >= len(areas),
		}
		if fit.Whole {
			fit.Name = "whole, " + s.Status.Model
		}
		a.Fits = append(a.Fits, fit)
		a.X = a.X.With(fit.Q025, fit.Q975)
	}
	a.X = a.X.Usable()
	margin := (a.X.Hi - a.X.Lo) / 25
	a.X = scale.Of(a.X.Lo-margin, a.X.Hi+margin)
	for _, written := range priors {
		prior := newAcrossPrior(written, a.X)
		a.Priors = append(a.Priors, prior)
		a.Y = a.Y.With(prior.Density.Y...)
	}
	return a
}

// newAcrossPrior gives the mean density in each of many steps, which stays finite at a spike.
// A prior that cannot be read gets no points.
func newAcrossPrior(written string, x scale.Range) AcrossPrior {
	const steps = 120
	p := AcrossPrior{Text: written, Interval: diag.IntervalOf(nil)}
	prior, err := dist.ParsePrior(written)
	if err != nil {
		return p
	}
	at := prior.Quantile
	p.Interval = diag.Interval{Q025: at(0.025), Q25: at(0.25), Median: at(0.5), Q75: at(0.75), Q975: at(0.975)}
	width := (x.Hi - x.Lo) / steps
	for step := range steps {
		middle := x.Middle(step, steps)
		p.Density.X = append(p.Density.X, middle)
		p.Density.Y = append(p.Density.Y, (prior.CDF(middle+width/2)-prior.CDF(middle-width/2))/width)
	}
	return p
}
