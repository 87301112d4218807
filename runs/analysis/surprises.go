package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// Checked names the fit that a check was made of.
type Checked struct {
	Path      string `json:"path"`
	Area      string `json:"area"`
	Converged bool   `json:"converged"`
	Simulated bool   `json:"simulated"`
}

func newChecked(run *state.Run, result state.Result) Checked {
	return Checked{run.Path, run.Area, result.Converged, run.Simulated}
}

// Quantiles is a [diag.Interval] with JSON names.
type Quantiles struct {
	Q025   text.Number `json:"q025"`
	Q25    text.Number `json:"q25"`
	Median text.Number `json:"median"`
	Q75    text.Number `json:"q75"`
	Q975   text.Number `json:"q975"`
}

func quantilesOf(v diag.Interval) Quantiles {
	type n = text.Number
	return Quantiles{n(v.Q025), n(v.Q25), n(v.Median), n(v.Q75), n(v.Q975)}
}

// Interval returns the same numbers.
func (q Quantiles) Interval() diag.Interval {
	return diag.Interval{
		Q025: float64(q.Q025), Q25: float64(q.Q25), Median: float64(q.Median),
		Q75: float64(q.Q75), Q975: float64(q.Q975),
	}
}

// PredictedCount is one count, and its prediction from the years before it.
type PredictedCount struct {
	Year     int    `json:"year"`
	Source   string `json:"source"`
	Observed int    `json:"observed"`
	Quantiles
	Tail       text.Number `json:"tail"` // the chance of a count as far out, on either side
	Surprising bool        `json:"surprising"`
}

// High reports whether a surprising count is above its prediction.
func (c PredictedCount) High() bool { return text.Number(c.Observed) > c.Median }

// Remark returns "high" or "low" for a surprising count, and otherwise nothing.
func (c PredictedCount) Remark() string {
	switch {
	case !c.Surprising:
		return ""
	case c.High():
		return "high"
	}
	return "low"
}

// Surprises is the check of a fit's counts against their predictions from the years before them.
type Surprises struct {
	Checked
	Counts []PredictedCount `json:"counts"`
	// ByChance is how many would be surprising, on average, if the model were right.
	ByChance float64 `json:"by_chance"`
	// Misfit says that they are too many, or that one is too far out, to be put down to chance.
	Misfit  bool   `json:"misfit"`
	Verdict string `json:"verdict"`
}

// FindSurprises checks a fit that has draws.
func FindSurprises(ctx context.Context, pool *budget.Threads, path string) (*Surprises, error) {
	run, result, err := state.OpenResult(path)
	if err != nil {
		return nil, err
	}
	var predictions []posterior.Prediction
	err = pool.Work(ctx, func(threads int) {
		predictions = run.Posterior.PredictAhead(slices.Concat(result.Draws...), run.Key().Named("ahead"), threads)
	})
	if err != nil {
		return nil, err
	}
	return judgePredictions(newChecked(run, result), predictions), nil
}

func judgePredictions(fit Checked, predictions []posterior.Prediction) *Surprises {
	s := &Surprises{Checked: fit, Counts: []PredictedCount{}}
	judged := 0
	for _, p := range predictions {
		s.Counts = append(s.Counts, PredictedCount{
			Year: p.Year, Source: p.Source.String(), Observed: p.Observed,
			Quantiles: quantilesOf(p.Forecast.Interval()), Tail: text.Number(p.Tail()), Surprising: p.Surprising(),
		})
		if !p.Forecast.Empty() {
			judged++
			s.ByChance += p.Forecast.ChanceOfTailBelow(posterior.SurpriseBelow)
		}
	}
	surprising := s.Surprising()
	if len(surprising) == 0 {
		s.Verdict = fmt.Sprintf("None of %s surprises the model.", text.Count(judged, "count"))
	} else {
		// The two tests share a chance of 5% of accusing a right model.
		const level = 0.025
		tooMany := distuv.Poisson{Lambda: s.ByChance + 1e-9}.Survival(float64(len(surprising)-1)) < level
		tooFar := float64(surprising[0].Tail) < level/float64(judged)
		s.Misfit = tooMany || tooFar
		s.Verdict = describeSurprises(surprising, judged, s.ByChance, tooMany, tooFar)
	}
	if missing := len(predictions) - judged; missing > 0 {
		s.Misfit = true
		s.Verdict += fmt.Sprintf(" Another %d could not be predicted, since no particle got through the years before.",
			missing)
	}
	return s
}

func describeSurprises(surprising []PredictedCount, judged int, byChance float64, tooMany, tooFar bool) string {
	verb, judgement := "surprise", "which chance could explain"
	if len(surprising) == 1 {
		verb = "surprises"
	}
	if tooMany {
		judgement = "too many for chance"
	} else if tooFar {
		judgement = fmt.Sprintf("and %d is too far out for chance", surprising[0].Year)
	}
	var named []string
	for _, c := range surprising {
		named = append(named, fmt.Sprintf("%d %s (%s)", c.Year, c.Source, c.Remark()))
	}
	return fmt.Sprintf("%d of %s %s the model (%s expected), %s: %s.",
		len(surprising), text.Count(judged, "count"), verb, text.Fixed(byChance, 1), judgement, text.List(named))
}

// Surprising returns the counts that surprise the model, the furthest out first.
func (s *Surprises) Surprising() []PredictedCount {
	surprising := slices.DeleteFunc(slices.Clone(s.Counts), func(c PredictedCount) bool { return !c.Surprising })
	slices.SortStableFunc(surprising, furthestFirst)
	return surprising
}

// furthestFirst orders by the tail and, among counts beyond all that were simulated, by how far beyond.
func furthestFirst(a, b PredictedCount) int {
	beyond := func(c PredictedCount) text.Number {
		observed := text.Number(c.Observed)
		return max(observed-c.Q975, c.Q025-observed) / (c.Q975 - c.Q025 + 1)
	}
	return cmp.Or(cmp.Compare(a.Tail, b.Tail), cmp.Compare(beyond(b), beyond(a)))
}

// Worst returns the count that is furthest out, and whether any was predicted.
func (s *Surprises) Worst() (_ PredictedCount, predicted bool) {
	judged := slices.DeleteFunc(slices.Clone(s.Counts), func(c PredictedCount) bool { return !c.Tail.Known() })
	if len(judged) == 0 {
		return PredictedCount{}, false
	}
	return slices.MinFunc(judged, furthestFirst), true
}

// Of returns one source's count in a year, and whether it was checked.
func (s *Surprises) Of(year int, source hat.Source) (_ PredictedCount, checked bool) {
	for _, c := range s.Counts {
		if c.Year == year && c.Source == source.String() {
			return c, true
		}
	}
	return PredictedCount{}, false
}
