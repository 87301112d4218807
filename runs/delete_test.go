package runs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// storedFits copies the fits of a format into a new folder.
func storedFits(t *testing.T, format string) string {
	t.Helper()
	folder := t.TempDir()
	testkit.Must(t, os.CopyFS(folder, os.DirFS(filepath.Join("testdata", format))))
	return folder
}

func namesIn(t *testing.T, path string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(path)
	testkit.Must(t, err)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func refusesToDelete(t *testing.T, path, why string) {
	t.Helper()
	before := namesIn(t, path)
	if err := state.Delete(path); err == nil || !strings.Contains(err.Error(), why) {
		t.Errorf("deleting gave %v, want %q", err, why)
	}
	if after := namesIn(t, path); !slices.Equal(before, after) {
		t.Errorf("refusing changed %v into %v", before, after)
	}
}

func TestDeleteLeavesNothingOfAFitAndAllOfTheOthers(t *testing.T) {
	for _, format := range []string{"format-1", "format-2"} {
		path := storedFits(t, format)
		folder := state.NewFolder(path)
		for fits := folder.Refresh(); len(fits) > 0; fits = fits[1:] {
			testkit.Must(t, state.Delete(fits[0].Path+"/"))
			if left := folder.Refresh(); !slices.Equal(state.Paths(left), state.Paths(fits[1:])) {
				t.Fatalf("the folder lists %v", state.Paths(left))
			}
		}
		if left := namesIn(t, path); len(left) > 0 {
			t.Errorf("%v is left", left)
		}
	}
}

func TestDeleteTouchesNothingOfTheUsers(t *testing.T) {
	folder := storedFits(t, "format-2")
	fit, link := filepath.Join(folder, "finished"), filepath.Join(folder, "link")
	refusesToDelete(t, folder, "not a fit's directory")
	testkit.Must(t, os.Symlink(fit, link))
	refusesToDelete(t, link, "symbolic link")
	refusesToDelete(t, link+"/", "symbolic link")

	other := t.TempDir()
	testkit.Must(t, os.WriteFile(filepath.Join(other, "run.json"), []byte(`{"name": "not a fit"}`), 0o600))
	refusesToDelete(t, other, "names no format")
	testkit.Must(t, os.WriteFile(filepath.Join(other, "run.json"), []byte(`{"format": 1}`), 0o600))
	refusesToDelete(t, other, "not a fit's directory")

	notes := filepath.Join(fit, "notes.txt")
	testkit.Must(t, os.WriteFile(notes, []byte("mine"), 0o600))
	refusesToDelete(t, fit, "notes.txt")

	// A link under one of the fit's own names goes, and what it points to stays.
	view := filepath.Join(fit, string(store.ViewFile))
	testkit.Must(t, errors.Join(os.Rename(notes, filepath.Join(other, "notes.txt")), os.Remove(view),
		os.Symlink(filepath.Join(other, "notes.txt"), view), state.Delete(fit)))
	if stored(t, other, "notes.txt") != "mine" {
		t.Error("a linked file has changed")
	}
}

func TestDeleteRefusesFitsThatRunOrWait(t *testing.T) {
	in, err := load(t, header+tiny("C")+tiny("A")+tiny("B"), quick, []string{"A", "B", "C"})
	testkit.Must(t, err)
	q, folder := NewQueue(1), t.TempDir()
	reached, release := make(chan struct{}), make(chan struct{})
	hold := sync.OnceFunc(func() { close(reached); <-release })
	q.afterSlice = func(f *fit) {
		hold()
		_ = state.RequestPause(f.run.Path)
	}
	_, err = q.Start(in, folder, nil)
	testkit.Must(t, err)
	<-reached
	a, b, c := filepath.Join(folder, "A"), filepath.Join(folder, "B"), filepath.Join(folder, "C")
	if q.Live(a) == nil || q.Next() != b {
		t.Errorf("the fits do not start in the order of the list: %s is next", q.Next())
	}
	refusesToDelete(t, a, "is running")
	refusesToDelete(t, b, "is queued")
	testkit.Must(t, state.RequestPause(b))
	if q.Next() != c {
		t.Errorf("with B paused, %s is next", q.Next())
	}
	testkit.Must(t, state.Delete(b))
	close(release)
	q.Wait()
	q.Close("")
	if s := q.Outcomes([]string{b})[0]; s.State == state.Failed || q.Next() != "" {
		t.Errorf("the deleted fit's turn gave %+v", s)
	}
	if left := namesIn(t, folder); !slices.Equal(left, []string{"A", "C"}) {
		t.Errorf("the folder holds %v", left)
	}
}

func TestDeleteRefusesAFitThatSlurmHas(t *testing.T) {
	programs, fit := t.TempDir(), filepath.Join(storedFits(t, "format-1"), "paused")
	squeue := []byte("#!/bin/sh\necho 4711_0 PENDING Priority\n")
	testkit.Must(t, os.WriteFile(filepath.Join(programs, "squeue"), squeue, 0o700))
	t.Setenv("PATH", programs)
	testkit.Must(t, os.RemoveAll(filepath.Join(fit, string(store.PauseFile))))
	mark := []byte(`{"slurm_job": "4711_0"}`)
	testkit.Must(t, os.WriteFile(filepath.Join(fit, string(store.QueuedFile)), mark, 0o600))
	refusesToDelete(t, fit, "pending as Slurm task 4711_0")
}

// Whichever wins, the fit is either whole or gone.
func TestDeleteRacesWithResume(t *testing.T) {
	for range 10 {
		folder := t.TempDir()
		path := filepath.Join(folder, "fit")
		testkit.Must(t, os.CopyFS(path, os.DirFS("testdata/format-1/paused")))
		q := NewQueue(1)
		q.afterSlice = func(*fit) { _ = state.RequestPause(path) }
		var adding sync.WaitGroup
		adding.Go(func() { _ = q.Add(state.Task{Path: path}) })
		deleted := state.Delete(path)
		adding.Wait()
		q.Wait()
		q.Close("")
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			if left := namesIn(t, folder); deleted != nil || len(left) > 0 {
				t.Fatalf("deleting gave %v, and left %v", deleted, left)
			}
		} else if _, err := ReadSnapshot(path); deleted == nil || err != nil {
			t.Fatalf("deleting gave %v, and reading %v", deleted, err)
		}
	}
}

func TestAWarmFitOutlivesItsSource(t *testing.T) {
	source := filepath.Join(storedFits(t, "format-2"), "finished")
	run, err := state.Open(source)
	testkit.Must(t, err)
	path, err := Refit(run, run.Settings.FitFilter(), 8)
	testkit.Must(t, err)
	testkit.Must(t, state.Delete(source))
	if s := resume(t, state.Task{Path: path}, 2); s.State != state.Converged {
		t.Errorf("%+v", s)
	}
	if log := readLog(t, path); !strings.Contains(log[1].Text, "of an earlier fit") {
		t.Errorf("its log is %+v", log)
	}
	testkit.Must(t, state.Delete(path))
}
