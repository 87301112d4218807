package mcmc

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

// toy is a target with a known posterior. If it is noisy, its estimate is the
// likelihood times a lognormal of mean 1, and its guide is deliberately wrong.
type toy struct {
	prior      Prior
	likelihood func(theta []float64) float64
	noise      float64 // with 50 particles
}

func newToy(t *testing.T, noise float64, likelihood func([]float64) float64, priors ...string) *toy {
	target := &toy{likelihood: likelihood, noise: noise}
	for i, text := range priors {
		prior, err := dist.ParsePrior(text)
		testkit.Must(t, err)
		target.prior.Parameters = append(target.prior.Parameters, Parameter{Name: fmt.Sprint("x", i), Prior: prior})
	}
	return target
}

func (t *toy) Prior() *Prior           { return &t.prior }
func (t *toy) Noisy() bool             { return t.noise > 0 }
func (t *toy) NewEvaluator() Evaluator { return t }

func (t *toy) Evaluate(theta []float64, particles int, key dist.Key, floor float64) Estimate {
	value := t.likelihood(theta)
	if particles > 0 {
		// The noise differs across the posterior, which biases a sampler that re-estimates its state.
		rng, sd := key.Rand(), t.noise*math.Sqrt(50/float64(particles))*(0.4+theta[0])
		value += sd*rng.Normal() - sd*sd/2
	} else if t.Noisy() {
		value = -200 * (theta[0] - 0.9) * (theta[0] - 0.9)
	}
	if value <= floor || math.IsInf(value, -1) {
		return Estimate{LogLikelihood: math.Inf(-1), Failure: "passive cases of 2007"}
	}
	return Estimate{LogLikelihood: value, Path: fmt.Append(nil, value)}
}

// conjugate has the posteriors Beta(9, 16), Gamma(8, 1/3) and a normal along a curved ridge.
func conjugate(t *testing.T, noise float64) *toy {
	return newToy(t, noise, func(x []float64) float64 {
		across := x[2] - x[1]*x[1]/8
		return 7*math.Log(x[0]) + 13*math.Log1p(-x[0]) + 5*math.Log(x[1]) - 2*x[1] - 50*across*across
	}, "beta(2, 3)", "gamma(3, 1)", "uniform(-5, 30)")
}

func run(t *testing.T, s *Sampler, threads int) *Sampler {
	t.Helper()
	for s.State().Outcome == Unfinished {
		testkit.Must(t, s.Advance(1000, threads))
	}
	return s
}

func config(method Method, ess int) Config {
	return Config{Method: method, Chains: 2, TargetESS: ess, MaxIterations: 600_000, Key: 1}
}

// follows checks that values fall below the quantiles of a distribution as often as they should.
func follows(t *testing.T, what string, chains [][]float64, cdf func(float64) float64) {
	t.Helper()
	s, all := diag.Summarise(chains), slices.Concat(chains...)
	slices.Sort(all)
	for _, q := range []float64{0.025, 0.25, 0.5, 0.75, 0.975} {
		testkit.Near(
			t,
			fmt.Sprint(what, " at ", q),
			cdf(diag.Quantile(all, q)),
			q,
			testkit.Sigmas*math.Sqrt(q*(1-q)/min(s.ESSBulk, s.ESSTail)),
		)
	}
}

func TestSamplersReturnAKnownPosterior(t *testing.T) {
	for _, method := range []Method{Paper, Fitted} {
		for _, noise := range []float64{0, 1.5} {
			t.Run(fmt.Sprint(method, noise), func(t *testing.T) {
				t.Parallel()
				c := config(method, 4000)
				c.Particles = 50
				s := run(t, New(conjugate(t, noise), c), 1)
				if s.State().Outcome != Converged || len(s.Draws()[0]) != 4000 {
					t.Fatalf("ended as %v with %d draws", s.State().Outcome, len(s.Draws()[0]))
				}
				follows(t, "the beta", s.prior.Column(s.Draws(), 0), distuv.Beta{Alpha: 9, Beta: 16}.CDF)
				follows(t, "the gamma", s.prior.Column(s.Draws(), 1), distuv.Gamma{Alpha: 8, Beta: 3}.CDF)
				across := s.prior.Column(s.Draws(), 2)
				for chain, draws := range s.Draws() {
					for i, d := range draws {
						across[chain][i] -= d.Theta[1] * d.Theta[1] / 8
						if string(d.Path) != fmt.Sprint(d.LogLikelihood) {
							t.Fatalf("a draw with likelihood %g holds the path of %q", d.LogLikelihood, d.Path)
						}
					}
				}
				follows(t, "the ridge", across, distuv.Normal{Sigma: 0.1}.CDF)
			})
		}
	}
}

