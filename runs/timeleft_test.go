package runs

import (
	"math"
	"runtime"
	"testing"
	"time"

	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// steadyFit is a made-up fit in its sampling phase, whose iterations each take as long and add as much to the ESS.
type steadyFit struct {
	forecast *forecast
	state    mcmc.State
}

const steadyCost = 0.01 // seconds for an iteration on one thread

func newSteadyFit(method mcmc.Method) *steadyFit {
	config := mcmc.Config{Method: method, Chains: 2, TargetESS: 1000, MaxIterations: 1_000_000}
	problem := mcmc.Problem{Parameters: 10, ESSPerProposal: 0.2}
	return &steadyFit{
		forecast: newForecast(outline{config: config, problem: problem, size: 1, sizePerEvaluation: 1}, state.Status{}),
		state:    mcmc.State{Phase: mcmc.Sampling},
	}
}

func (f *steadyFit) run(iterations int, essPerIteration float64) state.Status {
	for range iterations / 10 {
		st := &f.state
		if st.Iteration += 10; st.Iteration%250 == 0 {
			progress := essPerIteration * float64(st.Iteration) / 1000
			st.Reviews = []mcmc.Review{{Iteration: st.Iteration, Phase: mcmc.Sampling, Progress: progress}}
		}
		f.forecast.update(stint{seconds: 10 * steadyCost, threads: 1, iterations: 10}, st)
	}
	return f.forecast.describe(state.Status{State: state.Running}, company{})
}

func TestTimeLeftOfASteadyFit(t *testing.T) {
	for _, method := range []mcmc.Method{mcmc.Fitted, mcmc.Paper} {
		const ess, ends = 0.051, 20_000 // the first review after an ESS of 1,000
		f, done := newSteadyFit(method), 0.0
		f.run(4000, ess)
		for f.state.Iteration < ends-3000 {
			s := f.run(1000, ess)
			want := steadyCost * float64(ends-f.state.Iteration)
			testkit.Near(t, "seconds left", float64(s.SecondsLeft), want, 0.25*want)
			if s.ShareDone() <= done {
				t.Errorf("%s: the share done went from %g to %g", method, done, s.ShareDone())
			}
			done = s.ShareDone()
		}
	}
}

func TestASuspendedFitKeepsItsForecast(t *testing.T) {
	f := newSteadyFit(mcmc.Fitted)
	before := f.run(5000, 0.05)
	f.state.Iteration += 10
	f.forecast.update(stint{seconds: 3600, threads: 1, iterations: 10}, &f.state)
	after := f.run(990, 0.05)
	testkit.Near(t, "seconds left", float64(after.SecondsLeft), float64(before.SecondsLeft), 20)
	testkit.Near(t, "work spent", after.Effort.Spent, 60, 5)
}

func TestChainsThatDoNotMixGiveOnlyALowerBound(t *testing.T) {
	s := newSteadyFit(mcmc.Fitted).run(3100, 0.001)
	if s.SecondsLeft.Known() || s.SecondsAtLeast < 8 || s.TimeLeft() == "" {
		t.Errorf("%q from %+v", s.TimeLeft(), s)
	}
}

func TestAFitSpeedsUpAsOthersEnd(t *testing.T) {
	e := state.Effort{Size: 1, Left: 100, Speed: 1}
	two, four := speedUp(2, 2), speedUp(4, 2)
	for _, c := range []struct {
		company
		want float64
	}{
		{company{threads: 1, waiting: 5}, 100},
		{company{threads: 2, running: []float64{math.Inf(1)}}, 100},
		{company{threads: 2, running: []float64{20}}, 20 + 80/two},
		{company{threads: 2, running: []float64{20}, waiting: 0.3}, 50 + 50/two},
		{company{threads: 4, running: []float64{40, 0, 0}}, 40/two + 60/four},
	} {
		testkit.Near(t, "seconds left", c.secondsLeft(e, 2), c.want, 1e-9)
	}
}

// claim is a time left as it was shown.
type claim struct {
	at   time.Time
	left text.Number
}

// judge returns how many claims were within a factor of two of the truth, and how many were more than a
// quarter, and two seconds, off the one before. One that gives no figure counts as wrong.
func judge(claims []claim, end time.Time) (right, jumps float64) {
	for i, c := range claims {
		ratio := max(math.Round(float64(c.left)), 1) / end.Sub(c.at).Seconds()
		if ratio >= 0.5 && ratio <= 2 {
			right++
		}
		if before := claims[max(i-1, 0)].left; math.Abs(float64(c.left-before)) > max(2, float64(before)/4) {
			jumps++
		}
	}
	return right, jumps
}

// BenchmarkTimeLeft polls real runs as the monitor does, and reports for how much of the time the figures of
// the folder and of its running fits were within a factor of two. It takes five minutes of processor time.
func BenchmarkTimeLeft(b *testing.B) {
	b.Run("example", func(b *testing.B) {
		in, err := input.Load(input.Request{Data: example.Word})
		testkit.Must(b, err)
		benchmarkTimeLeft(b, in)
	})
	b.Run("country", func(b *testing.B) {
		in, err := load(b, country(b, 20, 500), "simulated = true", nil)
		testkit.Must(b, err)
		benchmarkTimeLeft(b, in)
	})
}

func benchmarkTimeLeft(b *testing.B, in *input.Input) {
	const poll = 300 * time.Millisecond
	for b.Loop() {
		path, q := b.TempDir(), NewQueue(runtime.GOMAXPROCS(0))
		_, err := q.Start(in, path, nil)
		testkit.Must(b, err)
		var ofFolder []claim
		ofFits, folder := map[string][]claim{}, state.NewFolder(path)
		for ; q.Busy() > 0; time.Sleep(poll) {
			statuses := folder.Refresh()
			q.Freshen(statuses)
			ofFolder = append(ofFolder, claim{time.Now(), state.Survey(statuses).SecondsLeft})
			for _, s := range statuses {
				if s.State == state.Running {
					ofFits[s.Path] = append(ofFits[s.Path], claim{time.Now(), s.SecondsLeft})
				}
			}
		}
		q.Close("")
		ended := func(claims []claim) time.Time { return claims[len(claims)-1].at.Add(poll / 2) }
		right, jumps := judge(ofFolder, ended(ofFolder))
		b.ReportMetric(100*right/float64(len(ofFolder)), "%-folder")
		b.ReportMetric(jumps, "folder-jumps")
		var fitsRight, all float64
		for _, claims := range ofFits {
			right, _ := judge(claims, ended(claims))
			fitsRight += right
			all += float64(len(claims))
		}
		b.ReportMetric(100*fitsRight/all, "%-fits")
	}
}
