package posterior

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/parallel"
	"ghatfit/core/testkit"
)

func target(t testing.TB, rows []hat.Row, priors Priors, form hat.Form) *Posterior {
	t.Helper()
	setup := hat.DefaultSetup()
	setup.PerfectSpecificityFrom = 2016
	area, err := hat.NewArea(rows, setup)
	testkit.Must(t, err)
	p, err := New(area, priors, form)
	testkit.Must(t, err)
	return p
}

func exampleRows(t testing.TB, name string) (rows []hat.Row) {
	for _, r := range append(testkit.Table(t, "areas.csv"), testkit.Table(t, "rough.csv")...) {
		n := func(column string) int { return int(r.Number(column)) }
		cases := func(source string) hat.Cases {
			return hat.Cases{
				Known:   true,
				Stage1:  n(source + "_stage1"),
				Stage2:  n(source + "_stage2"),
				Unknown: n(source + "_unknown"),
			}
		}
		if r["area"] == name {
			rows = append(
				rows,
				hat.Row{
					Year:       n("year"),
					Population: n("population"),
					Screened:   n("screened"),
					Active:     cases("active"),
					Passive:    cases("passive"),
				},
			)
		}
	}
	return rows
}

func fit(t testing.TB, p *Posterior, method mcmc.Method, ess int, key dist.Key, threads int) *mcmc.Sampler {
	return finish(t, p, defaults(method, ess, key), threads)
}

// defaults gives each sampler its own filter.
func defaults(method mcmc.Method, ess int, key dist.Key) mcmc.Config {
	return mcmc.Config{
		Method:        method,
		Guided:        method == mcmc.Fitted,
		Chains:        2,
		TargetESS:     ess,
		MaxIterations: 600_000,
		Key:           key,
	}
}

func finish(t testing.TB, p *Posterior, config mcmc.Config, threads int) *mcmc.Sampler {
	s := mcmc.New(p, config)
	for s.State().Outcome == mcmc.Unfinished {
		testkit.Must(t, s.Advance(1000, threads))
	}
	if s.State().Outcome != mcmc.Converged {
		t.Errorf("the fit with key %d did not converge", config.Key)
	}
	return s
}

func TestPriorsHaveThePercentilesOfCrump2021(t *testing.T) {
	// Table 2, each with the unit of its last printed digit. The table also rounds the
	// gammas' scales, which moves their percentiles by up to these shares.
	scaleRounding := map[string]float64{"gamma_post": 0.5 / 192, "d_steep": 0.5 / 270, "eta_amp": 0.5 / 1049}
	for name, want := range map[string][3][2]float64{
		"R0": {{1.003, 1e-3}, {1.069, 1e-3}, {1.369, 1e-3}}, "r": {{2.015, 1e-3}, {4.654, 1e-3}, {10.028, 1e-3}},
		"k1": {{0.6564, 1e-4}, {0.8514, 1e-4}, {0.9609, 1e-4}}, "eta_post": {{4.59e-5, 1e-7}, {17.1e-5, 1e-6}, {42.9e-5, 1e-6}},
		"gamma_post": {{7.59e-4, 1e-6}, {40.7e-4, 1e-5}, {121e-4, 1e-4}}, "b_gamma_pre": {{0.025, 1e-3}, {0.5, 1e-3}, {0.975, 1e-3}},
		"spec": {{0.9989, 1e-4}, {0.9995, 1e-4}, {0.9999, 1e-4}}, "u": {{0.2208, 1e-4}, {0.3315, 1e-4}, {0.4564, 1e-4}},
		"d_change": {{2003.2, 0.1}, {2007.7, 0.1}, {2012.5, 0.1}}, "eta_amp": {{0.258, 1e-3}, {1.775, 1e-3}, {5.870, 1e-3}},
		"gamma_amp": {{0.127, 1e-3}, {3.471, 1e-3}, {18.455, 1e-3}}, "d_steep": {{0.761, 1e-3}, {1.058, 1e-3}, {1.424, 1e-3}},
	} {
		for i, q := range []float64{0.025, 0.5, 0.975} {
			testkit.Near(
				t,
				fmt.Sprint(name, " at ", q),
				DefaultPriors()[name].Quantile(q),
				want[i][0],
				want[i][1]+scaleRounding[name]*want[i][0],
			)
		}
	}
}

