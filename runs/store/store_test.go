package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"ghatfit/core/mcmc"
	"ghatfit/core/testkit"
)

func newDir(t testing.TB) *Dir {
	t.Helper()
	path, err := Create(t.TempDir(), Manifest{Area: "A"}, map[Name][]byte{DataFile: []byte("data")})
	testkit.Must(t, err)
	d, err := OpenDir(path)
	testkit.Must(t, err)
	t.Cleanup(d.Close)
	return d
}

func someMoves(n int) (moves []mcmc.Move) {
	for i := range n {
		moves = append(moves, mcmc.Move{Iteration: 2 * i, Theta: []float64{float64(i), 0.5}, LogLikelihood: -3,
			Path: []byte{byte(i)}})
	}
	return moves
}

// saved returns a directory with one chain of ten moves, written in two checkpoints, and that chain's file.
func saved(t *testing.T) (*Dir, []byte) {
	d := newDir(t)
	lease, err := new(Witness).Claim(t.Context(), d, "")
	testkit.Must(t, err)
	defer lease.Release()
	journal := NewJournal(lease, nil, make([][]mcmc.Move, 1))
	for _, n := range []int{4, 10} {
		testkit.Must(t, journal.Save(Checkpoint{State: mcmc.State{Iteration: 2 * n}}, func(int) []mcmc.Move {
			return someMoves(n)
		}))
	}
	data, err := d.Read(chainFile(0))
	testkit.Must(t, err)
	return d, data
}

func TestTornTailIsDroppedAndOtherDamageReported(t *testing.T) {
	d, whole := saved(t)
	record := len(whole) / 10
	load := func(data []byte) error {
		testkit.Must(t, d.Write(chainFile(0), data, Transient))
		_, moves, err := d.Load(1, 2)
		if err == nil && !reflect.DeepEqual(moves[0], someMoves(10)) {
			t.Fatalf("%d bytes were read as %v", len(data), moves)
		}
		return err
	}
	for _, data := range [][]byte{whole, whole[:len(whole)-3], whole[:len(whole)-record],
		slices.Concat(whole, whole[:record+7])} {
		testkit.Must(t, load(data))
	}
	damaged := [][]byte{
		whole[:len(whole)-record-1], nil,
		slices.Concat(whole[:record], whole[2*record:3*record], whole[record:2*record], whole[3*record:]),
	}
	for at := range len(whole) - record {
		damaged = append(damaged, slices.Clone(whole))
		damaged[len(damaged)-1][at] ^= 0x10
	}
	for i, data := range damaged {
		if err := load(data); !errors.Is(err, errDamaged) || !strings.Contains(err.Error(), "chain-1.bin") {
			t.Fatalf("damage %d gave %v", i, err)
		}
	}
}

func TestChangedFilesAreReported(t *testing.T) {
	d, _ := saved(t)
	m, err := d.Manifest()
	testkit.Must(t, err)
	checkpoint, err := d.Read(CheckpointFile)
	testkit.Must(t, err)
	checkpoint[len(checkpoint)/2]++
	testkit.Must(t, errors.Join(d.Write(CheckpointFile, checkpoint, Transient),
		d.Write(DataFile, []byte("edited"), Transient)))
	_, _, loadErr := d.Load(1, 2)
	if _, err := d.ReadInput(m, DataFile); !errors.Is(err, errDamaged) || !errors.Is(loadErr, errDamaged) {
		t.Errorf("got %v and %v", err, loadErr)
	}
	testkit.Must(t, d.Write(ManifestFile, []byte(`{"format": 3, "version": "9.0", "area": ["changed"]}`), Transient))
	if _, err := d.Manifest(); err == nil || !strings.Contains(err.Error(), "format 3, from ghatfit 9.0") {
		t.Errorf("a newer format gave %v", err)
	}
}

func TestNewFitNeverOverwrites(t *testing.T) {
	folder, paths := t.TempDir(), make([]string, 12)
	var group sync.WaitGroup
	for i := range paths {
		group.Go(func() { paths[i], _ = Create(folder, Manifest{Area: []string{"../x", "x", "x!"}[i%3]}, nil) })
	}
	group.Wait()
	slices.Sort(paths)
	if len(slices.Compact(paths)) != 12 ||
		slices.ContainsFunc(paths, func(p string) bool { return filepath.Dir(p) != folder }) {
		t.Errorf("the fits are in %v", paths)
	}
}

// withoutLocks makes the file system one that has none, and hurries the beacons.
func withoutLocks(t *testing.T) {
	beat, silence, glance := beatEvery, silenceLimit, glanceLimit
	beatEvery, silenceLimit, glanceLimit = 10*time.Millisecond, time.Second, 500*time.Millisecond
	flock = func(int, int) error { return syscall.ENOLCK }
	flush = func(*os.File) error { return nil } // a busy disk can take longer than these limits
	t.Cleanup(func() {
		beatEvery, silenceLimit, glanceLimit, flock, flush = beat, silence, glance, syscall.Flock, (*os.File).Sync
	})
}

