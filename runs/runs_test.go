package runs

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// quick makes fits of tiny areas take a fraction of a second.
const quick = `ess = 50
particles = 8
[priors]
r = 4
k1 = 0.9
eta_post = 1e-4
b_gamma_pre = 0.9
spec = 0.999
d_change = 2007
eta_amp = 1
gamma_amp = 1
d_steep = 1
disp_act = 4e-4
disp_pass = 3e-5
`

func fitAll(t *testing.T, q *Queue, data string, areas []string, flags ...settings.Flag) []state.Status {
	t.Helper()
	in, err := load(t, data, quick, areas, flags...)
	testkit.Must(t, err)
	paths, err := q.Start(in, t.TempDir(), nil)
	testkit.Must(t, err)
	q.Wait()
	q.Close("")
	return q.Outcomes(paths)
}

func stored(t *testing.T, run string, name store.Name) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(run, string(name)))
	testkit.Must(t, err)
	return string(data)
}

func resume(t *testing.T, task state.Task, threads int) state.Status {
	t.Helper()
	q := NewQueue(threads)
	testkit.Must(t, q.Add(task))
	q.Wait()
	q.Close("")
	return q.Outcomes([]string{task.Path})[0]
}

func TestDrawsDependOnNoOtherAreaNorOnThreads(t *testing.T) {
	alone := fitAll(t, NewQueue(1), header+tiny("B"), nil)[0]
	among := fitAll(t, NewQueue(4), header+tiny("C")+tiny("B")+tiny("A"), []string{"a", "b", "c"})
	if alone.State != state.Converged || stored(t, alone.Path, store.DrawsFile) != stored(t, among[1].Path,
		store.DrawsFile) {
		t.Errorf("B ended as %+v, or its draws depend on its company", alone)
	}
	if stored(t, among[0].Path, store.DrawsFile) == stored(t, among[1].Path, store.DrawsFile) {
		t.Error("two areas share their random numbers")
	}
}

func TestPauseAndResumeInEachPhase(t *testing.T) {
	for _, sampler := range []string{"fitted", "paper"} {
		flag := settings.Flag{Key: "sampler", Value: sampler}
		whole := fitAll(t, NewQueue(1), header+tiny("A"), nil, flag)[0]
		in, err := load(t, header+tiny("A"), quick, nil, flag)
		testkit.Must(t, err)
		paths, err := in.Create(t.TempDir(), in.Areas, func() {})
		testkit.Must(t, err)
		path := paths[0]
		for phase := range mcmc.Phases {
			q := NewQueue(1 + int(phase))
			q.afterSlice = func(f *fit) {
				if st := f.sampler.State(); st.Phase == phase && st.Iteration > st.PhaseStart[phase] {
					_ = state.RequestPause(path)
				}
			}
			testkit.Must(t, q.Add(state.Task{Path: path}))
			q.Wait()
			q.Close("")
			if state.StatusOf(path).State != state.Paused || state.StatusOf(path).Phase != phase.String() {
				t.Fatalf("%s, paused in the %s phase: %+v", sampler, phase, state.StatusOf(path))
			}
			moved := filepath.Join(t.TempDir(), "moved")
			testkit.Must(t, os.Rename(path, moved))
			path = moved
		}
		status := resume(t, state.Task{Path: path}, 4)
		for _, name := range []store.Name{store.DrawsFile, "chain-1.bin", "chain-2.bin"} {
			if status.FilterRuns != whole.FilterRuns || stored(t, path, name) != stored(t, whole.Path, name) {
				t.Errorf("%s: pausing changed %s", sampler, name)
			}
		}
	}
}

func TestResumeStraightAfterPauseIsNotLost(t *testing.T) {
	q, asked := NewQueue(1), false
	q.afterSlice = func(f *fit) {
		if !asked {
			asked = true
			_ = state.RequestPause(f.run.Path)
		}
	}
	q.OnChange = func(s state.Status) {
		if s.State == state.Paused { // it has saved, and is still in the queue
			_ = q.Add(state.Task{Path: s.Path})
		}
	}
	if s := fitAll(t, q, header+tiny("A"), nil)[0]; s.State != state.Converged {
		t.Errorf("%+v", s)
	}
}

