package figure

import (
	"math"
	"slices"
	"sort"

	"ghatfit/core/diag"
	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure/scale"
	"ghatfit/runs/state"
)

// Lanes is a trace in which each chain is drawn by itself, on a scale that all share. Healthy lanes are
// alike, level and centred on Centre. There are none before the first iteration.
type Lanes struct {
	Frame             // Y covers the chains' usual extremes
	Body  scale.Range // covers their bands only, for when height is short

	Centre float64 // the median of all the chains together
	Lanes  []Lane
	Phases []PhaseSpan
	Last   int // the latest iteration shown
	Every  int // iterations between the points of a path, or 0 if the lanes have bands
}

// Lane is one chain. It has a path if each point has room of its own, and bands otherwise.
type Lane struct {
	Chain int // from 0
	Path  Line
	Bands []Band
	Stuck []Bucket // the long stretches in which it did not move at all
}

// Band is where a chain was in one column of a plot: its least and greatest value there, and
// the running median and middle two thirds of the iterations around it.
type Band struct {
	Bucket
	Lower, Median, Upper float64
	// SpikeUp and SpikeDown say that Hi or Lo is far beyond the usual extremes.
	SpikeUp, SpikeDown bool
}

// NewLanes traces a fit's chains for a plot that can tell so many columns apart.
func NewLanes(s *runs.Snapshot, choice TraceChoice, columns int) Lanes {
	columns = max(columns, 2)
	asked := choice
	choice.Alone = 0 // a chain alone keeps the scale and centre of them all
	var l Lanes
	if choice.Zoom >= Scrolling {
		l = latestLanes(s, choice, columns)
	} else {
		l = bandedLanes(s, choice, columns)
	}
	l.Lanes = slices.DeleteFunc(l.Lanes, func(lane Lane) bool { return !asked.shows(lane.Chain) })
	return l
}

func bandedLanes(s *runs.Snapshot, choice TraceChoice, columns int) Lanes {
	trace := NewTrace(s, choice)
	l := Lanes{Frame: trace.Frame, Phases: trace.Phases}
	if len(trace.Chains) == 0 {
		return l
	}
	l.Last = int(trace.X.Hi)
	length := trace.X.Hi - trace.X.Lo
	if s.Status.State == state.Running {
		// With room to grow into, the columns that are drawn stay as they are from frame to frame.
		l.X.Hi = l.X.Lo + roundUp(length)
	}
	choice.Series = LogPosterior // which changes with every move, as a count need not
	moves := NewTrace(s, choice)
	for i, chain := range trace.Chains {
		lane := Lane{Chain: chain.Index, Bands: chain.bands(l.X, columns)}
		lane.Stuck = chain.levelsAt(moves.Chains[i].stuck(max(length/stuckShare, leastStuck)))
		l.Lanes = append(l.Lanes, lane)
	}
	// The way in from the prior may run off the edge, so as not to flatten the rest.
	settled := trace.X.Lo
	if first := l.Phases[0]; first.Phase == mcmc.Transient {
		settled = first.To
		if length-first.To < length/10 {
			settled = length / 4
		}
	}
	l.scaleFrom(settled)
	return l
}

// A chain counts as stuck once it has kept still for so many iterations, and one part in so many of the plot.
const leastStuck, stuckShare = 100, 25

// bands divides a chain among equal columns of a range.
func (c Chain) bands(x scale.Range, columns int) []Band {
	const windows = 24 // across the plot: enough draws in each for a steady band, and a drift still shows
	width := (x.Hi - x.Lo) / float64(columns)
	reach := max(((x.Hi-x.Lo)/windows-width)/2, width)
	bands := make([]Band, 0, columns)
	var pooled []float64
	for column := range columns {
		b := Band{Bucket: Bucket{From: x.Lo + float64(column)*width, To: x.Lo + float64(column+1)*width}}
		first, end := c.between(b.From, b.To)
		if first == end {
			continue
		}
		b.Lo, b.Hi = math.Inf(1), math.Inf(-1)
		for _, bucket := range c.Buckets[first:end] {
			b.Lo, b.Hi = min(b.Lo, bucket.Lo), max(b.Hi, bucket.Hi)
		}
		first, end = c.between(b.From-reach, b.To+reach)
		pooled = pooled[:0]
		for _, middle := range c.middles[first:end] {
			pooled = append(pooled, middle[:]...)
		}
		slices.Sort(pooled)
		// Its neighbours steady a column, but may not show the chain where it never was.
		third := func(n int) float64 { return min(max(pooled[(2*n+1)*len(pooled)/6], b.Lo), b.Hi) }
		b.Lower, b.Median, b.Upper = third(0), third(1), third(2)
		bands = append(bands, b)
	}
	return bands
}

