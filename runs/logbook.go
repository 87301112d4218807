package runs

import (
	"errors"
	"io/fs"
	"math"
	"slices"
	"time"

	"ghatfit/core/mcmc"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

// A log that is full keeps its start, which tells of the warm-up, and its latest entries.
const mostLogEntries, firstLogEntriesKept = 120, 40

// logbook keeps a fit's log while a job has the fit.
type logbook struct {
	dir     *store.Dir
	lease   *store.Lease
	entries []state.LogEntry

	unwritten, unsynced bool
}

// openLogbook carries on a fit's log. No draw rests on it, so one that cannot be read is begun anew.
func openLogbook(dir *store.Dir, lease *store.Lease) *logbook {
	l := &logbook{dir: dir, lease: lease}
	entries, err := store.ReadJSON[[]state.LogEntry](dir, store.LogFile)
	if err == nil {
		l.entries = entries
	} else if !errors.Is(err, fs.ErrNotExist) {
		l.add(0, 0, trouble(state.LogGap, "the log until now could not be read, and is lost"))
	}
	return l
}

func (l *logbook) add(seconds float64, iteration int, e state.LogEntry) {
	e.Time = time.Now().UTC().Truncate(time.Second)
	e.Seconds, e.Iteration = math.Round(100*seconds)/100, iteration
	l.entries = append(l.entries, e)
	if extra := len(l.entries) - mostLogEntries; extra > 0 {
		gap := &l.entries[firstLogEntriesKept]
		gap.Kind, gap.Text, gap.Trouble = state.LogGap, "the log is full, so entries are left out here", false
		l.entries = slices.Delete(l.entries, firstLogEntriesKept+1, firstLogEntriesKept+1+extra)
	}
	l.unwritten, l.unsynced = true, true
}

// begin notes that a job has taken the fit up. Before is the status that was stored with it.
//
// The sampler will repeat exactly whatever it did after its last checkpoint, so the entries of that go.
func (l *logbook) begin(f *fit, before state.Status) {
	st := f.sampler.State()
	add := func(e state.LogEntry) { l.add(f.seconds, st.Iteration, e) }
	var last state.LogKind
	if len(l.entries) > 0 {
		last = l.entries[len(l.entries)-1].Kind
	}
	l.entries = slices.DeleteFunc(l.entries, func(e state.LogEntry) bool {
		return e.Kind.BySampler() && (f.saved == nil || e.Iteration > st.Iteration)
	})
	if last == "" && f.saved != nil {
		add(note(state.LogGap, "no log was kept until now"))
	}
	if st.Outcome != mcmc.Unfinished && !limitsRaised(f) {
		return // it has ended, and only its last files are to be written
	}
	closed := last == state.LogPaused || last == state.LogFailed || last == state.LogEnded
	if before.State == state.Running && !closed {
		add(wordInterruption(before.Iterations, st.Iteration))
	}
	add(wordBeginning(f))
}

func limitsRaised(f *fit) bool {
	return f.saved != nil &&
		(f.config.TargetESS > f.saved.TargetESS || f.config.MaxIterations > f.saved.MaxIterations)
}

// end notes where a job has left the fit.
func (l *logbook) end(s state.Status) {
	e := wordEnding(s)
	if n := len(l.entries); n > 0 && l.entries[n-1].Kind == state.LogEnded && l.entries[n-1].Text == e.Text {
		return // its last owner was killed between the log and the status
	}
	l.add(s.Seconds, s.Iterations, e)
}

// store writes the log, unless it is already stored as durably as that.
func (l *logbook) store(durability store.Durability) error {
	if l.unwritten {
		if err := l.lease.Check(); err != nil {
			return err
		}
		if err := store.WriteJSON(l.dir, store.LogFile, l.entries); err != nil {
			return err
		}
		l.unwritten = false
	}
	if l.unsynced && durability == store.Durable {
		l.dir.Sync(store.LogFile)
		l.unsynced = false
	}
	return nil
}

// listener passes on what a job's sampler does: its events to the log, and its activities to the monitor.
type listener struct {
	job *job
	fit *fit
	out *publisher
}

func (l listener) Happened(e mcmc.Event) {
	f := l.fit
	f.log.add(f.secondsNow(), e.Iteration, wordEvent(e, f.run.Posterior.Prior()))
}

func (l listener) Began(activity mcmc.Activity) {
	f := l.fit
	if f.slice.tuningBegan.IsZero() {
		f.slice.tuningBegan = time.Now()
	}
	busy, sofar := *f.published, *f.forecast // a copy, since the slice will be counted whole when it ends
	sofar.update(f.stintSoFar(), f.sampler.State())
	busy.Status = sofar.describe(busy.Status, l.job.queue.companyOf(l.job))
	busy.Status.Activity = string(activity)
	busy.Status.Seconds = math.Round(100*f.secondsNow()) / 100
	l.job.live.Store(&busy)
	// A disk that fails will fail again after the slice, where that can stop the fit.
	_ = errors.Join(l.out.tick(&busy), l.out.keepLog(f.log))
}

// secondsNow is the time spent fitting, within a slice.
func (f *fit) secondsNow() float64 { return f.seconds + time.Since(f.slice.began).Seconds() }