func TestClosingWhileAreasAreAddedLeavesNoneOut(t *testing.T) {
	in, err := load(t, manyAreas(40), "", nil)
	testkit.Must(t, err)
	q, cut := NewQueue(1), make(chan []state.Task)
	closeOnce := sync.OnceFunc(func() { go func() { cut <- q.Close("") }() })
	_, err = q.Start(in, t.TempDir(), func(float64) { closeOnce() })
	if tasks := <-cut; err != nil || len(tasks) != 40 {
		t.Errorf("%d of 40 fits were handed back, and starting gave %v", len(tasks), err)
	}
}

func TestAFolderShowsAllOfAFilesAreasOrNone(t *testing.T) {
	in, err := load(t, manyAreas(10), "", nil)
	testkit.Must(t, err)
	q, folder, seen := NewQueue(1), t.TempDir(), map[int]bool{}
	defer q.Close("")
	_, err = q.Start(in, folder, func(float64) { // what a kill at this moment would leave
		manifests, err := filepath.Glob(filepath.Join(folder, "*", string(store.ManifestFile)))
		testkit.Must(t, err)
		seen[len(manifests)] = true
	})
	if err != nil || len(seen) != 2 || !seen[0] || !seen[10] {
		t.Errorf("the folder held %v fits, and starting gave %v", seen, err)
	}
}

func TestAreaWithNothingToFitStopsNoOther(t *testing.T) {
	in, err := load(t, header+tiny("A")+tiny("B"), quick+"[areas.A.priors]\nR0 = 1.01\nu = 0.3\ngamma_post = 0.005\n",
		[]string{"A", "B"})
	testkit.Must(t, err)
	q := NewQueue(1)
	paths, err := q.Start(in, t.TempDir(), nil)
	testkit.Must(t, err)
	q.Wait()
	q.Close("")
	if got := q.Outcomes(paths); got[0].State != state.Skipped ||
		!strings.Contains(got[0].Reason, "fix every parameter") || got[1].State != state.Converged {
		t.Errorf("they ended as %+v", got)
	}
}

func TestPanicFailsOneFitAlone(t *testing.T) {
	q := NewQueue(2)
	q.afterSlice = func(f *fit) {
		if f.run.Area == "B" {
			panic("broken on purpose")
		}
	}
	all := fitAll(t, q, header+tiny("A")+tiny("B")+tiny("C"), []string{"A", "B", "C"})
	if b := state.StatusOf(all[1].Path); all[0].State != state.Converged || all[2].State != state.Converged ||
		b.State != state.Failed || !strings.Contains(b.Reason, "broken on purpose") {
		t.Errorf("%+v", all)
	}
	if again := resume(t, state.Task{Path: all[1].Path}, 1); again.State != state.Converged {
		t.Errorf("resumed, it is %+v", again)
	}
}

func TestLimitsReopenAFit(t *testing.T) {
	s := fitAll(t, NewQueue(1), header+tiny("A"), nil, settings.Flag{Key: "max_iterations", Value: "300"})[0]
	if _, _, err := state.OpenResult(s.Path); s.State != state.NotConverged || !errors.Is(err, state.ErrNoDraws) {
		t.Fatalf("%+v, %v", s, err)
	}
	if s = resume(t, state.Task{Path: s.Path, Limits: state.Limits{MaxIterations: 99_000}},
		1); s.State != state.Converged {
		t.Fatalf("with more iterations: %+v", s)
	}
	s = resume(t, state.Task{Path: s.Path, Limits: state.Limits{ESS: 1200}}, 2)
	run, result, err := state.OpenResult(s.Path)
	testkit.Must(t, err)
	least := math.Inf(1)
	for i := range run.Posterior.Prior().Parameters {
		least = min(least, diag.Summarise(run.Posterior.Prior().Column(result.Draws, i)).ESSBulk)
	}
	if !result.Converged || len(result.Draws[0]) != 1200 || least < 1200 || least != float64(s.ESS) {
		t.Errorf("%d draws with an ESS of %g are reported as %+v", len(result.Draws[0]), least, s)
	}
}