// trap has the posterior Normal(5, 1) and a guide that is a little off. Far from
// there its estimate, though unbiased, is so noisy that a chain sticks at a lucky one.
type trap struct{ *toy }

func (t trap) NewEvaluator() Evaluator { return t }

func (trap) Evaluate(theta []float64, particles int, key dist.Key, _ float64) Estimate {
	rng, z, sd := key.Rand(), theta[0]-5, 0.5
	if particles == 0 {
		return Estimate{LogLikelihood: -(z - 1) * (z - 1) / 2}
	}
	if math.Abs(z) > 20 {
		sd = 100
	}
	return Estimate{LogLikelihood: -min(z*z/2, 200) + sd*rng.Normal() - sd*sd/2}
}

func TestPaperChainsEscapeANoisyStart(t *testing.T) {
	c := config(Paper, 1000)
	c.Particles, c.MaxIterations = 50, 50_000
	s := run(t, New(trap{newToy(t, 1, nil, "uniform(0, 10000)")}, c), 1)
	if st := s.State(); st.Outcome != Converged || st.Particles != 50 {
		t.Fatalf("ended as %v with %d particles", st.Outcome, st.Particles)
	}
	follows(t, "the normal", s.prior.Column(s.Draws(), 0), distuv.Normal{Mu: 5, Sigma: 1}.CDF)
}

func TestAutoParticlesReachTheAimedNoise(t *testing.T) {
	s := run(t, New(conjugate(t, 4), config(Fitted, 200)), 2)
	noise := 4 * math.Sqrt(50/float64(s.State().Particles)) * (0.4 + 9.0/25)
	if noise < 0.65 || noise > 1.2 {
		t.Errorf("%d particles give a noise of %.2f", s.State().Particles, noise)
	}
}

// restart passes a sampler through the encoding that stored fits use.
func restart(t *testing.T, s *Sampler, c Config) *Sampler {
	type saved struct {
		State State
		Moves [][]Move
	}
	var b bytes.Buffer
	var back saved
	testkit.Must(t, gob.NewEncoder(&b).Encode(saved{s.state, s.moves}))
	testkit.Must(t, gob.NewDecoder(&b).Decode(&back))
	return Restore(s.target, c, back.State, back.Moves)
}

func TestDrawsDependOnTheSeedAlone(t *testing.T) {
	for _, method := range []Method{Paper, Fitted} {
		for _, chains := range []int{1, 3} {
			c := config(method, 100)
			c.Chains = chains
			whole := run(t, New(conjugate(t, 1), c), 1)
			cut, rng, phases := New(conjugate(t, 1), c), dist.Key(5).Rand(), map[Phase]bool{}
			for cut.State().Outcome == Unfinished {
				testkit.Must(t, cut.Advance(1+rng.Below(400), 1+rng.Below(6)))
				phases[cut.State().Phase] = true
				cut = restart(t, cut, c)
			}
			if len(phases) != int(Phases) || !reflect.DeepEqual(cut.moves, whole.moves) ||
				cut.State().Evaluations != whole.State().Evaluations {
				t.Errorf(
					"%s with %d chains: threads and restarts in %d phases changed the chains",
					method,
					chains,
					len(phases),
				)
			}
			c.Key++
			if other := run(t, New(conjugate(t, 1), c), 1); reflect.DeepEqual(other.Draws(), whole.Draws()) {
				t.Errorf("%s ignores its seed", method)
			}
		}
	}
}

