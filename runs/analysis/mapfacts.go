package analysis

import (
	"context"
	"slices"
	"sync"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/budget"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// MapFacts holds what maps need of each fit, so that none is read or projected twice.
// Several goroutines may use one at once.
type MapFacts struct {
	until, paths int

	lock  sync.Mutex
	known map[factKey]*fact
}

// NewMapFacts returns an empty store, whose projections have so many paths and run until a year.
func NewMapFacts(until, paths int) *MapFacts {
	return &MapFacts{until: until, paths: paths, known: map[factKey]*fact{}}
}

type factKind int

const (
	dataFact factKind = iota
	posteriorFact
	outlookFact
)

type factKey struct {
	path string
	kind factKind
}

// factVersion changes whenever a fact may have.
type factVersion struct {
	created    int64 // another fit may take a deleted one's name
	state      state.State
	iterations int
}

func (s MapSource) version(kind factKind) factVersion {
	v := factVersion{created: s.Manifest.Created.Unix()}
	if kind != dataFact {
		v.state, v.iterations = s.Status.State, s.Status.Iterations
	}
	return v
}

// fact is what has been read of a fit, for one kind of map.
type fact struct {
	version factVersion
	err     error

	data       *areaData
	parameters []parameterSample
	ended      endings
}

type areaData struct {
	rows  []hat.Row
	setup *hat.Setup
}

func (d *areaData) size() input.Size { return input.SizeOf(d.rows, d.setup) }

// parameterSample is one parameter's posterior.
type parameterSample struct {
	name string
	diag.Interval
	draws []float32 // evenly spaced along the chains
}

// endings is PEoT in each year from the first.
type endings struct {
	first int
	peot  []float64
}

func endingsOf(o outlook.Outlook) endings {
	e := endings{first: o.Years[0].Year}
	for _, y := range o.Years {
		e.peot = append(e.peot, y.Ended[outlook.Transmission])
	}
	return e
}

// with returns the endings of the total of two areas, which are independent, over the years that both have.
func (e endings) with(other endings) endings {
	total := endings{first: max(e.first, other.first)}
	for i, p := range e.peot[total.first-e.first:] {
		total.peot = append(total.peot, p*other.peot[total.first-other.first+i])
	}
	return total
}

// get returns a fact, or nil if it has not been read.
func (f *MapFacts) get(s MapSource, kind factKind) *fact {
	if s.data != nil {
		return &fact{data: s.data}
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	if known := f.known[factKey{s.Status.Path, kind}]; known != nil && known.version == s.version(kind) {
		return known
	}
	return nil
}

func (f *MapFacts) put(s MapSource, kind factKind, read fact) {
	read.version = s.version(kind)
	f.lock.Lock()
	defer f.lock.Unlock()
	f.known[factKey{s.Status.Path, kind}] = &read
}

// adopt takes the outlooks that a projection has already worked out.
func (f *MapFacts) adopt(p *Projection, sources []MapSource) {
	byPath := map[string]MapSource{}
	for _, s := range sources {
		byPath[s.Status.Path] = s
	}
	for _, o := range p.Areas {
		if !o.Proxy {
			f.put(byPath[o.Path], outlookFact, fact{ended: endingsOf(o.Outlook)})
		}
	}
}

type need struct {
	source MapSource
	kind   factKind
}

// needs lists the facts that a map still lacks, the cheapest first.
func (f *MapFacts) needs(a *Atlas, show MapShow) (needs []need) {
	listed := map[factKey]bool{}
	add := func(kind factKind, fits ...int) {
		for _, fit := range fits {
			s := a.sources[fit]
			if key := (factKey{s.Status.Path, kind}); !listed[key] && f.get(s, kind) == nil {
				listed[key] = true
				needs = append(needs, need{s, kind})
			}
		}
	}
	for _, unit := range a.Units {
		switch t := unit.terms; {
		case show.OfData():
			add(dataFact, t.data...)
		case show.IsProjected():
			add(outlookFact, t.results...)
			if a.Level != "" && len(t.results) > 0 {
				add(dataFact, t.states...)
			}
		case show.IsParameter() && t.whole >= 0:
			add(posteriorFact, t.whole)
		}
	}
	slices.SortStableFunc(needs, func(x, y need) int { return int(x.kind - y.kind) })
	return needs
}

// Read reads what a map lacks, one fit at a time. After each it calls more with the share done, and stops if
// that returns false. A fit that cannot be read stops no other: its regions say what is wrong.
func (f *MapFacts) Read(
	ctx context.Context, pool *budget.Threads, a *Atlas, show MapShow, more func(share float64) bool,
) error {
	needs := f.needs(a, show)
	for done, n := range needs {
		var read fact
		if n.kind == dataFact {
			read = readDataFact(n.source)
		} else if err := pool.Work(ctx, func(threads int) { read = f.readResult(n, threads) }); err != nil {
			return err
		}
		f.put(n.source, n.kind, read)
		if ctx.Err() != nil || !more(float64(done+1)/float64(len(needs))) {
			break
		}
	}
	return ctx.Err()
}

func readDataFact(s MapSource) fact {
	area, err := readStoredArea(s.Status.Path)
	if err != nil {
		return fact{err: err}
	}
	setup, err := area.readSetup()
	return fact{data: &areaData{area.rows, setup}, err: err}
}

// readSetup returns that of a fit's settings, even if the fit was skipped.
func (a storedArea) readSetup() (*hat.Setup, error) {
	dir, err := store.OpenDir(a.path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	file, err := dir.ReadInput(a.Manifest, store.SettingsFile)
	if err != nil {
		return nil, err
	}
	source, err := settings.Read([]text.File{file}, nil)
	if err != nil {
		return nil, err
	}
	s, err := source.For(a.Area)
	if err != nil {
		return nil, err
	}
	return &s.Setup, nil
}

func (f *MapFacts) readResult(n need, threads int) fact {
	run, result, err := state.OpenResult(n.source.Status.Path)
	if err != nil {
		return fact{err: err}
	}
	if n.kind == posteriorFact {
		return fact{parameters: sampleParameters(run, result)}
	}
	plans, err := ProjectionRequest{Form: hat.Stochastic, Until: f.until, Paths: f.paths}.plans(run)
	if err != nil {
		return fact{err: err}
	}
	paths, err := outlook.Project(run.Posterior, slices.Concat(result.Draws...), plans[0], threads)
	if err != nil {
		return fact{err: text.Invalid(text.Safe(run.Path) + ": " + err.Error())}
	}
	return fact{ended: endingsOf(paths.Summarise([2]int{}, threads))}
}

func sampleParameters(run *state.Run, result state.Result) (samples []parameterSample) {
	const mostKept = 250
	prior := run.Posterior.Prior()
	for i, p := range prior.Parameters {
		all := slices.Concat(prior.Column(result.Draws, i)...)
		s := parameterSample{name: p.Name, draws: make([]float32, min(len(all), mostKept))}
		for j := range s.draws {
			s.draws[j] = float32(all[j*len(all)/len(s.draws)])
		}
		s.Interval = diag.IntervalOf(all)
		samples = append(samples, s)
	}
	return samples
}
