package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// DefaultProposals is the most that an estimate of the evidence takes, unless it is told otherwise.
const DefaultProposals = 16_000

// FitEvidence is one fit's part in a comparison.
type FitEvidence struct {
	Checked
	Label string `json:"label"`
	// Differs gives its settings, where those of the fits differ.
	Differs     []string `json:"differs"`
	LogEvidence float64  `json:"log_evidence"`
	Error       float64  `json:"error"`
	// Weight is its posterior probability, if the fits were equally likely beforehand.
	Weight    float64 `json:"weight"`
	Proposals int     `json:"proposals"`
	ESS       float64 `json:"ess"`
}

// Comparison weighs some fits of the same rows.
type Comparison struct {
	Fits     []FitEvidence `json:"fits"`
	Verdict  string        `json:"verdict"`
	Warnings []string      `json:"warnings"`
}

// Compare estimates the evidence of each of some fits, from at most so many proposals. Progress may be nil.
// It refuses fits of different rows, and an estimate that rests on a few weights.
func Compare(
	ctx context.Context, pool *budget.Threads, paths []string, proposals int, progress func(share float64),
) (*Comparison, error) {
	if len(paths) == 0 {
		return nil, errors.New("there is no fit to compare")
	}
	fits := make([]*state.Run, len(paths))
	for i, path := range paths {
		var err error
		if fits[i], err = state.Open(path); err != nil {
			return nil, err
		}
		if difference := dataDifference(fits[0], fits[i]); difference != "" {
			return nil, text.Invalid(fmt.Sprintf("%s and %s cannot be compared: %s, and evidence weighs only "+
				"fits of the same rows", text.Safe(paths[0]), text.Safe(path), difference))
		}
	}
	c := &Comparison{Warnings: []string{}}
	logs := make([]float64, len(paths))
	for i, differs := range settingsDifferences(fits) {
		fit, err := estimateEvidence(ctx, pool, paths[i], proposals, func(share float64) {
			if progress != nil {
				progress((float64(i) + share) / float64(len(paths)))
			}
		})
		if err != nil {
			return nil, err
		}
		if !fit.Converged {
			c.Warnings = append(c.Warnings, state.Unconverged(text.Safe(fit.Path), "its evidence"))
		}
		fit.Differs, logs[i] = differs, fit.LogEvidence
		c.Fits = append(c.Fits, fit)
	}
	for i, log := range logs {
		c.Fits[i].Weight = math.Exp(log - floats.LogSumExp(logs))
	}
	c.Verdict = describeEvidence(c.Fits)
	return c, nil
}

// dataDifference says how the data of two fits differ, or nothing if they do not.
func dataDifference(first, second *state.Run) string {
	a, b := first.Posterior.Area(), second.Posterior.Area()
	switch {
	case slices.Equal(a.Rows, b.Rows):
		if !slices.EqualFunc(a.Imputed, b.Imputed, func(x, y hat.Imputed) bool { return x.Year == y.Year }) {
			return "one fits a missing number screened that the other sets to the cases"
		}
		return ""
	case first.Area != second.Area:
		return fmt.Sprintf("they are of %s and %s", text.Quote(first.Area), text.Quote(second.Area))
	case a.First != b.First || a.Last != b.Last:
		return fmt.Sprintf("one has the years %d to %d and the other %d to %d", a.First, a.Last, b.First, b.Last)
	}
	i := 0
	for a.Rows[i] == b.Rows[i] { // they end in the same year, so one differs before either runs out
		i++
	}
	return fmt.Sprintf("their rows for %d differ", min(a.Rows[i].Year, b.Rows[i].Year))
}

func estimateEvidence(
	ctx context.Context, pool *budget.Threads, path string, most int, progress func(share float64),
) (FitEvidence, error) {
	// The error is looked at only as the proposals double, so that stopping early can hardly bias the mean.
	const firstLook, slice, goodEnough = 2000, 100, 0.05
	run, result, err := state.OpenResult(path)
	if err != nil {
		return FitEvidence{}, err
	}
	status, particles := state.StatusOf(path), 64
	if result.Guide != nil && status.Particles != nil {
		particles = *status.Particles
	}
	var sampler *posterior.EvidenceSampler
	err = pool.Work(ctx, func(threads int) {
		draws := slices.Concat(result.Draws...)
		sampler = run.Posterior.NewEvidenceSampler(draws, result.Guide, particles, run.Key().Named("evidence"), threads)
	})
	for done, look := 0, firstLook; err == nil && done < most; {
		n := min(slice, most-done)
		err = pool.Work(ctx, func(threads int) { sampler.Draw(n, threads) })
		done += n
		progress(float64(done) / float64(most+1))
		if err == nil && done == look {
			if e := sampler.Evidence(); e.Reliable() && e.Error <= goodEnough {
				break
			}
			look *= 2
		}
	}
	if err != nil {
		return FitEvidence{}, err
	}
	progress(1)
	e := sampler.Evidence()
	if !e.Reliable() {
		return FitEvidence{}, fmt.Errorf("the evidence of %s cannot be trusted: of %s, in effect %s carry the sum, "+
			"the largest has %s of it, and they miss %s of the fit's draws; give compare more --proposals, "+
			"or resume the fit with a higher --ess", text.Safe(path), text.Count(e.Proposals, "proposal"),
			text.Fixed(e.ESS, 0), text.Percent(e.Largest, 0), text.Percent(e.Unreached, 0))
	}
	return FitEvidence{
		Checked: newChecked(run, result), Label: status.Label(),
		LogEvidence: e.Log, Error: e.Error, Proposals: e.Proposals, ESS: e.ESS,
	}, nil
}

// describeEvidence sets the best fit against the next.
func describeEvidence(fits []FitEvidence) string {
	if len(fits) < 2 {
		return "One fit's evidence means nothing alone; compare it with that of another fit of the same rows."
	}
	ranked := slices.SortedStableFunc(slices.Values(fits), func(a, b FitEvidence) int {
		return cmp.Compare(b.LogEvidence, a.LogEvidence)
	})
	best, next := ranked[0], ranked[1]
	if best.Label == next.Label { // as in different folders
		best.Label, next.Label = best.Path, next.Path
	}
	gap, gapError := best.LogEvidence-next.LogEvidence, math.Hypot(best.Error, next.Error)
	verdict := "The data do not choose between %s and %s"
	switch {
	case gap < 1 || gap < 2*gapError:
	case gap < 3:
		verdict = "The data favour %s over %s"
	case gap < 5:
		verdict = "The data strongly favour %s over %s"
	default:
		verdict = "The data very strongly favour %s over %s"
	}
	return fmt.Sprintf(verdict+": their log evidences differ by %.2f ± %.2f.",
		text.Safe(best.Label), text.Safe(next.Label), gap, gapError)
}