func TestRecentStatesLeaveEarlierPhasesOut(t *testing.T) {
	s := New(conjugate(t, 0), config(Fitted, 100))
	for st := s.State(); st.Outcome == Unfinished; {
		testkit.Must(t, s.Advance(150, 1))
		begun := st.PhaseStart[st.Phase]
		if first := s.Recent(1000)[0][0]; st.Iteration >= begun+100 && first.Iteration < begun {
			t.Fatalf("the %s phase began at %d, and its states at %d", st.Phase, begun, first.Iteration)
		}
	}
}

func TestLimitsCanBeRaised(t *testing.T) {
	c := config(Fitted, 300)
	whole := run(t, New(conjugate(t, 1), c), 1)
	short := c
	short.MaxIterations = whole.State().PhaseStart[Sampling] + 600
	s := run(t, New(conjugate(t, 1), short), 1)
	if s.State().Outcome != OutOfIterations || len(s.Draws()[0]) != 600 {
		t.Fatalf("ended as %v with %d draws", s.State().Outcome, len(s.Draws()[0]))
	}
	s = run(t, restart(t, s, c), 1)
	if !reflect.DeepEqual(s.Draws(), whole.Draws()) {
		t.Error("a run given more iterations differs from one that had them all along")
	}
	c.TargetESS = 3000
	s = run(t, restart(t, s, c), 1)
	if ess := diag.Summarise(s.prior.Column(s.Draws(), 1)).ESSBulk; s.State().Outcome != Converged || ess < 3000 {
		t.Errorf("ended as %v with an ESS of %.0f", s.State().Outcome, ess)
	}
}

func TestApartOrFrozenChainsNeverPass(t *testing.T) {
	shapes := map[string]func(chain, i int, normal float64) float64{
		"healthy":          func(_, _ int, normal float64) float64 { return normal },
		"apart":            func(chain, _ int, normal float64) float64 { return normal + 1.5*float64(chain) },
		"frozen together":  func(int, int, float64) float64 { return 0 },
		"frozen apart":     func(chain, _ int, _ float64) float64 { return float64(chain) },
		"one frozen":       func(chain, _ int, normal float64) float64 { return normal * float64(chain) },
		"drifting as one":  func(_, i int, normal float64) float64 { return normal + float64(i)/200 },
		"one nearly still": func(chain, _ int, normal float64) float64 { return normal * (1e-9 + float64(chain)) },
	}
	for _, method := range []Method{Paper, Fitted} {
		for name, shape := range shapes {
			s, rng := New(newToy(t, 0, nil, "normal(0, 1)"), config(method, 100)), dist.Key(1).Rand()
			states := make([][]Move, 2)
			for chain := range states {
				for i := range 1000 {
					states[chain] = append(
						states[chain],
						Move{Iteration: i, Theta: []float64{shape(chain, i, rng.Normal())}},
					)
				}
			}
			if passed := s.passes(s.diagnose(states)); passed != (name == "healthy") {
				t.Errorf("%s: chains that are %s pass: %v", method, name, passed)
			}
		}
	}
}

func TestNoStartNamesTheCause(t *testing.T) {
	for _, method := range []Method{Paper, Fitted} {
		s := New(newToy(t, 1, func([]float64) float64 { return math.Inf(-1) }, "beta(2, 3)"), config(method, 100))
		var err error
		for err == nil && s.State().Outcome == Unfinished {
			err = s.Advance(1000, 2)
		}
		if err == nil || !strings.Contains(err.Error(), "passive cases of 2007") {
			t.Errorf("%s gave %v", method, err)
		}
	}
}

func TestWarmStartSkipsTheTransient(t *testing.T) {
	c := config(Fitted, 2000)
	for _, d := range run(t, New(conjugate(t, 1), config(Fitted, 100)), 1).Draws()[0] {
		c.Warm = append(c.Warm, d.Theta)
	}
	s := run(t, New(conjugate(t, 1), c), 1)
	if start := s.State().PhaseStart[Adaptive]; start != 0 {
		t.Errorf("the transient took %d iterations", start)
	}
	follows(t, "the beta", s.prior.Column(s.Draws(), 0), distuv.Beta{Alpha: 9, Beta: 16}.CDF)
}
