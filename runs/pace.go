package runs

import (
	"fmt"
	"os"
	"time"

	"ghatfit/runs/slurm"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// writePace says how often a running fit writes to its directory. None of it affects the draws.
type writePace struct {
	checkpoint time.Duration
	status     time.Duration // while no monitor has the fit open
	log        time.Duration // likewise, and only when it has grown
	lastView   bool          // whether to leave a view at the end even so
}

var (
	localPace = writePace{checkpoint: 2 * time.Second, status: time.Second, lastView: true}
	// clusterPace spares a file system that a thousand tasks share. Slurm gives
	// notice before it ends a task, so only a crash falls back on a checkpoint.
	clusterPace = writePace{checkpoint: 30 * time.Second, status: 5 * time.Second, log: 30 * time.Second}
)

func currentPace() (writePace, error) {
	pace := localPace
	if slurm.InJob() {
		pace = clusterPace
	}
	value := os.Getenv(store.CheckpointVariable)
	if value == "" {
		return pace, nil
	}
	every, err := time.ParseDuration(value)
	if err != nil || every < 0 {
		return pace, text.Invalid(fmt.Sprintf("%s: %s is not a length of time; give it with a unit, as in 60s or 5m",
			store.CheckpointVariable, text.Quote(value)))
	}
	pace.checkpoint = every
	return pace, nil
}

// CheckEnvironment returns an error if a variable that fits obey cannot be read.
func CheckEnvironment() error {
	_, err := currentPace()
	return err
}

// The timing of views. A request is taken away to see whether it comes back, so no two clocks are compared.
const (
	viewEvery    = time.Second
	requestStays = 5 * time.Second
	requestLasts = 3 * requestStays
)

// publisher keeps a fit's status in its directory, and its view while a monitor asks for that.
// The view is up to a thousand times the larger, and can be made again from the chains.
type publisher struct {
	lease *store.Lease
	dir   *store.Dir
	pace  writePace

	looked, asked, stored, logged time.Time
}

func (p *publisher) watched() bool { return time.Since(p.asked) < requestLasts }

// tick stores what is due of a running fit's latest snapshot.
func (p *publisher) tick(s *Snapshot) error {
	if time.Since(p.looked) < viewEvery {
		return nil
	}
	p.looked = time.Now()
	if time.Since(p.asked) >= requestStays && p.dir.Has(store.WatchedFile) {
		p.asked = p.looked
		if err := p.dir.Remove(store.WatchedFile); err != nil {
			return err
		}
	}
	if !p.watched() && p.looked.Sub(p.stored) < p.pace.status {
		return nil
	}
	p.stored = p.looked
	return p.store(s, p.watched())
}

// keepLog stores the log if it has grown and is due.
func (p *publisher) keepLog(log *logbook) error {
	if !log.unwritten || (!p.watched() && time.Since(p.logged) < p.pace.log) {
		return nil
	}
	p.logged = time.Now()
	return log.store(store.Transient)
}

// finish stores the snapshot of a fit that has stopped.
func (p *publisher) finish(s *Snapshot) error {
	if err := p.dir.Remove(store.WatchedFile); err != nil {
		return err
	}
	return p.store(s, p.watched() || p.pace.lastView)
}

// store writes the status last. A view that is not renewed is removed, so that none is ever out of date.
func (p *publisher) store(s *Snapshot, withView bool) error {
	if err := p.lease.Check(); err != nil {
		return err
	}
	view := *s
	view.Status = portable(view.Status)
	var err error
	if withView {
		err = store.WriteSealed(p.dir, store.ViewFile, view, store.Transient)
	} else {
		err = p.dir.Remove(store.ViewFile)
	}
	if err != nil {
		return err
	}
	return store.WriteJSON(p.dir, store.StatusFile, view.Status)
}

// portable leaves out of a status what would be wrong once its directory is moved.
func portable(s state.Status) state.Status {
	s.Path = "."
	return s
}