func TestCalibrateThenRefitWarm(t *testing.T) {
	old := fitAll(t, NewQueue(1), header+tiny("A"), nil, settings.Flag{Key: "filter", Value: "bootstrap"})[0]
	run, err := state.Open(old.Path)
	testkit.Must(t, err)
	plan, err := analysis.PlanCalibration(run, 60)
	testkit.Must(t, err)
	var results []*analysis.Calibration
	for _, threads := range []int{1, 3} {
		c, err := analysis.Calibrate(t.Context(), budget.New(threads), plan, []int{400, 2, 100},
			func(*analysis.Calibration) {})
		testkit.Must(t, err)
		results = append(results, c)
	}
	boxes := results[0].Boxes
	if !reflect.DeepEqual(boxes, results[1].Boxes) ||
		!reflect.DeepEqual(analysis.ReadCalibration(old.Path).Boxes, boxes) || results[0].Recommended() != 100 {
		t.Errorf("%+v and %+v", results[0], results[1])
	}
	testkit.Near(t, "noise with a quarter of the particles", boxes[1].Noise/boxes[2].Noise, 2, 0.5)
	path, err := Refit(run, run.Settings.FitFilter(), 24)
	testkit.Must(t, err)
	status := resume(t, state.Task{Path: path}, 1)
	snapshot, err := ReadSnapshot(path)
	if err != nil || status.State != state.Converged || *status.Particles != 24 ||
		snapshot.PhaseStart[mcmc.Adaptive] != 0 || status.Label() != "A (2)" {
		t.Errorf("%+v, %v", status, err)
	}
}

func TestTraceIsBoundedAndKeepsASpike(t *testing.T) {
	var moves []mcmc.Move
	for i := 0; i <= 1_000_000; i += 1 + i%7 {
		moves = append(moves, mcmc.Move{Iteration: i, Theta: []float64{1}})
	}
	moves[len(moves)/3].Theta = []float64{99}
	tr, whole := &tracer{chains: 1, series: 2}, &tracer{chains: 1, series: 2}
	var phases [mcmc.Phases]Trace
	for iteration := 1000; iteration <= 1_000_000; iteration += 1000 {
		until, _ := slices.BinarySearchFunc(moves, iteration+1, func(m mcmc.Move, i int) int { return m.Iteration - i })
		phases, _ = tr.traces(&mcmc.State{Iteration: iteration}, func(int) []mcmc.Move { return moves[:until] })
	}
	atOnce, _ := whole.traces(&mcmc.State{Iteration: 1_000_000}, func(int) []mcmc.Move { return moves })
	trace := phases[mcmc.Transient]
	if _, hi := trace.At((moves[len(moves)/3].Iteration-1)/trace.Width, 0, 1); hi != 99 || trace.Buckets() > 256 ||
		!reflect.DeepEqual(phases, atOnce) {
		t.Errorf("%d buckets, of which the spike's reaches %g", trace.Buckets(), hi)
	}
}

