package runs

import (
	"context"
	"testing"
	"time"

	"ghatfit/core/testkit"
	"ghatfit/runs/store"
)

func TestAViewIsStoredOnlyWhileAMonitorAsks(t *testing.T) {
	dir, err := store.OpenDir(t.TempDir())
	testkit.Must(t, err)
	defer dir.Close()
	lease, err := new(store.Witness).Claim(context.Background(), dir, "")
	testkit.Must(t, err)
	defer lease.Release()
	p, snapshot := &publisher{lease: lease, dir: dir, pace: clusterPace}, &Snapshot{}
	after := func(passed time.Duration, wantView, wantNewStatus bool) {
		t.Helper()
		p.looked, p.asked, p.stored = p.looked.Add(-passed), p.asked.Add(-passed), p.stored.Add(-passed)
		snapshot.Status.Iterations++
		testkit.Must(t, p.tick(snapshot))
		status, err := store.ReadJSON[Status](dir, store.StatusFile)
		testkit.Must(t, err)
		isNew := status.Iterations == snapshot.Status.Iterations
		if dir.Has(store.ViewFile) != wantView || (wantNewStatus && !isNew) {
			t.Fatalf("view stored: %v; status new: %v", dir.Has(store.ViewFile), isNew)
		}
	}
	after(0, false, true)
	after(clusterPace.status, false, true)
	for range 5 {
		Watch(Status{Path: dir.Path, State: Running})
		after(requestStays, true, true)
		after(viewEvery, true, true)
	}
	after(requestLasts, false, true)

	testkit.Must(t, p.finish(snapshot))
	if dir.Has(store.ViewFile) {
		t.Error("an unwatched task left a view")
	}
	p.pace = localPace
	testkit.Must(t, p.finish(snapshot))
	if !dir.Has(store.ViewFile) {
		t.Error("a local fit left no view")
	}
}

func TestFleetingPrograms(t *testing.T) {
	const hash = "6f1ed002ab5595859014ebf0951522d96f1ed002ab5595859014ebf0951522d9"
	for program, want := range map[string]bool{
		"/scratch/go-build4021/b001/exe/ghatfit": true,
		"/cache/6f/" + hash + "-d/ghatfit":       true,
		"/tmp/ghatfit":                           true,
		"/home/ann/go/bin/ghatfit":               false,
		"/home/ann/go-builds/ghatfit":            false,
	} {
		if isFleeting(program, "/home/ann/fits/.slurm") != want {
			t.Errorf("%s is taken to be fleeting: %v", program, !want)
		}
	}
}
