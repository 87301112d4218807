package runs

import (
	"math"
	"slices"
	"sort"

	"ghatfit/core/mcmc"
)

// Trace is a stretch of the chains in a bounded number of buckets. Each bucket
// keeps every series' least and greatest value, so one spike in a million
// iterations still shows, and its middle, which says where the chain mostly was.
// Series 0 is the negative log posterior, and the parameters follow.
type Trace struct {
	First, Last    int // iterations
	Width          int // iterations per bucket
	Chains, Series int
	Lo, Hi         []float32 // by bucket, then chain, then series
	// Middles holds the 1/6, 1/2 and 5/6 quantiles in the same order, as steps of the way
	// from Lo to Hi. The traces that release 0.1.0 stored have none.
	Middles [][3]uint8
}

const (
	middleSteps = math.MaxUint8
	// middleDraws is how many evenly spaced iterations a bucket's quantiles are taken from.
	// The 3rd, 8th and 13th of 15 are each the median of a third.
	middleDraws = 15
	// mostPoints bounds the length of a trace, whatever the number of chains.
	mostPoints = 256
)

// Buckets returns how many buckets the trace has.
func (t *Trace) Buckets() int { return len(t.Lo) / max(t.Chains*t.Series, 1) }

// At returns a bucket's range. Lo is above hi if it holds no finite value.
func (t *Trace) At(bucket, chain, series int) (lo, hi float64) {
	i := (bucket*t.Chains+chain)*t.Series + series
	return float64(t.Lo[i]), float64(t.Hi[i])
}

// Middle returns a bucket's 1/6, 1/2 and 5/6 quantiles, each of which stands for a third of its
// iterations. A trace that has none gives the ends of the bucket's range and the point between.
func (t *Trace) Middle(bucket, chain, series int) (quantiles [3]float64) {
	lo, hi := t.At(bucket, chain, series)
	if len(t.Middles) != len(t.Lo) {
		return [3]float64{lo, (lo + hi) / 2, hi}
	}
	for i, steps := range t.Middles[(bucket*t.Chains+chain)*t.Series+series] {
		quantiles[i] = lo + (hi-lo)*float64(steps)/middleSteps
	}
	return quantiles
}

func (t Trace) clone() Trace {
	t.Lo, t.Hi, t.Middles = slices.Clone(t.Lo), slices.Clone(t.Hi), slices.Clone(t.Middles)
	return t
}

// extend adds the iterations after Last, up to until.
func (t *Trace) extend(moves func(chain int) []mcmc.Move, until, mostBuckets int) {
	if until <= t.Last {
		return
	}
	settled := (t.Last + 1 - t.First) / t.Width // buckets that are full, and keep their middles
	for (until-t.First)/t.Width >= mostBuckets {
		t.halve()
		settled = 0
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
	t.Middles = t.Middles[:settled*t.Chains*t.Series]
	for bucket := settled; bucket < t.Buckets(); bucket++ {
		for chain := range t.Chains {
			t.addMiddles(bucket, chain, moves(chain))
		}
	}
}

// addMiddles appends one chain's quantiles in a bucket. They come from the moves, since those
// of two halves do not give those of the whole.
func (t *Trace) addMiddles(bucket, chain int, moves []mcmc.Move) {
	first := t.First + bucket*t.Width
	length := min(t.Width, t.Last+1-first)
	var states [middleDraws]*mcmc.Move
	for i := 0; i < middleDraws && length > 1; i++ {
		states[i] = moveAt(moves, first+(2*i+1)*length/(2*middleDraws))
	}
	for series := range t.Series {
		var middle [3]uint8
		if lo, hi := t.At(bucket, chain, series); lo < hi {
			var values [middleDraws]float64
			for i, m := range states {
				values[i] = valueOf(m, series)
			}
			slices.Sort(values[:])
			for third := range middle {
				share := (values[(2*third+1)*middleDraws/6] - lo) / (hi - lo)
				middle[third] = uint8(math.Round(middleSteps * min(max(share, 0), 1)))
			}
		}
		t.Middles = append(t.Middles, middle)
	}
}

// moveAt returns where a chain was at an iteration.
func moveAt(moves []mcmc.Move, iteration int) *mcmc.Move {
	after := sort.Search(len(moves), func(i int) bool { return moves[i].Iteration > iteration })
	return &moves[max(after-1, 0)]
}

func valueOf(m *mcmc.Move, series int) float64 {
	if series == 0 {
		return -m.LogPosterior()
	}
	return m.Theta[series-1]
}

// hold records that a chain was at a move from one iteration to another.
func (t *Trace) hold(chain int, m *mcmc.Move, from, to int) {
	for bucket := (from - t.First) / t.Width; bucket <= (to-t.First)/t.Width; bucket++ {
		at := (bucket*t.Chains + chain) * t.Series
		for series := range t.Series {
			if v := float32(valueOf(m, series)); !math.IsInf(float64(v), 0) {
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
	scroller       scroller
}

// TraceChains returns the traces of a snapshot, from the chains' moves so far.
func TraceChains(st *mcmc.State, moves [][]mcmc.Move) (phases [mcmc.Phases]Trace, latest Trace) {
	t := tracer{chains: len(moves), series: 1 + len(moves[0][0].Theta)}
	return t.traces(st, func(chain int) []mcmc.Move { return moves[chain] })
}

// points returns how long a trace may be. Many chains have shorter ones.
func (t *tracer) points() int { return min(max(4*mostPoints/t.chains, 32), mostPoints) }

func (t *tracer) start(first int) Trace {
	return Trace{First: first, Last: first - 1, Width: 1, Chains: t.chains, Series: t.series}
}

// traces returns each phase so far, and the latest iterations by themselves.
func (t *tracer) traces(st *mcmc.State, moves func(chain int) []mcmc.Move) (phases [mcmc.Phases]Trace, latest Trace) {
	buckets := t.points()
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
	latest = t.start(max(st.Iteration+1-buckets, 1))
	latest.extend(moves, st.Iteration, buckets)
	return phases, latest
}
