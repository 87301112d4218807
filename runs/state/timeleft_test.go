package state

import (
	"math"
	"slices"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

func fitIn(state State, e Effort) Status {
	s := Status{State: state, Effort: e, SecondsLeft: text.Missing()}
	if state == Running && e.Left > 0 {
		s.SecondsLeft = text.Number(e.Left / e.Speed)
	}
	return s
}

func TestTimeLeftOfAFolder(t *testing.T) {
	running := fitIn(Running, Effort{Size: 10, Spent: 5, Left: 15, Speed: 1}) // 2 seconds for each unit of size
	bounded := fitIn(Running, Effort{Size: 10, Spent: 5, Speed: 1})
	bounded.SecondsAtLeast = 40
	queued, done := fitIn(Queued, Effort{Size: 50, Threads: 1}), fitIn(Converged, Effort{Size: 10, Spent: 20})
	pending := fitIn(Queued, Effort{Size: 50})
	pending.Reason = "pending as Slurm task 1_1"
	for name, c := range map[string]struct {
		fits []Status
		want string
	}{
		"queued fits count by size": {[]Status{running, queued}, "about 2:00 left"},
		"two run at once":           {[]Status{running, running, queued, queued}, "about 2:00 left"},
		"paused ones do not count":  {[]Status{running, fitIn(Paused, Effort{Size: 50})}, "about 0:15 left"},
		"one was partly done":       {[]Status{running, fitIn(Queued, Effort{Size: 50, Left: 3})}, "about 0:18 left"},
		"one has no size":           {[]Status{running, fitIn(Queued, Effort{})}, "about 0:35 left"},
		"between two fits":          {[]Status{done, queued}, "about 1:40 left"},
		"only a bound":              {[]Status{bounded, queued}, "at least 0:40 left"},
		"one is beyond the usual":   {[]Status{done, bounded}, "at least 0:40 left"},
		"nothing to go by":          {[]Status{fitIn(Running, Effort{Size: 10}), queued}, ""},
		"Slurm has started none":    {[]Status{done, pending}, ""},
		"all done":                  {[]Status{done}, ""},
	} {
		if got := Survey(c.fits).TimeLeft(); got != c.want {
			t.Errorf("%s: %q, want %q", name, got, c.want)
		}
	}
}

func TestProgressWeighsFitsBySize(t *testing.T) {
	o := Survey([]Status{
		fitIn(Converged, Effort{Size: 10}), fitIn(Running, Effort{Size: 30, Done: 0.5}),
		fitIn(Queued, Effort{Size: 60}), fitIn(Skipped, Effort{}),
	})
	testkit.Near(t, "progress", o.Progress, 0.25, 1e-12)
}

func TestShortTimeLeftFitsItsCell(t *testing.T) {
	for seconds := 1.0; seconds < 1e12; seconds *= 1.1 {
		about := Status{State: Running, SecondsLeft: text.Number(seconds)}
		bound := Status{State: Running, SecondsLeft: text.Missing(), SecondsAtLeast: seconds}
		for _, cell := range []string{about.ShortTimeLeft(), bound.ShortTimeLeft()} {
			if cell == "" || len(cell) > 7 {
				t.Fatalf("%g seconds are shown as %q", seconds, cell)
			}
		}
		if shown := rounded(seconds, math.Round); seconds > 4 && math.Abs(shown/seconds-1) > 0.13 {
			t.Fatalf("%g seconds are rounded to %g", seconds, shown)
		}
	}
}

func BenchmarkSurvey(b *testing.B) {
	statuses := slices.Repeat([]Status{
		fitIn(Converged, Effort{Size: 10, Spent: 20}), fitIn(Running, Effort{Size: 10, Left: 15, Speed: 1}),
		fitIn(Queued, Effort{Size: 50}),
	}, 4000)
	for b.Loop() {
		Survey(statuses)
	}
}
