package analysis

import (
	"math"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/core/score"
	"ghatfit/core/testkit"
	"ghatfit/runs/budget"
	"ghatfit/runs/text"
)

func TestTheVerdictOnSomeCounts(t *testing.T) {
	even := score.Tally{} // from 0 to 99, so that the lowest and highest two surprise
	for count := range 100 {
		even[count] = 1
	}
	for want, c := range map[string]struct {
		odd    []int
		misfit bool
	}{
		"None of 40 counts surprises the model.": {nil, false},
		"2 of 40 counts surprise the model (1.6 expected), which chance could explain: " +
			"2001 passive (low), 2000 passive (high).": {[]int{98, 0}, false},
		"too many for chance":                {[]int{0, 0, 1, 1, 98, 99}, true},
		"and 2001 is too far out for chance": {[]int{120, 500}, true},
	} {
		predictions := make([]posterior.Prediction, 40)
		for i := range predictions {
			predictions[i] = posterior.Prediction{
				Year: 2000 + i, Source: hat.Passive, Observed: 50, Forecast: even.Forecast(),
			}
			if i < len(c.odd) {
				predictions[i].Observed = c.odd[i]
			}
		}
		if s := judgePredictions(Checked{}, predictions); !strings.Contains(s.Verdict, want) || s.Misfit != c.misfit {
			t.Errorf("%v: misfit is %v, and %q lacks %q", c.odd, s.Misfit, s.Verdict, want)
		}
	}
	s := judgePredictions(Checked{}, []posterior.Prediction{{Year: 2000}})
	if _, predicted := s.Worst(); predicted || !s.Misfit || !strings.Contains(s.Verdict, "1 could not be predicted") {
		t.Errorf("a count with no prediction gives %+v", s)
	}
}

func TestAChangeMustBeClearToBeTheLargest(t *testing.T) {
	change := func(nudge string, value, spread float64) Change {
		return Change{nudge, Estimate{text.Number(value), text.Number(spread)}}
	}
	l := Leaning{Changes: []Change{
		change("unknown", math.NaN(), math.NaN()), change("noisy", 0.05, 0.04), change("clear", -0.02, 0.002),
	}}
	if got := l.Largest().Nudge; got != "clear" {
		t.Errorf("the largest is %s", got)
	}
}

func TestTheInfluenceIsOfTheAnswerThatIsProjected(t *testing.T) {
	const fit, paths = "../testdata/format-2/finished", 500
	in, err := FindInfluence(t.Context(), budget.New(2), fit, paths)
	testkit.Must(t, err)
	request := ProjectionRequest{Fits: []string{fit}, Until: DefaultUntil, Paths: paths}
	p, err := Project(t.Context(), budget.New(1), request)
	testkit.Must(t, err)
	testkit.Near(t, "PEoT", float64(in.PEoT.Value), float64(p.Areas[0].PEoT(GoalYear)), 1e-12)
	if len(in.Parameters) == 0 || !strings.Contains(strings.Join(in.Findings, " "), "PEoT by 2030 is") {
		t.Errorf("the findings are %q", in.Findings)
	}
}

func TestTheVerdictOnEvidence(t *testing.T) {
	for want, c := range map[string][2]float64{
		"do not choose between B and A":  {0.9, 0.01},
		"do not choose between B and A:": {2, 1.5},
		"The data favour B over A":       {2, 0.1},
		"data strongly favour B over A":  {4, 0.1},
		"very strongly favour A over B":  {-9, 0.1},
	} {
		got := describeEvidence([]FitEvidence{{Label: "A"}, {Label: "B", LogEvidence: c[0], Error: c[1]}})
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}
