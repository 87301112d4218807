package analysis

import (
	"fmt"
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/score"
	"ghatfit/runs/text"
)

// ScoredCount is a count that a fit has not seen, beside its forecast.
type ScoredCount struct {
	Year      int         `json:"year"`
	Source    string      `json:"source"`
	Observed  int         `json:"observed"`
	Q025      int         `json:"q025"`
	Q25       int         `json:"q25"`
	Median    int         `json:"median"`
	Q75       int         `json:"q75"`
	Q975      int         `json:"q975"`
	PIT       text.Number `json:"pit"`  // randomised
	Tail      text.Number `json:"tail"` // the chance of a count as far out, on either side
	CRPS      text.Number `json:"crps"`
	NaiveCRPS text.Number `json:"naive_crps"` // missing if no earlier year has such a count
	Areas     int         `json:"areas"`      // that it adds up

	cover50, cover95 float64
}

// Interval returns the forecast.
func (c ScoredCount) Interval() diag.Interval {
	return diag.Interval{
		Q025: float64(c.Q025), Q25: float64(c.Q25), Median: float64(c.Median),
		Q75: float64(c.Q75), Q975: float64(c.Q975),
	}
}

// Side returns 1 or -1 for a count in the upper or lower 2.5% of its forecast, and otherwise 0.
func (c ScoredCount) Side() int {
	switch {
	case c.Tail >= 0.05:
		return 0
	case c.PIT > 0.5:
		return 1
	}
	return -1
}

func (c countForecast) scored(key dist.Key) ScoredCount {
	f := score.FromSamples(c.paths)
	v := f.Interval()
	rng := key.Named("pit").Child(c.year).Child(int(c.source)).Rand()
	type n = text.Number
	return ScoredCount{
		Year: c.year, Source: c.source.String(), Observed: c.observed, Areas: c.areas,
		Q025: int(v.Q025), Q25: int(v.Q25), Median: int(v.Median), Q75: int(v.Q75), Q975: int(v.Q975),
		PIT: n(f.PIT(c.observed, rng.Uniform())), Tail: n(f.Tail(c.observed)),
		CRPS: n(f.CRPS(c.observed)), NaiveCRPS: n(c.naive.CRPS(c.observed)),
		cover50: f.Cover(c.observed, 0.5), cover95: f.Cover(c.observed, 0.95),
	}
}

// Means is the mean scores of some counts.
type Means struct {
	Scored  int         `json:"scored"` // how many counts
	Cover50 text.Number `json:"cover50"`
	Cover95 text.Number `json:"cover95"`
	// The two are of the same counts: those that have a naive forecast, if any has.
	CRPS      text.Number `json:"crps"`
	NaiveCRPS text.Number `json:"naive_crps"`
}

func meansOf(counts []ScoredCount) Means {
	compared := slices.DeleteFunc(slices.Clone(counts), func(c ScoredCount) bool { return !c.NaiveCRPS.Known() })
	if len(compared) == 0 {
		compared = counts
	}
	m := Means{Scored: len(counts)}
	for _, c := range counts {
		m.Cover50 += text.Number(c.cover50)
		m.Cover95 += text.Number(c.cover95)
	}
	for _, c := range compared {
		m.CRPS += c.CRPS
		m.NaiveCRPS += c.NaiveCRPS
	}
	m.Cover50 /= text.Number(len(counts))
	m.Cover95 /= text.Number(len(counts))
	m.CRPS /= text.Number(len(compared))
	m.NaiveCRPS /= text.Number(len(compared))
	return m
}

// Scores says how well some counts were forecast, in one area or in several added up.
type Scores struct {
	Name string `json:"name"`
	Means
	Counts []ScoredCount `json:"counts"`
}

func newScores(name string, counts []countForecast, key dist.Key) Scores {
	s := Scores{Name: name, Counts: make([]ScoredCount, len(counts))}
	for i, c := range counts {
		s.Counts[i] = c.scored(key)
	}
	s.Means = meansOf(s.Counts)
	return s
}

// Verdict says in words how the forecast did.
func (s Scores) Verdict() string {
	if len(s.Counts) == 0 {
		return "There is no count to score."
	}
	var missed []string
	for _, c := range s.Counts {
		if side := c.Side(); side > 0 {
			missed = append(missed, fmt.Sprintf("%s %d high", c.Source, c.Year))
		} else if side < 0 {
			missed = append(missed, fmt.Sprintf("%s %d low", c.Source, c.Year))
		}
	}
	words := "No count of " + text.Grouped(len(s.Counts)) + " lies in the outer 5% of its forecast."
	if len(missed) > 0 {
		words = fmt.Sprintf("In the outer 5%% of their forecasts: %d of %s (%s).",
			len(missed), text.Count(len(s.Counts), "count"), text.List(missed))
	}
	words += " The mean error (CRPS) is " + text.Fixed(s.CRPS, 2) + " cases"
	if !s.NaiveCRPS.Known() {
		return words + "."
	}
	return words + ", against " + text.Fixed(s.NaiveCRPS, 2) + " for the naive forecast."
}