// between returns the indices of the buckets that overlap a stretch of iterations.
func (c Chain) between(from, to float64) (first, end int) {
	first = sort.Search(len(c.Buckets), func(i int) bool { return c.Buckets[i].To > from })
	end = sort.Search(len(c.Buckets), func(i int) bool { return c.Buckets[i].From >= to })
	return first, end
}

// stuck returns the stretches of at least some length in which the series kept one value.
func (c Chain) stuck(length float64) []Bucket {
	var still []Bucket
	for _, b := range c.Buckets {
		last := len(still) - 1
		switch {
		case b.Lo < b.Hi:
		case last >= 0 && still[last].To == b.From && still[last].Lo == b.Lo:
			still[last].To = b.To
		default:
			still = append(still, b)
		}
	}
	return slices.DeleteFunc(still, func(b Bucket) bool { return b.To-b.From < length })
}

// levelsAt returns those of some stretches in which this series too kept one value, with that value.
func (c Chain) levelsAt(stretches []Bucket) (levels []Bucket) {
	for _, stretch := range stretches {
		first, end := c.between(stretch.From, stretch.To)
		if first == end {
			continue
		}
		level := c.Buckets[first].Lo
		if !slices.ContainsFunc(c.Buckets[first:end], func(b Bucket) bool { return b.Lo != level || b.Hi != level }) {
			levels = append(levels, Bucket{stretch.From, stretch.To, level, level})
		}
	}
	return levels
}

// scaleFrom sets the ranges and the centre from the bands after an iteration, and finds the spikes among those.
func (l *Lanes) scaleFrom(iteration float64) {
	var settled []*Band
	var lows, medians, highs, widths []float64
	l.Body = scale.Empty()
	for _, lane := range l.Lanes {
		for i, b := range lane.Bands {
			if b.From >= iteration || i == len(lane.Bands)-1 {
				settled = append(settled, &lane.Bands[i])
				lows, medians, highs = append(lows, b.Lo), append(medians, b.Median), append(highs, b.Hi)
				widths = append(widths, b.Upper-b.Lower)
				l.Body = l.Body.With(b.Lower, b.Upper)
			}
		}
	}
	const usual = 0.9 // the share of the columns whose extremes are in view
	l.Centre = quantile(medians, 0.5)
	l.Y = l.Body.With(quantile(lows, 1-usual), quantile(highs, usual))
	// A band that filled its lane would be a block again.
	if spare := 2*quantile(widths, 0.5) - (l.Body.Hi - l.Body.Lo); spare > 0 {
		l.Body = l.Body.With(max(l.Body.Lo-spare/2, l.Y.Lo), l.Body.Hi+spare/2)
	}
	far := (l.Y.Hi - l.Y.Lo) * 0.75
	for _, b := range settled {
		b.SpikeUp, b.SpikeDown = b.Hi > l.Y.Hi+far, b.Lo < l.Y.Lo-far
	}
}

func quantile(values []float64, q float64) float64 {
	return diag.Quantile(slices.Sorted(slices.Values(values)), q)
}

// roundUp returns the least round number that is at least x. Its steps are finer than those of ticks,
// so that little of a plot is left empty.
func roundUp(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8} {
		if m*unit >= x*(1-1e-9) {
			return m * unit
		}
	}
	return 10 * unit
}

// latestLanes has a point in each column. A window that is not yet full fills from the left.
func latestLanes(s *runs.Snapshot, choice TraceChoice, columns int) Lanes {
	zoom := choice.Zoom.Of(s)
	l := Lanes{Last: s.Latest.Last, Every: max(s.Latest.Width, 1)}
	l.Title = traceTitle(s, choice.Series, zoom)
	points := s.Latest.Buckets()
	value := func(chain, i int) float64 { return s.Latest.Middle(i, chain, choice.Series)[1] }
	if w := s.Scrolling; zoom == Scrolling {
		l.Last, l.Every, points = w.Last, w.Every, len(w.Values[choice.Series][0])
		value = func(chain, i int) float64 { return float64(w.Values[choice.Series][chain][i]) }
	}
	if points == 0 {
		return l
	}
	var values []float64
	for chain := range s.Config.Chains {
		lane := Lane{Chain: chain}
		for i := max(points-columns, 0); i < points; i++ {
			y := value(chain, i)
			lane.Path.add(float64(l.Last-(points-1-i)*l.Every), y)
			if !math.IsNaN(y) && !math.IsInf(y, 0) {
				values = append(values, y)
			}
		}
		l.Lanes = append(l.Lanes, lane)
	}
	first := l.Lanes[0].Path.X[0]
	l.X = scale.Range{Lo: first - float64(l.Every), Hi: float64(l.Last)}
	l.Phases = phaseSpans(s, l.X)
	if l.X.Lo <= 0 && s.Status.State == state.Running {
		l.X.Hi = l.X.Lo + float64(columns*l.Every)
	}
	l.Centre = quantile(values, 0.5)
	l.Y = scale.Of(values...)
	l.Body = l.Y
	return l
}
