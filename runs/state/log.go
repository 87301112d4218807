package state

import (
	"errors"
	"io/fs"
	"time"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// LogEntry is one thing that happened to a fit. Its JSON is that of log.json and of ghatfit status --log.
type LogEntry struct {
	Time      time.Time `json:"time"`
	Seconds   float64   `json:"seconds"` // spent fitting by then
	Iteration int       `json:"iteration"`
	Kind      LogKind   `json:"kind"`
	Text      string    `json:"text"`
	Trouble   bool      `json:"trouble"`
}

// LogKind says what an entry is about.
type LogKind string

// What the sampler did.
const (
	LogPhase     LogKind = "phase"
	LogPeaks     LogKind = "peaks"
	LogGuide     LogKind = "guide"
	LogParticles LogKind = "particles"
	LogChains    LogKind = "chains"
)

// What was done with the fit.
const (
	LogStarted     LogKind = "started"
	LogPaused      LogKind = "paused"
	LogInterrupted LogKind = "interrupted"
	LogResumed     LogKind = "resumed"
	LogExtended    LogKind = "extended"
	LogFailed      LogKind = "failed"
	LogEnded       LogKind = "ended"
	LogGap         LogKind = "gap" // stands for entries that the log lacks
)

// BySampler reports whether the entry is of the sampler's work, which is lost unless a checkpoint follows it.
func (k LogKind) BySampler() bool {
	return k == LogPhase || k == LogPeaks || k == LogGuide || k == LogParticles || k == LogChains
}

// ReadLog returns a fit's log, oldest first. It reads one small file. A fit may have no log: see [Status.WhyNoLog].
func ReadLog(path string) ([]LogEntry, error) {
	dir, err := OpenDir(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	entries, err := store.ReadJSON[[]LogEntry](dir, store.LogFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	for i := range entries {
		entries[i].Text = text.Safe(entries[i].Text)
	}
	return entries, nil
}

// WhyNoLog says why a fit's log is empty.
func (s Status) WhyNoLog() string {
	switch {
	case s.State == Skipped:
		return "no log: the area was skipped"
	case s.Iterations == 0:
		return "no log yet: the fit has not started"
	}
	return "no log was kept of this fit; one begins if it is resumed or extended"
}
