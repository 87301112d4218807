package report

import (
	"time"

	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// FitLog is the log of one fit.
type FitLog struct {
	Path string           `json:"path"`
	Area string           `json:"area"`
	Log  []state.LogEntry `json:"log"`
}

// LogTable lists a fit's log, with the local time and the time spent fitting. Troubles begin with "!".
func LogTable(entries []state.LogEntry) *Table {
	t := NewTable("when", "time", "iteration", "event")
	for _, e := range entries {
		event := e.Text
		if e.Trouble {
			event = "! " + event
		}
		t.Add(moment(e.Time), Shown(e.Seconds, text.Clock(e.Seconds)), Whole(e.Iteration), Words(event))
	}
	return t
}

// LogsTable lists several fits' logs for a program to read.
func LogsTable(logs []FitLog) *Table {
	t := NewTable("path", "area", "time", "seconds", "iteration", "kind", "trouble", "text")
	for _, fit := range logs {
		for _, e := range fit.Log {
			trouble := 0
			if e.Trouble {
				trouble = 1
			}
			t.Add(Words(fit.Path), Words(fit.Area), moment(e.Time), decimal(e.Seconds, 2), Whole(e.Iteration),
				Words(string(e.Kind)), Whole(trouble), Words(e.Text))
		}
	}
	return t
}

func moment(t time.Time) Cell {
	return Cell{Shown: t.Local().Format(time.DateTime), Exact: t.UTC().Format(time.RFC3339), IsText: true}
}