func TestNoObservationsReturnThePrior(t *testing.T) {
	for _, method := range []mcmc.Method{mcmc.Paper, mcmc.Fitted} {
		t.Run(string(method), func(t *testing.T) {
			if method == mcmc.Paper {
				testkit.Long(t)
			}
			p := target(t, []hat.Row{{Year: 1998, Population: 500}}, DefaultPriors(), hat.Deterministic)
			draws := fit(t, p, method, 1500, 1, 1).Draws()
			for i, parameter := range p.prior.Parameters {
				cdf := parameter.Prior.CDF
				switch parameter.Name {
				case "u": // the cut tilts it
					cdf = distuv.Beta{Alpha: 21, Beta: 40}.CDF
				case "b_gamma_pre": // uniform from 1 − u, so P(B ≤ b) = E[(u − (1−b))⁺] / E[u] under Beta(20, 40)
					cdf = func(b float64) float64 {
						return distuv.Beta{
							Alpha: 21,
							Beta:  40,
						}.Survival(
							1-b,
						) - 3*(1-b)*distuv.Beta{
							Alpha: 20,
							Beta:  40,
						}.Survival(
							1-b,
						)
					}
				}
				s := diag.Summarise(p.prior.Column(draws, i))
				for q, value := range map[float64]float64{0.025: s.Q025, 0.5: s.Median, 0.975: s.Q975} {
					testkit.Near(
						t,
						fmt.Sprint(parameter.Name, " at ", q),
						cdf(value),
						q,
						testkit.Sigmas*math.Sqrt(q*(1-q)/min(s.ESSBulk, s.ESSTail)),
					)
				}
			}
		})
	}
}

// quantileError returns the Monte Carlo standard error of a quantile of sorted
// draws: half the span of the quantiles one standard error of rank either side.
func quantileError(sorted []float64, q, ess float64) float64 {
	step := math.Sqrt(q * (1 - q) / ess)
	return (diag.Quantile(sorted, min(q+step, 1)) - diag.Quantile(sorted, max(q-step, 0))) / 2
}

func TestPosteriorsMatchReference(t *testing.T) {
	for _, c := range []struct {
		area   string
		form   hat.Form
		method mcmc.Method
		quick  bool
	}{
		{"Medium", hat.Deterministic, mcmc.Fitted, true}, {"High", hat.Deterministic, mcmc.Fitted, false},
		{"Low", hat.Stochastic, mcmc.Fitted, false}, {"Medium", hat.Stochastic, mcmc.Fitted, false}, {"High", hat.Stochastic, mcmc.Fitted, false},
		{"Medium", hat.Deterministic, mcmc.Paper, false}, {"High", hat.Deterministic, mcmc.Paper, false}, {"Low", hat.Stochastic, mcmc.Paper, false},
	} {
		t.Run(fmt.Sprint(c.area, "/", c.form, "/", c.method), func(t *testing.T) {
			if !c.quick {
				testkit.Long(t)
			}
			p := target(t, exampleRows(t, c.area), DefaultPriors(), c.form)
			draws := fit(t, p, c.method, 1000, 1, runtime.NumCPU()).Draws()
			compared, worst := 0, map[string]float64{}
			for _, want := range testkit.Table(t, "posteriors.csv") {
				i := slices.IndexFunc(p.prior.Parameters, func(p mcmc.Parameter) bool { return p.Name == want["name"] })
				if want["area"] != c.area || want["model"] != string(c.form) {
					continue
				}
				chains := p.prior.Column(draws, i)
				s, sorted := diag.Summarise(chains), slices.Sorted(slices.Values(slices.Concat(chains...)))
				for column, limit := range map[string]struct{ q, sds, ess float64 }{
					"q025": {0.025, 0.4, s.ESSTail}, "median": {0.5, 0.15, s.ESSBulk}, "q975": {0.975, 0.4, s.ESSTail},
				} {
					got := diag.Quantile(sorted, limit.q)
					monteCarlo := 3.5 * quantileError(
						sorted,
						limit.q,
						1/(1/limit.ess+1/want.Number("ess")),
					) // 336 comparisons in all
					testkit.Near(
						t,
						want["name"]+" "+column,
						got,
						want.Number(column),
						max(limit.sds*want.Number("sd"), monteCarlo),
					)
					worst[column] = max(worst[column], math.Abs(got-want.Number(column))/want.Number("sd"))
				}
				compared++
			}
			testkit.Near(t, "parameters compared", float64(compared), 14, 0)
			t.Logf(
				"largest differences in reference standard deviations: median %.2f, limits %.2f",
				worst["median"],
				max(worst["q025"], worst["q975"]),
			)
		})
	}
}

