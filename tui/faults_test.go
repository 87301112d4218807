package tui

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/tui/chart"
)

// firstSight returns the Chains view as it opens in a window of 80x24 without colour.
func firstSight(s *runs.Snapshot) string {
	screen := chart.NewScreen(80, 24, chart.Look{})
	var v chainsView
	v.show(shownFit{snapshot: s}, calibration{Calibration: &analysis.Calibration{}, exact: true})
	v.draw(divide(screen.Pane()).body)
	return screen.String()
}

func TestPlantedFitsKeepTheirFrames(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the last bit of a simulation differs between processors")
	}
	for _, f := range faults {
		file := filepath.Join("testdata", "planted-"+string(f)+".txt")
		frames := firstSight(plantedFit(f, 2, 1)) + "\n" + firstSight(plantedFit(f, 4, 1)) + "\n"
		if *update {
			testkit.Must(t, os.WriteFile(file, []byte(frames), 0o600))
		}
		want, err := os.ReadFile(file)
		testkit.Must(t, err)
		if frames != string(want) {
			t.Errorf("the frame differs from %s; look at it, and if it is right run with -update:\n%s", file, frames)
		}
	}
}

// stroke is the longest unbroken run of dots in one column of dots.
type stroke struct{ middle, length float64 }

// strokesOf reads the trace of a frame as an eye would: only its dots, and no words or numbers.
// The blank columns part the lanes.
func strokesOf(frame string) (lanes [][]stroke) {
	var cells [][]rune
	for line := range strings.SplitSeq(frame, "\n") {
		if strings.HasPrefix(line, "│") {
			cells = append(cells, []rune(line))
		}
	}
	cells = cells[1 : len(cells)-1] // between the chains' names and the iterations
	bits := [2][4]rune{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}
	var lane []stroke
	for x := range 2 * 45 {
		var longest stroke
		run := 0.0
		for y := range 4 * len(cells) {
			r := cells[y/4][x/2]
			if (r>>8 == 0x28 && r&bits[x%2][y%4] != 0) || (r == '━' && y%4 == 2) {
				run++
			} else {
				run = 0
			}
			if run > longest.length {
				longest = stroke{middle: run/2 - float64(y), length: run}
			}
		}
		if longest.length > 0 {
			lane = append(lane, longest)
		} else if lane != nil {
			lanes, lane = append(lanes, lane), nil
		}
	}
	return lanes
}

func meanStroke(strokes []stroke) (mean stroke) {
	for _, s := range strokes {
		mean.middle += s.middle / float64(len(strokes))
		mean.length += s.length / float64(len(strokes))
	}
	return mean
}

// faultsSeen names what the lanes show: a pinch, a step between them or a slope in all, the last two
// of at least half a band's height.
func faultsSeen(lanes [][]stroke) (seen []fault) {
	height := meanStroke(slices.Concat(lanes...)).length
	var levels, rises []float64
	for _, lane := range lanes {
		band := slices.DeleteFunc(slices.Clone(lane), func(s stroke) bool { return s.length == 1 })
		third := len(band) / 3
		levels = append(levels, meanStroke(band).middle)
		rises = append(rises, meanStroke(band[len(band)-third:]).middle-meanStroke(band[:third]).middle)
		if len(lane)-len(band) >= 2 {
			seen = append(seen, stuck)
		}
	}
	if slices.Max(levels)-slices.Min(levels) > height/2 {
		seen = append(seen, apart)
	}
	if slices.Min(rises) > height/2 {
		seen = append(seen, drift)
	}
	if seen == nil {
		return []fault{healthy}
	}
	return seen
}

func TestPlantedFaultsCanBeToldFromTheDotsAlone(t *testing.T) {
	for seed := range uint64(testkit.Size(3, 100)) {
		for _, chains := range []int{2, 4} {
			for _, f := range faults {
				frame := firstSight(plantedFit(f, chains, seed))
				lanes := strokesOf(frame)
				if len(lanes) != chains || !slices.Equal(faultsSeen(lanes), []fault{f}) {
					t.Fatalf("seed %d: %s looks like %d lanes, %v:\n%s", seed, f, len(lanes), faultsSeen(lanes), frame)
				}
				if strings.Contains(frame, "stuck") != (f == stuck) {
					t.Fatalf("seed %d: the word stuck is wrong for %s:\n%s", seed, f, frame)
				}
			}
		}
	}
}

func TestGlanceKeepsItsBoxAndHasDotsAtAnySize(t *testing.T) {
	hasDots := func(r rune) bool { return r>>8 == 0x28 }
	for _, chains := range []int{1, 2, 4, 12} {
		s := plantedFit(stuck, chains, 1)
		for i, size := range sizes(testkit.Size(20, 300)) {
			s.Status.State = []state.State{state.Running, state.Paused}[i%2]
			for pane := range 2 {
				for _, size := range [][2]int{size, {30 + i, 5 + i%7}} {
					screen := chart.NewScreen(size[0], size[1], chart.Look{})
					drawGlance(screen.Pane(), s, pane)
					frame := screen.String()
					roomy := size[0] >= 30 && size[1] >= 5
					if len(brokenBoxes(frame)) > 0 || (roomy && !strings.ContainsFunc(frame, hasDots)) {
						t.Fatalf("pane %d of %d chains at %v:\n%s", pane, chains, size, frame)
					}
				}
			}
		}
	}
}
