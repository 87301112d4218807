package figure

import (
	"ghatfit/core/mcmc"
	"ghatfit/runs"
	"ghatfit/runs/figure/scale"
)

// Zoom is a stretch of the chains.
type Zoom int

// The zooms. The first three start at the phase of their number, or else at the latest phase.
const (
	WholeRun Zoom = iota
	AfterTransient
	SamplingOnly
	Scrolling // the latest iterations, thinned so that a fast fit can be followed
	Latest    // the latest iterations, every one
	Zooms     // how many there are
)

// Of returns the zoom that this one amounts to in a fit as it stands.
func (z Zoom) Of(s *runs.Snapshot) Zoom {
	switch {
	case z == Scrolling && len(s.Scrolling.Values) == 0:
		return Latest
	case z >= Scrolling:
		return z
	}
	z = min(z, Zoom(s.Phase))
	if z > WholeRun && s.Traces[z].Buckets() == 0 && z == Zoom(s.Phase) { // it has only just begun
		z--
	}
	return z
}

// LogPosterior is the series of the negative log posterior. Parameter i is series i+1.
const LogPosterior = 0

// TraceChoice says what to trace. The zero value is the negative log posterior of every chain, throughout.
type TraceChoice struct {
	Series int
	Zoom   Zoom
	Alone  int // the only chain to show, counted from 1, or 0 for all
}

func (c TraceChoice) shows(chain int) bool { return c.Alone == 0 || c.Alone == chain+1 }

// Trace is one series of the chains against the iteration. It has no chains before the first iteration.
type Trace struct {
	Frame
	Chains []Chain
	Phases []PhaseSpan // those in view, in order
}

// Chain is one chain's part of a trace.
type Chain struct {
	Index   int // from 0
	Buckets []Bucket
	middles [][3]float64 // of the buckets, as in [runs.Trace.Middle]
}

// Bucket holds a chain's least and greatest value in the iterations after From, up to To.
type Bucket struct{ From, To, Lo, Hi float64 }

// PhaseSpan is the part of a trace that lies in one phase.
type PhaseSpan struct {
	Phase    mcmc.Phase
	From, To float64
}

// NewTrace traces a fit's chains.
func NewTrace(s *runs.Snapshot, choice TraceChoice) Trace {
	stretches, zoom := stretchesOf(s, choice.Zoom)
	t := Trace{Frame: Frame{Title: traceTitle(s, choice.Series, zoom), X: scale.Empty(), Y: scale.Empty()}}
	if len(stretches) == 0 {
		return t
	}
	t.X = scale.Range{Lo: float64(stretches[0].First - 1), Hi: float64(stretches[len(stretches)-1].Last)}
	t.Phases = phaseSpans(s, t.X)
	for chain := range s.Config.Chains {
		if choice.shows(chain) {
			t.Chains = append(t.Chains, chainOf(stretches, chain, choice.Series))
		}
	}
	t.Y = t.valuesFrom(t.X.Lo)
	if choice.Zoom == WholeRun && len(stretches) > 1 && s.PhaseStart[mcmc.Adaptive] > 0 {
		// The way in from the prior may run off the edge, so as not to flatten the rest.
		later := t.valuesFrom(float64(stretches[1].First - 1))
		room := (later.Hi - later.Lo) / 2
		t.Y = scale.Range{Lo: max(t.Y.Lo, later.Lo-room), Hi: min(t.Y.Hi, later.Hi+room)}
	}
	return t
}

// SeriesName returns the name of a series.
func SeriesName(s *runs.Snapshot, series int) string {
	if series == LogPosterior {
		return "negative log posterior"
	}
	return s.Parameters[series-1].Name
}

// SeriesMeaning says what a series is, and in what unit.
func SeriesMeaning(s *runs.Snapshot, series int) string {
	if series == LogPosterior {
		return "lower is more probable"
	}
	return Meaning(SeriesName(s, series))
}

func traceTitle(s *runs.Snapshot, series int, zoom Zoom) string {
	return SeriesName(s, series) + [Zooms]string{"", ", after the transient", ", sampling", ", live", ", latest"}[zoom]
}

// stretchesOf returns the stored traces that a zoom takes in, and the zoom that they amount to.
func stretchesOf(s *runs.Snapshot, zoom Zoom) ([]runs.Trace, Zoom) {
	stored := []runs.Trace{s.Latest}
	zoom = zoom.Of(s)
	if zoom < Scrolling {
		stored = s.Traces[zoom : s.Phase+1]
	}
	var begun []runs.Trace
	for _, t := range stored {
		if t.Buckets() > 0 {
			begun = append(begun, t)
		}
	}
	return begun, zoom
}

// chainOf leaves out the buckets that hold no finite value.
func chainOf(stretches []runs.Trace, chain, series int) Chain {
	most := 0
	for _, t := range stretches {
		most += t.Buckets()
	}
	c := Chain{chain, make([]Bucket, 0, most), make([][3]float64, 0, most)}
	for _, t := range stretches {
		for i := range t.Buckets() {
			from := t.First - 1 + i*t.Width
			lo, hi := t.At(i, chain, series)
			if lo <= hi {
				c.Buckets = append(c.Buckets, Bucket{float64(from), float64(min(from+t.Width, t.Last)), lo, hi})
				c.middles = append(c.middles, t.Middle(i, chain, series))
			}
		}
	}
	return c
}

func (t Trace) valuesFrom(iteration float64) scale.Range {
	values := scale.Empty()
	for _, chain := range t.Chains {
		for _, b := range chain.Buckets {
			if b.From >= iteration {
				values = values.With(b.Lo, b.Hi)
			}
		}
	}
	return values
}

func phaseSpans(s *runs.Snapshot, iterations scale.Range) []PhaseSpan {
	var spans []PhaseSpan
	for phase := mcmc.Transient; phase <= s.Phase; phase++ {
		span := PhaseSpan{phase, max(float64(s.PhaseStart[phase]), iterations.Lo), iterations.Hi}
		if phase < s.Phase {
			span.To = float64(s.PhaseStart[phase+1])
		}
		if span.To > iterations.Lo {
			spans = append(spans, span)
		}
	}
	return spans
}