// design is a small area with no cases yet, screened in most years.
func design(people, years int) (rows []hat.Row) {
	for i := range years {
		rows = append(rows, hat.Row{Year: 2000 + i, Population: people, Screened: people * ((i + 2) % 4) / 8})
	}
	return rows
}

// Simulation-based calibration: over data simulated from the prior, the truth's
// rank among the posterior draws is uniform if and only if the fit is right. The
// last year's infections test the trajectories in the same way.
func TestSimulationBasedCalibration(t *testing.T) {
	testkit.Long(t)
	calibrate(t, 200, 600, 5, 3)
}

func TestCalibrationAtFullSize(t *testing.T) {
	testkit.Study(t)
	calibrate(t, 100, 5000, 21, 15)
}

// calibrate simulates areas of which, as in the real data, the first years are not staged.
func calibrate(t *testing.T, sets, people, years, unstaged int) {
	const kept, bins = 49, 10
	blank := target(t, design(people, years), DefaultPriors(), hat.Stochastic)
	ranks := make([][]int, sets)
	parallel.For(sets, runtime.NumCPU(), func(_, set int) {
		key := dist.Key(11).Child(set)
		rng := key.Rand()
		theta, _ := blank.prior.Draw(&rng)
		truth := blank.Params(theta)
		path := blank.area.Simulate(hat.NewSimulator(blank.engine), &truth, &rng)
		rows := blank.area.Report(&truth, hat.Stochastic, path, &rng)
		for i := range rows[:unstaged] {
			rows[i].Active = hat.Cases{Known: true, Unknown: rows[i].Active.Total()}
			rows[i].Passive = hat.Cases{Known: true, Unknown: rows[i].Passive.Total()}
		}
		p := target(t, rows, DefaultPriors(), hat.Stochastic)
		draws := slices.Concat(fit(t, p, mcmc.Fitted, 100, key, 1).Draws()...)
		// A uniform added to a count breaks its ties at random.
		theta = append(theta, path.Years[years-1].Infections+rng.Uniform())
		ranks[set] = make([]int, len(theta))
		for k := range kept {
			draw := draws[k*len(draws)/kept]
			drawn, err := p.Path(draw)
			testkit.Must(t, err)
			for i, value := range append(slices.Clone(draw.Theta), drawn.Years[years-1].Infections+rng.Uniform()) {
				if value < theta[i] {
					ranks[set][i]++
				}
			}
		}
	})
	for i, parameter := range append(blank.prior.Parameters, mcmc.Parameter{Name: "last year's infections"}) {
		counts := make([]float64, bins)
		for _, r := range ranks {
			counts[r[i]*bins/(kept+1)]++
		}
		p := testkit.ChiSquare(counts, slices.Repeat([]float64{float64(sets) / bins}, bins))
		t.Logf("%-22s p = %.3f  %v", parameter.Name, p, counts)
		if p < 0.01/15 {
			t.Errorf("the ranks of %s are not uniform", parameter.Name)
		}
	}
}

// BenchmarkSamplers fits Low with each sampler, and reports the sampling phase's
// filter runs per effective draw of the worst parameter.
func BenchmarkSamplers(b *testing.B) {
	for _, method := range []mcmc.Method{mcmc.Fitted, mcmc.Paper} {
		b.Run(string(method), func(b *testing.B) {
			p, perDraw := target(b, exampleRows(b, "Low"), DefaultPriors(), hat.Stochastic), 0.0
			for key := dist.Key(1); b.Loop(); key++ {
				st := fit(b, p, method, 1000, key, runtime.NumCPU()).State()
				perDraw += float64(st.Evaluations[mcmc.Sampling]) / st.Reviews[len(st.Reviews)-1].ESS
			}
			b.ReportMetric(perDraw/float64(b.N), "runs/draw")
		})
	}
}

