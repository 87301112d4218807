package runs

import (
	"context"
	"fmt"
	"testing"
	"time"

	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
)

// BenchmarkExpectedSpeed calibrates a default fit, and sets the effective draws per
// second that it expects of some counts beside those of real fits with them.
func BenchmarkExpectedSpeed(b *testing.B) {
	for _, c := range []struct {
		file, area string
		filter     hat.FilterKind
		counts     []int
	}{
		{"areas.csv", "Low", hat.Guided, []int{4, 8, 16, 32}},
		{"areas.csv", "High", hat.Guided, []int{4, 8, 16, 32}},
		{"rough.csv", "Spike", hat.Guided, []int{4, 8, 16, 32}},
		{"areas.csv", "Medium", hat.Bootstrap, []int{20, 50, 100}},
		{"rough.csv", "Silent", hat.Guided, []int{4, 8, 16, 32}},
	} {
		b.Run(c.area, func(b *testing.B) {
			run := defaultFit(b, c.file, c.area)
			plan, err := analysis.PlanCalibration(run, analysis.DefaultCalibrationDraws)
			testkit.Must(b, err)
			plan.Filter = c.filter
			expected, err := analysis.Calibrate(b.Context(), budget.New(1), plan, c.counts,
				func(*analysis.Calibration) {})
			testkit.Must(b, err)
			for at, count := range c.counts {
				b.Run(fmt.Sprint(c.filter, "/", count), func(b *testing.B) {
					for b.Loop() {
						b.ReportMetric(samplingSpeed(b, run, c.filter, count), "real-draws/s")
					}
					b.ReportMetric(expected.DrawsPerSecond(at), "expected-draws/s")
					b.ReportMetric(expected.Boxes[at].Noise, "noise")
				})
			}
		})
	}
}

func defaultFit(b *testing.B, file, area string) *state.Run {
	in, err := load(b, string(testkit.File(b, file)), "perfect_specificity_from = 2016", []string{area})
	testkit.Must(b, err)
	q := NewQueue(1)
	paths, err := q.Start(in, b.TempDir(), nil)
	testkit.Must(b, err)
	q.Wait()
	q.Close("")
	run, err := state.Open(paths[0])
	testkit.Must(b, err)
	return run
}

// samplingSpeed fits again with another key, and returns the least ESS over the sampling phase's processor time.
func samplingSpeed(b *testing.B, run *state.Run, filter hat.FilterKind, particles int) float64 {
	s := mcmc.New(run.Posterior, mcmc.Config{
		Method: mcmc.Fitted, Chains: run.Settings.Chains, Particles: particles, Guided: filter == hat.Guided,
		TargetESS: run.Settings.ESS, MaxIterations: 30_000, Key: run.Key().Child(particles),
	})
	st := s.State()
	for st.Phase != mcmc.Sampling && st.Outcome == mcmc.Unfinished {
		testkit.Must(b, s.Advance(1000, 1))
	}
	took := budget.ProcessorTime(func() {
		for st.Outcome == mcmc.Unfinished {
			testkit.Must(b, s.Advance(1000, 1))
		}
	})
	return st.Reviews[len(st.Reviews)-1].ESS / took.Seconds()
}

// timedTrickle adds up how long a trickle's slices held their thread.
type timedTrickle struct {
	*budget.Trickle
	held time.Duration
}

func (t *timedTrickle) Work(ctx context.Context, do func(threads int)) error {
	return t.Trickle.Work(ctx, func(threads int) {
		start := time.Now()
		do(threads)
		t.held += time.Since(start)
	})
}

// BenchmarkTrickle calibrates, as the monitor does unasked, beside a fit that has both threads.
// It reports for what share of that fit's time it held a thread.
func BenchmarkTrickle(b *testing.B) {
	plan, err := analysis.PlanCalibration(defaultFit(b, "areas.csv", "Low"), 100_000)
	testkit.Must(b, err)
	in, err := load(b, string(testkit.File(b, "areas.csv")), "perfect_specificity_from = 2016", []string{"Medium"})
	testkit.Must(b, err)
	for b.Loop() {
		q, start := NewQueue(2), time.Now()
		trickle := &timedTrickle{Trickle: q.Budget().NewTrickle()}
		_, err := q.Start(in, b.TempDir(), nil)
		testkit.Must(b, err)
		ctx, cancel := context.WithCancel(b.Context())
		go func() {
			q.Wait()
			cancel()
		}()
		draws := 0
		// It is cut short when the fit ends.
		_, _ = analysis.Calibrate(ctx, trickle, plan, nil, func(c *analysis.Calibration) { draws = c.Done })
		b.ReportMetric(100*trickle.held.Seconds()/time.Since(start).Seconds(), "%held")
		b.ReportMetric(float64(draws), "draws")
		q.Close("")
	}
}
