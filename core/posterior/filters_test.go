package posterior

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
)

// estimate is a posterior mean with its Monte Carlo error.
type estimate struct{ mean, standardError float64 }

func posteriorMean(draws [][]mcmc.Move, of func(mcmc.Move) float64) estimate {
	chains := make([][]float64, len(draws))
	for chain := range draws {
		for _, d := range draws[chain] {
			chains[chain] = append(chains[chain], of(d))
		}
	}
	s := diag.Summarise(chains)
	if s.SD == 0 {
		return estimate{s.Mean, 1 / float64(len(draws)*len(draws[0]))}
	}
	return estimate{s.Mean, s.SD / math.Sqrt(s.ESSBulk)}
}

// differ checks that two estimates agree, and returns how many standard errors they are apart.
func differ(t *testing.T, what string, a, b estimate) float64 {
	t.Helper()
	both := math.Hypot(a.standardError, b.standardError)
	testkit.Near(t, what, a.mean, b.mean, testkit.Sigmas*both)
	return math.Abs(a.mean-b.mean) / both
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// pathMeans gives each year's infections, deaths and active cases, and the chance that none is infected from then on.
func pathMeans(t *testing.T, p *Posterior, draws [][]mcmc.Move) map[string]estimate {
	means := map[string]estimate{}
	for i := range p.area.Last - p.area.First + 1 {
		for name, of := range map[string]func(years []hat.Outcome) float64{
			"infections":   func(years []hat.Outcome) float64 { return years[0].Infections },
			"deaths":       func(years []hat.Outcome) float64 { return years[0].Deaths },
			"active cases": func(years []hat.Outcome) float64 { return years[0].Active() },
			"elimination": func(years []hat.Outcome) float64 {
				return indicator(!slices.ContainsFunc(years, func(o hat.Outcome) bool { return o.Infections > 0 }))
			},
		} {
			means[fmt.Sprint(name, " in ", p.area.First+i)] = posteriorMean(draws, func(d mcmc.Move) float64 {
				path, err := p.Path(d)
				testkit.Must(t, err)
				return of(path.Years[i:])
			})
		}
	}
	return means
}

func TestBothFiltersGiveTheSameTrajectories(t *testing.T) {
	testkit.Long(t)
	for _, name := range []string{"Low", "Medium"} {
		p, config := target(t, exampleRows(t, name), DefaultPriors(), hat.Stochastic), defaults(mcmc.Fitted, 2000, 1)
		guided := pathMeans(t, p, finish(t, p, config, runtime.NumCPU()).Draws())
		config.Guided, config.Key = false, 2
		worst := 0.0
		for what, want := range pathMeans(t, p, finish(t, p, config, runtime.NumCPU()).Draws()) {
			worst = max(worst, differ(t, name+", "+what, guided[what], want))
		}
		t.Logf("%s: the worst of %d means is %.1f standard errors apart", name, len(guided), worst)
	}
}

// lateClinicMode is whether a draw explains a clinic that opens late by almost no detection before it.
func lateClinicMode(d mcmc.Move) float64 { return indicator(d.Theta[4] < 5e-4) }

// Clinic has a second mode far out in the tail of gamma_post's prior, which annealing alone misses.
func TestTheSecondModeOfClinicIsFound(t *testing.T) {
	p := target(t, exampleRows(t, "Clinic"), DefaultPriors(), hat.Stochastic)
	for key := range dist.Key(testkit.Size(1, 10)) {
		s := mcmc.New(p, defaults(mcmc.Fitted, 1000, key))
		for st := s.State(); st.Phase == mcmc.Transient && !st.Tuning.Climbed; {
			testkit.Must(t, s.Advance(1000, runtime.NumCPU()))
		}
		// A score of -2.5 is the prior's 0.6th percentile.
		if !slices.ContainsFunc(s.State().Tuning.Teams, func(team mcmc.Team) bool { return team.Scouts[0][4] < -2.5 }) {
			t.Errorf("with key %d, no team is in the second mode", key)
		}
	}
}

func TestAWarmFitFindsAModeThatItsStartLacks(t *testing.T) {
	testkit.Long(t)
	p := target(t, exampleRows(t, "Clinic"), DefaultPriors(), hat.Stochastic)
	config := defaults(mcmc.Fitted, 500, 1)
	cold := finish(t, p, config, runtime.NumCPU()).Draws()
	for _, d := range slices.Concat(cold...) {
		if lateClinicMode(d) == 0 {
			config.Warm = append(config.Warm, d.Theta)
		}
	}
	config.Key++
	warm := finish(t, p, config, runtime.NumCPU()).Draws()
	differ(t, "the second mode's share", posteriorMean(warm, lateClinicMode), posteriorMean(cold, lateClinicMode))
}

func TestSeedsAgreeOnRoughAreas(t *testing.T) {
	testkit.Study(t)
	const seeds = 5
	for _, name := range []string{"Spike", "Silent", "Clinic", "NoClinic", "Flare"} {
		p := target(t, exampleRows(t, name), DefaultPriors(), hat.Stochastic)
		var all [][]mcmc.Move
		var means []map[string]estimate
		for seed := range seeds {
			draws := fit(t, p, mcmc.Fitted, 1000, dist.Key(seed+1).Named(name), runtime.NumCPU()).Draws()
			of := pathMeans(t, p, draws)
			of["second mode"] = posteriorMean(draws, lateClinicMode)
			all, means = append(all, draws...), append(means, of)
		}
		rhat, worst, shares := 0.0, 0.0, ""
		for i := range p.prior.Parameters {
			rhat = max(rhat, diag.Summarise(p.prior.Column(all, i)).RhatRank)
		}
		for seed, of := range means {
			shares += fmt.Sprintf(" %.1f%%", 100*of["second mode"].mean)
			for what := range of {
				worst = max(worst, differ(t, name+", "+what, of[what], means[(seed+1)%seeds][what]))
			}
		}
		t.Logf(
			"%s: R-hat over all seeds' chains %.4f; means at most %.1f standard errors apart; gamma_post under 5e-4 in%s",
			name,
			rhat,
			worst,
			shares,
		)
		testkit.Near(t, name+", R-hat over all seeds", rhat, 1, 0.01)
	}
}

func TestGuidedDrawsDependOnTheSeedAlone(t *testing.T) {
	p := target(t, exampleRows(t, "Medium")[:3], DefaultPriors(), hat.Stochastic)
	config := defaults(mcmc.Fitted, 20, 1)
	whole := finish(t, p, config, 1)
	cut, rng := mcmc.New(p, config), dist.Key(2).Rand()
	var frozen *smc.Guide
	for cut.State().Outcome == mcmc.Unfinished {
		testkit.Must(t, cut.Advance(1+rng.Below(200), 1+rng.Below(5)))
		if cut.State().Phase == mcmc.Sampling && frozen == nil {
			frozen = cut.State().Guide
		}
		cut = mcmc.Restore(p, config, *cut.State(), [][]mcmc.Move{cut.Moves(0), cut.Moves(1)})
	}
	if !reflect.DeepEqual(cut.Draws(), whole.Draws()) {
		t.Error("threads and restarts changed the draws")
	}
	if frozen == nil || cut.State().Guide != frozen {
		t.Error("the sampling phase had no guide, or changed it")
	}
}

// BenchmarkNoise reports, for several particle counts, the guided filter's noise and
// the sampling phase's effective draws per second, averaged over the parameters.
func BenchmarkNoise(b *testing.B) {
	const iterations = 2000
	for _, name := range []string{"High", "Spike", "Silent"} {
		p := target(b, exampleRows(b, name), DefaultPriors(), hat.Stochastic)
		for _, particles := range []int{4, 8, 16, 32, 64} {
			b.Run(fmt.Sprint(name, "/", particles), func(b *testing.B) {
				config := defaults(mcmc.Fitted, iterations, 1) // so that no draw is thinned away
				config.Particles = particles
				for b.Loop() {
					s := mcmc.New(p, config)
					st := s.State()
					for st.Phase != mcmc.Sampling {
						testkit.Must(b, s.Advance(1000, 1))
					}
					start := b.Elapsed()
					for st.Iteration < st.PhaseStart[mcmc.Sampling]+iterations {
						testkit.Must(b, s.Advance(1000, 1))
					}
					var sizes []float64
					for _, summary := range st.Latest {
						sizes = append(sizes, summary.ESSBulk)
					}
					b.ReportMetric(stat.HarmonicMean(sizes, nil)/(b.Elapsed()-start).Seconds(), "draws/s")
					b.ReportMetric(st.Pilots[0].Noise, "noise")
				}
			})
		}
	}
}
