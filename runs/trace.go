package runs

import (
	"math"
	"slices"

	"ghatfit/core/mcmc"
)

// Trace is a stretch of the chains in a bounded number of buckets. Each bucket
// keeps every series' least and greatest value, so one spike in a million
// iterations still shows. Series 0 is the negative log posterior, and the
// parameters follow.
type Trace struct {
	First, Last    int // iterations
	Width          int // iterations per bucket
	Chains, Series int
	Lo, Hi         []float32 // by bucket, then chain, then series
}

// Buckets returns how many buckets the trace has.
func (t *Trace) Buckets() int { return len(t.Lo) / max(t.Chains*t.Series, 1) }

// At returns a bucket's range. Lo is above hi if it holds no finite value.
func (t *Trace) At(bucket, chain, series int) (lo, hi float64) {
	i := (bucket*t.Chains+chain)*t.Series + series
	return float64(t.Lo[i]), float64(t.Hi[i])
}

func (t Trace) clone() Trace {
	t.Lo, t.Hi = slices.Clone(t.Lo), slices.Clone(t.Hi)
	return t
}

// extend adds the iterations after Last, up to until.
func (t *Trace) extend(moves func(chain int) []mcmc.Move, until, mostBuckets int) {
	if until <= t.Last {
		return
	}
	for (until-t.First)/t.Width >= mostBuckets {
		t.halve()
	}
	inf := float32(math.Inf(1))
	for size := ((until-t.First)/t.Width + 1) * t.Chains * t.Series; len(t.Lo) < size; {
		t.Lo, t.Hi = append(t.Lo, inf), append(t.Hi, -inf)
	}
	for chain := range t.Chains {
		all := moves(chain)
		end := until
		for i := len(all) - 1; i >= 0 && end > t.Last; i-- {
			if m := &all[i]; m.Iteration <= end {
				t.hold(chain, m, max(m.Iteration, t.Last+1), end)
				end = m.Iteration - 1
			}
		}
	}
	t.Last = until
}

// hold records that a chain was at a move from one iteration to another.
func (t *Trace) hold(chain int, m *mcmc.Move, from, to int) {
	for bucket := (from - t.First) / t.Width; bucket <= (to-t.First)/t.Width; bucket++ {
		at := (bucket*t.Chains + chain) * t.Series
		for series := range t.Series {
			value := -m.LogPosterior()
			if series > 0 {
				value = m.Theta[series-1]
			}
			if v := float32(value); !math.IsInf(float64(v), 0) {
				t.Lo[at+series], t.Hi[at+series] = min(t.Lo[at+series], v), max(t.Hi[at+series], v)
			}
		}
	}
}

func (t *Trace) halve() {
	row := t.Chains * t.Series
	buckets := t.Buckets()
	for bucket := 0; bucket < buckets; bucket += 2 {
		to := bucket / 2 * row
		a := bucket * row
		b := min(bucket+1, buckets-1) * row
		for i := range row {
			t.Lo[to+i], t.Hi[to+i] = min(t.Lo[a+i], t.Lo[b+i]), max(t.Hi[a+i], t.Hi[b+i])
		}
	}
	t.Lo = t.Lo[:(buckets+1)/2*row]
	t.Hi = t.Hi[:(buckets+1)/2*row]
	t.Width = 2 * t.Width
}

// tracer keeps a trace of each phase up to date.
type tracer struct {
	chains, series int
	phases         [mcmc.Phases]Trace
}

func (t *tracer) start(first int) Trace {
	return Trace{First: first, Last: first - 1, Width: 1, Chains: t.chains, Series: t.series}
}

// traces returns each phase so far, and the latest iterations by themselves.
func (t *tracer) traces(st *mcmc.State, moves func(chain int) []mcmc.Move) (phases [mcmc.Phases]Trace, latest Trace) {
	buckets := min(max(1024/t.chains, 32), 256)
	for phase := mcmc.Transient; phase <= st.Phase; phase++ {
		until := st.Iteration
		if phase < st.Phase {
			until = st.PhaseStart[phase+1]
		}
		if t.phases[phase].Width == 0 {
			t.phases[phase] = t.start(st.PhaseStart[phase] + 1)
		}
		t.phases[phase].extend(moves, until, buckets)
		phases[phase] = t.phases[phase].clone()
	}
	latest = t.start(max(st.Iteration-255, 1))
	latest.extend(moves, st.Iteration, buckets)
	return phases, latest
}