func TestOnlyOneClaimSucceeds(t *testing.T) {
	for _, locks := range []bool{true, false} {
		if !locks {
			withoutLocks(t)
		}
		d := newDir(t)
		var holders atomic.Int32
		var group sync.WaitGroup
		leases := make([]*Lease, 8)
		for i := range leases {
			group.Go(func() {
				var err error
				leases[i], err = new(Witness).Claim(t.Context(), d, "")
				if err == nil {
					holders.Add(1)
				} else if !errors.Is(err, ErrTaken) {
					t.Error(err)
				}
			})
		}
		group.Wait()
		if holders.Load() != 1 {
			t.Errorf("with locks %v, %d processes hold the fit", locks, holders.Load())
		}
		for _, lease := range slices.DeleteFunc(leases, func(l *Lease) bool { return l == nil }) {
			lease.Release()
		}
	}
}

func TestWrongClockDoesNotMakeALiveFitLookDead(t *testing.T) {
	withoutLocks(t)
	for _, skew := range []time.Duration{-time.Hour, time.Hour} {
		d, w := newDir(t), &Witness{}
		lease, err := new(Witness).Claim(t.Context(), d, "")
		testkit.Must(t, err)
		for start := time.Now(); time.Since(start) < 3*silenceLimit/2; time.Sleep(time.Millisecond) {
			testkit.Must(t, os.Chtimes(filepath.Join(d.Path, string(lease.name)), time.Time{}, time.Now().Add(skew)))
			if _, liveness := w.Owner(d); liveness <= Silent {
				t.Fatalf("with a clock off by %v, a live owner looks dead", skew)
			}
		}
		lease.Release()
	}
}

func TestTaskThatSlurmDoesNotListKeepsItsFit(t *testing.T) {
	withoutLocks(t)
	d := newDir(t)
	lease, err := new(Witness).Claim(t.Context(), d, "7_1")
	testkit.Must(t, err)
	defer lease.Release()
	misled := &Witness{JobEnded: func(string) bool { return true }}
	if _, err := misled.Claim(t.Context(), d, ""); !errors.Is(err, ErrTaken) || lease.Check() != nil {
		t.Errorf("a claim on a live task's fit gave %v, and left that task with %v", err, lease.Check())
	}
}

func TestSleeperIsReplacedAndThenWritesNothing(t *testing.T) {
	withoutLocks(t)
	beatEvery = time.Hour
	d := newDir(t)
	sleeper, err := new(Witness).Claim(t.Context(), d, "7_1")
	testkit.Must(t, err)
	beatEvery = 10 * time.Millisecond
	informed := &Witness{JobEnded: func(job string) bool { return job == "7_1" }}
	informed.Owner(d)
	time.Sleep(glanceLimit + beatEvery)
	if _, liveness := informed.Owner(d); liveness != Dead {
		t.Errorf("a silent owner whose job has ended is %v", liveness)
	}
	hasty, cancel := context.WithTimeout(t.Context(), silenceLimit/4)
	defer cancel()
	if _, err := new(Witness).Claim(hasty, d, ""); err == nil {
		t.Fatal("a fit was taken over without waiting")
	}
	heir, err := new(Witness).Claim(t.Context(), d, "")
	testkit.Must(t, err)
	defer heir.Release()
	err = NewJournal(sleeper, nil, make([][]mcmc.Move, 1)).Save(Checkpoint{}, func(int) []mcmc.Move {
		return someMoves(1)
	})
	sleeper.Release()
	if !errors.Is(err, ErrTaken) || d.Has(chainFile(0)) || heir.Check() != nil {
		t.Errorf("the sleeper's save gave %v, and the heir's check %v", err, heir.Check())
	}
}

func TestOwnerThatStallsWithinASaveDoesNotCutItsHeirsChain(t *testing.T) {
	d := newDir(t)
	own := func(c *Checkpoint, moves [][]mcmc.Move) *Journal {
		lease, err := new(Witness).Claim(t.Context(), d, "")
		testkit.Must(t, err)
		t.Cleanup(lease.Release)
		return NewJournal(lease, c, moves)
	}
	save := func(j *Journal, n int, meanwhile func()) error {
		return j.Save(Checkpoint{State: mcmc.State{Iteration: 2 * n}}, func(int) []mcmc.Move {
			meanwhile()
			return someMoves(n)
		})
	}
	sleeper := own(nil, make([][]mcmc.Move, 1))
	testkit.Must(t, save(sleeper, 3, func() {}))
	late := save(sleeper, 5, func() {
		testkit.Must(t, d.Remove(sleeper.lease.name))
		c, moves, err := d.Load(1, 2)
		testkit.Must(t, errors.Join(err, save(own(c, moves), 10, func() {})))
	})
	if _, moves, err := d.Load(1, 2); !errors.Is(late, ErrTaken) || err != nil ||
		!reflect.DeepEqual(moves[0], someMoves(10)) {
		t.Errorf("the late save gave %v, and left %v, %v", late, moves, err)
	}
}

// Whatever parses as a chain file must be exactly the records of its moves.
func FuzzChainFile(f *testing.F) {
	f.Add(appendMove(appendMove(nil, someMoves(2)[0]), someMoves(2)[1]), false)
	f.Add(make([]byte, 45), true)
	f.Fuzz(func(t *testing.T, data []byte, seal bool) {
		if seal {
			data = appendRecord(nil, data)
		}
		moves, err := parseMoves(data, 2)
		var again []byte
		for _, m := range moves {
			again = appendMove(again, m)
		}
		if err == nil && !slices.Equal(again, data) {
			t.Fatalf("%x was read as %v", data, moves)
		}
	})
}
