package runs

import (
	"context"
	"testing"
	"time"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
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
		status, err := store.ReadJSON[state.Status](dir, store.StatusFile)
		testkit.Must(t, err)
		isNew := status.Iterations == snapshot.Status.Iterations
		if dir.Has(store.ViewFile) != wantView || (wantNewStatus && !isNew) {
			t.Fatalf("view stored: %v; status new: %v", dir.Has(store.ViewFile), isNew)
		}
	}
	after(0, false, true)
	after(clusterPace.status, false, true)
	for range 5 {
		state.Watch(state.Status{Path: dir.Path, State: state.Running})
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