// BenchmarkSpareThread reports how much faster a second thread makes one chain.
func BenchmarkSpareThread(b *testing.B) {
	p := target(b, exampleRows(b, "Medium"), DefaultPriors(), hat.Stochastic)
	var seconds [3]float64
	for b.Loop() {
		for _, threads := range []int{1, 2} {
			start := b.Elapsed()
			config := defaults(mcmc.Fitted, 1000, 1)
			config.Chains = 1
			finish(b, p, config, threads)
			seconds[threads] += (b.Elapsed() - start).Seconds()
		}
	}
	b.ReportMetric(seconds[1]/seconds[2], "speed-up")
}

func fixedBut(t *testing.T, free ...string) Priors {
	t.Helper()
	priors := DefaultPriors()
	for name, prior := range priors {
		if !slices.Contains(free, name) {
			priors[name] = dist.Fixed(prior.Quantile(0.7))
		}
	}
	return priors
}

// hiddenScreening simulates an area whose number screened in 1999 is drawn from its
// prior and then hidden, and returns that number.
func hiddenScreening(t *testing.T, form hat.Form, rng *dist.Rand) (*Posterior, int) {
	const usual = 1500
	rows := []hat.Row{
		{Year: 1998, Population: 20_000, Screened: usual},
		{Year: 1999, Population: 20_000},
		{Year: 2000, Population: 20_000, Screened: usual},
	}
	for {
		// The prior is on the negative tests. Guessing the positives, and keeping only the
		// data sets that bear the guess out, samples the joint distribution that a fit assumes.
		negatives := int(-math.Log(rng.Uniform()) / math.Log1p(1.0/usual))
		rows[1].Screened = negatives + rng.Below(150)
		p := target(t, rows, fixedBut(t, "u"), form)
		theta, _ := p.prior.Draw(rng)
		truth := p.Params(theta)
		path := p.area.Expected(&truth)
		if form == hat.Stochastic {
			path = p.area.Simulate(hat.NewSimulator(p.engine), &truth, rng)
		}
		data := p.area.Report(&truth, form, path, rng)
		if hidden, cases := data[1].Screened, data[1].Active.Total(); cases > 0 && hidden-cases == negatives {
			data[1].Screened = hat.Blank
			return target(t, data, fixedBut(t, "u"), form), hidden
		}
	}
}

func TestImputedIntervalsCoverTheHiddenNumber(t *testing.T) {
	for _, c := range []struct {
		form   hat.Form
		method mcmc.Method
		sets   int
	}{
		{hat.Deterministic, mcmc.Fitted, testkit.Size(30, 200)}, {hat.Deterministic, mcmc.Paper, 200},
		{hat.Stochastic, mcmc.Fitted, 40}, {hat.Stochastic, mcmc.Paper, 40},
	} {
		t.Run(fmt.Sprint(c.form, "/", c.method), func(t *testing.T) {
			if c.form == hat.Stochastic && c.method == mcmc.Paper {
				testkit.Study(t)
			} else if c.form == hat.Stochastic || c.method == mcmc.Paper {
				testkit.Long(t)
			}
			inside := make([][2]bool, c.sets)
			parallel.For(c.sets, runtime.NumCPU(), func(_, set int) {
				rng := dist.Key(3).Child(set).Rand()
				p, hidden := hiddenScreening(t, c.form, &rng)
				v := diag.IntervalOf(
					slices.Concat(p.prior.Column(fit(t, p, c.method, 100, dist.Key(set), 1).Draws(), 1)...),
				)
				x := float64(hidden)
				inside[set] = [2]bool{v.Q25 <= x && x <= v.Q75, v.Q025 <= x && x <= v.Q975}
			})
			for i, level := range []float64{0.5, 0.95} {
				covered, n := 0.0, float64(c.sets)
				for _, in := range inside {
					if in[i] {
						covered++
					}
				}
				testkit.Near(
					t,
					fmt.Sprint(c, " intervals of ", level, " that cover"),
					covered,
					level*n,
					3.5*math.Sqrt(n*level*(1-level)),
				)
				t.Logf("%v: %g of %g intervals at %g cover", c, covered, n, level)
			}
		})
	}
}