func TestAdvice(t *testing.T) {
	in, err := load(t, header+tiny("A"), quick, nil)
	testkit.Must(t, err)
	prior := &mcmc.Prior{Parameters: []mcmc.Parameter{{Name: "R0", Prior: in.Areas[0].Settings.Priors["R0"]}}}
	for want, spoil := range map[string]func(*Snapshot, *mcmc.State){
		"":                                    func(*Snapshot, *mcmc.State) {},
		"chain 2 has rejected its last 500":   func(_ *Snapshot, st *mcmc.State) { st.Chains[1].Rejections = 530 },
		"2.4, so the chains stick; try 300":   func(s *Snapshot, _ *mcmc.State) { s.Pilots = []smc.Box{{Particles: 50, Noise: 2.4}} },
		"dies on the passive cases of 2007":   func(s *Snapshot, _ *mcmc.State) { s.Deaths = map[string]int{"passive cases of 2007": 600} },
		"hardly any transmission":             func(s *Snapshot, _ *mcmc.State) { s.Parameters[0].Median = 1.0001 },
		"the chains disagree on R0":           func(s *Snapshot, _ *mcmc.State) { s.Parameters[0].Rhat = 1.6 },
		"R0 presses on the edge of its prior": func(s *Snapshot, _ *mcmc.State) { s.Parameters[0].Median = 2 },
	} {
		st := &mcmc.State{Phase: mcmc.Sampling, Iteration: 9000, Particles: 50, Chains: make([]mcmc.Chain, 2)}
		s := &Snapshot{Phase: mcmc.Sampling, Watched: 1000, Config: mcmc.Config{Chains: 2, Particles: 50},
			Parameters: []ParameterView{{Name: "R0", Summary: diag.Summary{Median: 1.05, Rhat: 1, ESSBulk: 400}}}}
		spoil(s, st)
		if got := advise(s, st, prior); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// The directories under testdata/format-1 were written by the first release, and stay for ever.
func TestFormat1OpensAndResumes(t *testing.T) {
	folder := t.TempDir()
	testkit.Must(t, os.CopyFS(folder, os.DirFS("testdata/format-1")))
	for name, want := range map[string]state.State{"finished": state.Converged, "paused": state.Paused,
		"paused-paper": state.Paused} {
		path := filepath.Join(folder, name)
		snapshot, err := ReadSnapshot(path)
		if status := state.StatusOf(path); err != nil || status.State != want ||
			snapshot.Traces[mcmc.Transient].Buckets() == 0 || len(snapshot.Reviews) == 0 {
			t.Fatalf("%s: %+v, %v", name, status, err)
		}
		testkit.Must(t, os.Remove(filepath.Join(path, string(store.ViewFile))))
		if rebuilt, err := ReadSnapshot(path); err != nil || !reflect.DeepEqual(rebuilt.Traces, snapshot.Traces) {
			t.Errorf("%s: the view cannot be made again from the chains: %v", name, err)
		}
		if want == state.Converged {
			run, result, err := state.OpenResult(path)
			testkit.Must(t, err)
			testkit.Near(t, "the stored median of R0",
				diag.Summarise(run.Posterior.Prior().Column(result.Draws, 0)).Median, storedMedian, 1e-12)
			if analysis.ReadCalibration(path) == nil {
				t.Error("the calibration is lost")
			}
		}
		if status := resume(t, state.Task{Path: path, Limits: state.Limits{ESS: 1500}},
			2); status.State != state.Converged || status.Iterations <= snapshot.Status.Iterations {
			t.Errorf("%s resumed to %+v", name, status)
		}
		request := analysis.ProjectionRequest{Fits: []string{path}, Until: 2010, Paths: testkit.Size(200, 2000)}
		if _, err := analysis.Project(t.Context(), budget.New(1), request); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

const storedMedian = 1.0105998237474554

func BenchmarkRefresh(b *testing.B) {
	for _, areas := range []int{1200, 12_000} {
		b.Run(fmt.Sprint(areas), func(b *testing.B) {
			in, err := load(b, manyAreas(areas), "", nil)
			testkit.Must(b, err)
			path := b.TempDir()
			_, err = in.Create(path, in.Areas, func() {})
			testkit.Must(b, err)
			folder := state.NewFolder(path)
			for range 45 {
				folder.Refresh()
			}
			for b.Loop() {
				folder.Refresh()
			}
		})
	}
}

const header = "area,year,population,screened,active,passive\n"

func tiny(name string) string { return name + ",1998,3000,500,3,2\n" + name + ",1999,3000,400,1,1\n" }

func load(t testing.TB, data, toml string, areas []string, flags ...settings.Flag) (*input.Input, error) {
	t.Helper()
	dir := t.TempDir()
	r := input.Request{
		Data: filepath.Join(dir, "d.csv"), Settings: filepath.Join(dir, "s.toml"), Areas: areas, Flags: flags,
	}
	testkit.Must(t, errors.Join(os.WriteFile(r.Data, []byte(data), 0o600),
		os.WriteFile(r.Settings, []byte(toml), 0o600)))
	return input.Load(r)
}

func manyAreas(n int) string {
	var b strings.Builder
	b.WriteString(header)
	for area := range n {
		for year := 2000; year <= 2020; year++ {
			fmt.Fprintf(&b, "Aire %d,%d,9000,%d,%d,%d\n", area, year, 1000+area%500, year%3, year%2)
		}
	}
	return b.String()
}
