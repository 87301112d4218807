package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
)

// Residual sets the surrogate's log likelihood at some scores beside the target's own estimate.
type Residual struct {
	Scores                   []float64
	Surrogate, LogLikelihood float64
}

// Correction brings the surrogate nearer the true log likelihood: it multiplies it
// by 1 + Slope, and adds bounded terms in the scores. The zero value changes nothing.
type Correction struct {
	Slope          float64
	Centre, Spread []float64 // standardise the scores for the terms
	Terms          []Term
}

func (c *Correction) apply(z []float64, surrogate float64, in inputs) float64 {
	for i := range c.Centre {
		in.set(i, (z[i]-c.Centre[i])/c.Spread[i])
	}
	return (1+c.Slope)*surrogate + in.sum(c.Terms)
}

// probeScouts estimates the true likelihood at some of the scouts.
func (f *fitted) probeScouts() {
	const probes = 200
	f.announce(FittingProposal)
	st, t := &f.state, &f.state.Tuning
	scouts, thetas := spread(t.Scouts, probes), make([][]float64, probes)
	for i, z := range scouts {
		thetas[i] = f.scores.point(z).Theta
	}
	for i, e := range f.evaluateAll(thetas, st.Particles, f.config.Key.Child(streamResiduals).Child(st.Iteration)) {
		t.Residuals = append(t.Residuals, Residual{scouts[i], f.workers[0].surrogate(thetas[i]), e.LogLikelihood})
	}
}

// gatherResiduals adds the chains' to those kept, and returns the latest that are finite.
func (f *fitted) gatherResiduals() []Residual {
	const most = 2000
	t := &f.state.Tuning
	for chain := range f.state.Chains {
		c := &f.state.Chains[chain]
		t.Residuals, c.Residuals = append(t.Residuals, c.Residuals...), nil
	}
	t.Residuals = slices.DeleteFunc(t.Residuals, func(r Residual) bool {
		return !(math.Abs(r.LogLikelihood-r.Surrogate) < 1e9)
	})
	t.Residuals = t.Residuals[max(len(t.Residuals)-most, 0):]
	return t.Residuals
}

// fitCorrection regresses the surrogate's errors on its own value and on the scores.
func fitCorrection(residuals []Residual) Correction {
	const fewest = 20
	if len(residuals) < fewest {
		return Correction{}
	}
	d, n := len(residuals[0].Scores), len(residuals)
	c := Correction{Centre: make([]float64, d), Spread: make([]float64, d)}
	f := regression{ess: float64(n), rows: make([]inputs, n)}
	errors, column := make([]float64, n), make([]float64, n)
	surrogate := views*d + plain // an input after those of the scores
	for row, r := range residuals {
		f.rows[row], errors[row] = newInputs(d+1), r.LogLikelihood-r.Surrogate
		f.rows[row][surrogate] = r.Surrogate
	}
	for i := range d {
		for row, r := range residuals {
			column[row] = r.Scores[i]
		}
		c.Centre[i], c.Spread[i] = stat.MeanStdDev(column, nil)
		c.Spread[i] = max(c.Spread[i], leastSpread)
		for row, z := range column {
			f.rows[row].set(i, (z-c.Centre[i])/c.Spread[i])
		}
	}
	candidates := append(correctionTerms(d), candidate{[]int{surrogate}, 4})
	_, left := f.regress(errors, candidates)
	pullInOutliers(errors, left)
	terms, _ := f.regress(errors, candidates)
	for _, term := range terms {
		if slices.Equal(term.Factors, []int{surrogate}) {
			c.Slope = min(max(term.Coefficient, -1), 0.5) // below -1 it would seek the surrogate's worst
		} else {
			c.Terms = append(c.Terms, term)
		}
	}
	return c
}

func correctionTerms(d int) []candidate {
	const pairedInputs = 16 // bounds the work when there are many parameters
	var all []candidate
	for a := range d {
		all = append(all, candidate{[]int{views*a + soft}, 4}, candidate{[]int{views*a + hard}, 7})
		for b := a; b < min(d, pairedInputs); b++ {
			all = append(all, candidate{[]int{views*a + soft, views*b + soft}, 9})
		}
	}
	return all
}

// pullInOutliers moves values to within three robust standard deviations of a fit
// that left some residuals. The log of a filter's estimate has a long lower tail.
func pullInOutliers(values, residuals []float64) {
	sorted := slices.Sorted(slices.Values(residuals))
	const quartilesApart = 1.349 // in a standard normal
	reach := 3 * (diag.Quantile(sorted, 0.75) - diag.Quantile(sorted, 0.25)) / quartilesApart
	middle := diag.Quantile(sorted, 0.5)
	for i, r := range residuals {
		values[i] += min(max(r, middle-reach), middle+reach) - r
	}
}
