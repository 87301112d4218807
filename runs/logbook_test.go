package runs

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/mcmc"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

func readLog(t *testing.T, path string) []state.LogEntry {
	t.Helper()
	log, err := state.ReadLog(path)
	testkit.Must(t, err)
	return log
}

// splitLog returns what the sampler did, and the kinds of the other entries.
func splitLog(t *testing.T, path string) (work []string, life string) {
	t.Helper()
	for _, e := range readLog(t, path) {
		if e.Kind.BySampler() {
			work = append(work, fmt.Sprint(e.Iteration, " ", e.Text))
		} else {
			life += " " + string(e.Kind)
		}
	}
	return work, strings.TrimSpace(life)
}

func TestLogSurvivesAKillAndAPause(t *testing.T) {
	t.Setenv(store.CheckpointVariable, "0s")
	// A kill leaves a checkpoint of the transient, beside a log that has gone on into the adaptive phase.
	killed, q := filepath.Join(t.TempDir(), "killed"), NewQueue(1)
	var activities []string
	q.afterSlice = func(f *fit) {
		activities = append(activities, q.Live(f.run.Path).Status.Activity)
		if _, err := os.Stat(killed); err != nil && f.sampler.State().Phase == mcmc.Adaptive {
			testkit.Must(t, f.log.store(store.Transient))
			testkit.Must(t, os.CopyFS(killed, os.DirFS(f.run.Path)))
		}
	}
	whole := fitAll(t, q, header+tiny("A"), nil)[0]
	want, life := splitLog(t, whole.Path)
	for _, words := range []string{"other peak", "adaptive phase", "guide learnt", "as set: noise", "sampling begins"} {
		if !strings.Contains(strings.Join(want, "\n"), words) || life != "started ended" {
			t.Fatalf("no %q in %q, with %s", words, want, life)
		}
	}
	if !slices.Contains(activities, string(mcmc.FittingProposal)) || activities[len(activities)-1] != "" {
		t.Errorf("the activities were %q", slices.Compact(activities))
	}

	if work, _ := splitLog(t, killed); !strings.Contains(strings.Join(work, ""), "guide learnt") {
		t.Fatalf("the kill left %q", work)
	}
	q = NewQueue(2)
	q.afterSlice = func(f *fit) {
		if f.sampler.State().Phase == mcmc.Adaptive {
			_ = state.RequestPause(killed)
		}
	}
	testkit.Must(t, q.Add(state.Task{Path: killed}))
	q.Wait()
	q.Close("")
	resume(t, state.Task{Path: killed}, 3)
	got, life := splitLog(t, killed)
	if !slices.Equal(got, want) || life != "started interrupted resumed paused resumed ended" {
		t.Errorf("got %q, with %s; want %q", got, life, want)
	}

	// A kill between the last checkpoint and the last status.
	testkit.Must(t, os.Remove(filepath.Join(whole.Path, string(store.StatusFile))))
	resume(t, state.Task{Path: whole.Path}, 1)
	resume(t, state.Task{Path: whole.Path, Limits: state.Limits{ESS: 60}}, 1)
	if _, life := splitLog(t, whole.Path); life != "started ended extended ended" {
		t.Errorf("the log tells of %s", life)
	}
}

func TestAFitWithNoLogOrADamagedOneGainsOne(t *testing.T) {
	path := filepath.Join(storedFits(t, "format-1"), "paused")
	if log := readLog(t, path); log != nil {
		t.Fatalf("it has %+v", log)
	}
	for _, lost := range []string{"no log was kept", "could not be read"} {
		q := NewQueue(1)
		q.afterSlice = func(*fit) { panic("broken\x1b on purpose") }
		testkit.Must(t, q.Add(state.Task{Path: path}))
		q.Wait()
		q.Close("")
		log := readLog(t, path)
		last := log[len(log)-1]
		if _, life := splitLog(t, path); life != "gap resumed failed" || !strings.Contains(log[0].Text, lost) ||
			!last.Trouble || !strings.HasSuffix(last.Text, "broken\uFFFD on purpose") {
			t.Errorf("%+v", log)
		}
		testkit.Must(t, os.WriteFile(filepath.Join(path, string(store.LogFile)), []byte("[{"), 0o600))
		if _, err := state.ReadLog(path); err == nil {
			t.Error("a damaged log was read")
		}
	}
}

func TestAFullLogKeepsItsStartAndItsEnd(t *testing.T) {
	var log logbook
	for i := range 1000 {
		log.add(0, i, note(state.LogChains, "something"))
	}
	kept := log.entries
	if len(kept) != mostLogEntries || kept[0].Iteration != 0 || kept[len(kept)-1].Iteration != 999 {
		t.Fatalf("%d entries, from %+v to %+v", len(kept), kept[0], kept[len(kept)-1])
	}
	for i := range kept[1:] {
		if skips := kept[i+1].Iteration > kept[i].Iteration+1; skips != (kept[i].Kind == state.LogGap) {
			t.Errorf("%+v is followed by %+v", kept[i], kept[i+1])
		}
	}
}

func TestEveryEventHasItsOwnWords(t *testing.T) {
	prior, seen := &mcmc.Prior{Parameters: []mcmc.Parameter{{Name: "R0"}}}, map[string]bool{}
	for kind := range mcmc.EventKinds {
		e := wordEvent(mcmc.Event{Kind: kind}, prior)
		if e.Text == "" || seen[e.Text] || !e.Kind.BySampler() {
			t.Errorf("kind %d gives %+v", kind, e)
		}
		seen[e.Text] = true
	}
	choice := mcmc.Event{
		Kind: mcmc.ParticlesChosen, Count: 64, Before: 16, Aim: 0.8, Pilot: smc.Box{Particles: 32, Noise: 1.234},
	}
	if got := wordEvent(choice, prior).Text; got != "64 particles, up from 16: with 32, noise 1.23; the aim is 0.8" {
		t.Error(got)
	}
}
