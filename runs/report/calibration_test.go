package report

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
)

// planted is a calibration whose variance is 9 over the count, and whose runs take 50 µs a particle.
func planted(filter hat.FilterKind, fit analysis.CalibratedFit, counts ...int) *analysis.Calibration {
	c := &analysis.Calibration{Filter: filter, FirstYear: 2000, Fit: &fit}
	for _, n := range counts {
		c.Boxes = append(c.Boxes, smc.Box{Particles: n, Noise: 3 / math.Sqrt(float64(n)), NoiseError: 0.05})
		c.Seconds = append(c.Seconds, 50e-6*float64(n))
		c.Years = append(c.Years, []smc.Source{{Share: 0.1, Error: 0.02}, {Share: 0.7, Error: 0.02}, {Share: 0.2}})
	}
	return c
}

func TestTheRecommendedFastestAndChosenCountsAreReconciled(t *testing.T) {
	for want, fit := range map[string]analysis.CalibratedFit{
		"Auto chose 16, which is the best count.":                               {Particles: 16, Auto: true},
		"Auto chose 24 for its noise, not its speed: about as fast, so keep it": {Particles: 24, Auto: true},
		"Auto chose 4 on a short trial: too few; 16 would be about 2 times":     {Particles: 4, Auto: true},
		"This fit has 64: 16 would be about 2 times as fast.":                   {Particles: 64},
		"This fit has 9, which is not among these counts.":                      {Particles: 9},
	} {
		fit.Filter, fit.ProposalSeconds = hat.Guided, 200e-6
		advice := strings.Join(AdviseOnParticles(planted(hat.Guided, fit, 4, 8, 16, 24, 64)).Lines(), " ")
		want = "Recommended: 8 particles. That is the fewest that will do; 16 is fastest. " + want
		if !strings.HasPrefix(advice, want) || !strings.HasSuffix(advice, "comes from 2001 (70%) above all.") {
			t.Errorf("got  %s\nwant %s", advice, want)
		}
	}
}

func TestCalibrationAsJSONAndAsAFigure(t *testing.T) {
	fit := analysis.CalibratedFit{
		Filter: hat.Guided, Particles: 16, ProposalSeconds: 200e-6, ProposalsPerDraw: 10,
		Slowdown: smc.Box{Noise: 0.75}.Slowdown(),
	}
	c := planted(hat.Guided, fit, 8, 16).Beside(planted(hat.Bootstrap, fit, 1))
	encoded, err := json.Marshal(NewCalibration(c))
	testkit.Must(t, err)
	var got Calibration
	testkit.Must(t, json.Unmarshal(encoded, &got))
	if *got.Recommended != 8 || *got.Fastest != 16 || *got.InUse != 16 || got.Other.InUse != nil ||
		got.Other.Fastest != nil || got.Counts[0].Years[1] != (YearShare{2001, 0.7, 0.02}) {
		t.Errorf("%s", encoded)
	}
	testkit.Near(t, "draws per second", float64(got.Counts[1].DrawsPerSecond), 100, 1e-6)

	image := calibrationImage(c, false)
	panels := readPanels(t, string(image.SVG))
	testkit.Near(t, "the drawn draws per second", panels["expected effective draws per second"][0].dots[1].y, 100, 0.1)
	samePoints(t, "the noisiest year", corners(panels["% of the variance by year"][0].fills[1]),
		[]point{{2000.6, 0}, {2001.4, 70}})
	if !strings.Contains(image.Caption, "The bootstrap filter needs more than 1 particle.") {
		t.Errorf("the caption is %s", image.Caption)
	}
}

func TestRoughly(t *testing.T) {
	for x, want := range map[float64]string{0: "<0.1", 0.34: "0.35", 1.2: "1", 97.6: "100", 134: "150", 4321: "4500"} {
		if got := Roughly(x); got != want {
			t.Errorf("%g is roughly %s, not %s", x, want, got)
		}
	}
}
