package runs

import "ghatfit/core/mcmc"

// Window is the chains at their latest multiples of Every iterations.
type Window struct {
	Last, Every int
	Values      [][][]float32 // by series as in [Trace], then chain, from the oldest
}

// scroller picks the thinning of a window. A fit may take a thousand iterations between two snapshots,
// so a window of every iteration would be replaced whole each time, and never be seen to move.
type scroller struct {
	iteration int     // at the last snapshot
	advance   float64 // iterations between snapshots, smoothed
	every     int
}

// The points that a window may gain between snapshots. The bounds are more than a factor of two
// apart, so that a steady fit keeps one thinning.
const leastAdvance, mostAdvance = 2, 8

func (s *scroller) thinning(iteration int) int {
	if s.every == 0 { // a resumed fit did not come all this way since a snapshot
		s.every = 1
	} else {
		s.advance += (float64(iteration-s.iteration) - s.advance) / 4
	}
	s.iteration = iteration
	for s.advance > mostAdvance*float64(s.every) && iteration/s.every >= mostPoints {
		s.every *= 2
	}
	for s.advance < leastAdvance*float64(s.every) && s.every > 1 {
		s.every /= 2
	}
	return s.every
}

// scrolling returns the window of a running fit, which is empty if it needs no thinning.
func (t *tracer) scrolling(iteration int, moves func(chain int) []mcmc.Move) Window {
	every := t.scroller.thinning(iteration)
	if every == 1 {
		return Window{}
	}
	w := Window{Last: iteration / every * every, Every: every, Values: make([][][]float32, t.series)}
	states := make([]*mcmc.Move, min(iteration/every, t.points()))
	for chain := range t.chains {
		for i := range states {
			states[i] = moveAt(moves(chain), w.Last-(len(states)-1-i)*every)
		}
		for series := range t.series {
			values := make([]float32, len(states))
			for i, m := range states {
				values[i] = float32(valueOf(m, series))
			}
			w.Values[series] = append(w.Values[series], values)
		}
	}
	return w
}
