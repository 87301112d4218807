package kfe

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/hat"
	"ghatfit/core/parallel"
)

// Village is a population, and its screenings in order of time.
type Village struct {
	Name       string
	People     int
	Screenings []Screening
}

// Screening is so many people tested at a time, in decimal years.
type Screening struct {
	Time   float64
	People int
}

// Mode is where imported infection comes from.
type Mode string

// The modes.
const (
	Isolated  Mode = "isolated"  // none is imported after the start
	Declining Mode = "declining" // at a rate that falls as the DRC's cases did
	Linked    Mode = "linked"    // at a rate in step with the infection in all the villages
)

// Problem is a set of villages to follow from the stationary distribution under
// pre-1998 rates and importation.
type Problem struct {
	Setup        hat.Setup
	Params       hat.Params
	Villages     []Village
	Mode         Mode
	Import       float64 // above 0; linked villages solve for their own
	Start, Until int
	// PerYear is how many results a year has. It divides 12, and 0 stands for 1.
	PerYear int
	// Transmission asks for [Solution.Ended], for which screenings should go on for [Afterwards] more years.
	Transmission bool
	Threads      int
	// Progress, if not nil, hears how far the work has come, from 0 to 1.
	Progress func(share float64)
}

// Afterwards is how many years past the last result a new infection still counts.
const Afterwards = 50

// Distribution gives the probability of each number infected, from First up.
type Distribution struct {
	First int
	P     []float64
}

// Solution holds the distributions at even times from 1 January of Start to that of Until,
// before any screening on that day.
type Solution struct {
	Villages [][]Distribution // by village, then time
	Together []Distribution
	// Free and AllFree are the probabilities that no one is infected.
	Free    [][]float64
	AllFree []float64
	// Ended and AllEnded are those that no one is newly infected from then on, in the village or elsewhere.
	Ended    [][]float64
	AllEnded []float64
	// ODE is the number infected in the full deterministic model of everyone together, on each 1 January.
	ODE    []float64
	Import float64 // at the start
	Psi    float64 // in 1998
	// Leaked is the most probability that any village lost to truncation, and Imbalance
	// the furthest that what one kept and what it lost came from adding up to 1.
	Leaked, Imbalance float64
}

// psi returns the rate at which an infected person stops being so, other than by natural death.
func psi(c *hat.Constants, y *hat.Year) float64 {
	return 1 / (1/c.SigmaH + 1/(y.Eta+1/(1/c.Phi+1/y.Gamma)))
}

type solver struct {
	Problem
	grids     []*grid
	zone      hat.Model   // everyone together
	histories [][]stretch // by village, if the end of transmission is wanted
	imports   []float64   // each year's last rate
}

// Solve follows the villages through the years.
func Solve(p Problem) (*Solution, error) {
	if len(p.Setup.Campaigns) > 0 {
		return nil, errors.New(
			"the forward equations take the flies to be steady, so they cannot follow vector control",
		)
	}
	s, habitat, everyone := solver{Problem: p}, hat.NewHabitat(p.Setup, p.Start), 0
	for _, v := range p.Villages {
		m := hat.NewModel(habitat, &p.Params, v.People, hat.Stochastic)
		s.grids, everyone = append(s.grids, &grid{constants: &s.Setup.Constants, groups: m.Groups()}), everyone+v.People
	}
	s.zone = hat.NewModel(habitat, &p.Params, everyone, hat.Deterministic)
	var err error
	if p.Mode == Linked {
		s.Import, err = s.linkedImport()
	}
	err = cmp.Or(err, s.settle(s.Import, 1e-10, 0.2, 0.4))
	if err != nil {
		return nil, err
	}
	out := &Solution{
		Import:   s.Import,
		Villages: make([][]Distribution, len(s.grids)),
		Free:     make([][]float64, len(s.grids)),
	}
	out.Psi = s.recovery(s.zone.Year(1998, 0)) - p.Setup.Constants.MuH
	atStart, _ := s.expected(rates{})
	if p.Transmission {
		s.histories = make([][]stretch, len(s.grids))
	}
	s.record(out)
	for year := p.Start; year < p.Until; year++ {
		// The early years hold the most states.
		s.report(0.4 + 0.59*math.Sqrt(float64(year-p.Start+1)/float64(p.Until-p.Start)))
		s.advance(year, atStart, out)
	}
	out.ODE = s.solveODE()
	if p.Transmission {
		s.findEnds(out)
	}
	s.report(1)
	return out, nil
}

// solveODE screens as many people each year as all the villages do, and imports no infection.
func (s *solver) solveODE() []float64 {
	screened := map[int]float64{}
	for _, v := range s.Villages {
		for _, x := range v.Screenings {
			screened[int(x.Time)] += float64(x.People)
		}
	}
	groups, ode := s.zone.Groups(), s.zone.StartODE()
	infected := []float64{groups[0].Endemic + groups[1].Endemic}
	for year := s.Start; year < s.Until; year++ {
		y := s.zone.Year(year, screened[year])
		infected = append(infected, ode.Advance(&s.zone, &y).Infected)
	}
	return infected
}

func (s *solver) report(share float64) {
	if s.Progress != nil {
		s.Progress(share)
	}
}

func (s *solver) recovery(y hat.Year) float64 {
	return psi(&s.Setup.Constants, &y) + s.Setup.Constants.MuH
}

// each works on the villages side by side, largest first. One that is well over a thread's share
// of the work is taken alone, with all the threads.
func (s *solver) each(do func(v, threads int)) {
	work := make([]float64, len(s.grids))
	for v, g := range s.grids {
		states := float64(g.states())
		if g.p == nil { // they will be roughly so many
			states = 40 * float64(s.Villages[v].People)
		}
		work[v] = states * math.Sqrt(states) // a wider grid takes more ticks
	}
	const worthSharing, leastShared = 1.5, 8e6 // threads that share a grid wait for each other at every tick
	var small []int
	share := floats.Sum(work) / float64(s.Threads)
	for v := range work {
		if work[v] > max(worthSharing*share, leastShared) {
			do(v, s.Threads)
		} else {
			small = append(small, v)
		}
	}
	slices.SortFunc(small, func(a, b int) int { return s.Villages[b].People - s.Villages[a].People })
	parallel.For(len(small), s.Threads, func(_, i int) { do(small[i], 1) })
}

func (s *solver) settle(imports, tolerance, from, to float64) error {
	problems := make([]error, len(s.grids))
	s.report(from)
	s.each(func(v, threads int) {
		if err := s.grids[v].settle(rates{s.recovery(s.zone.Before()), imports}, tolerance, threads); err != nil {
			problems[v] = fmt.Errorf("village %q: %w", s.Villages[v].Name, err)
		}
	})
	s.report(to)
	return errors.Join(problems...)
}

func (s *solver) expected(r rates) (mean, drift float64) {
	means, drifts := make([]float64, len(s.grids)), make([]float64, len(s.grids))
	parallel.For(len(s.grids), s.Threads, func(_, v int) { means[v], drifts[v] = s.grids[v].mean(r) })
	return floats.Sum(means), floats.Sum(drifts)
}

// linkedImport finds, by the secant method on logs, the rate at which the villages
// hold as many infected people as the full ODE of the whole zone does.
func (s *solver) linkedImport() (float64, error) {
	const least = 1e-12
	groups := s.zone.Groups()
	target := groups[0].Endemic + groups[1].Endemic
	x, slope, lastX, lastMiss := math.Log(hat.UsualImport/3), 0.5, math.NaN(), math.NaN()
	for round := 0.0; round < 30 && target > 0 && x > math.Log(least); round++ {
		if err := s.settle(math.Exp(x), 1e-6, 0.2*round/(round+2), 0.2*(round+1)/(round+3)); err != nil {
			return 0, err
		}
		mean, _ := s.expected(rates{})
		miss := math.Log(mean / target)
		if math.Abs(miss) < 1e-5 {
			return math.Exp(x), nil
		}
		if measured := (miss - lastMiss) / (x - lastX); measured > 0 {
			slope = measured
		}
		lastX, lastMiss, x = x, miss, x-min(max(miss/slope, -2), 2)
	}
	return 0, errors.New("no rate of importation makes these villages hold what their zone's ODE does, " +
		"so they cannot be linked; this needs an R0 above 1, and villages too small to keep the infection alone")
}

// stretches cuts a time at a village's screenings. The first has any that falls at its very start.
func (s *solver) stretches(v int, from, to float64, r rates) []stretch {
	const instant = 1e-9
	all, now := []stretch{{rates: r}}, from
	for _, x := range s.Villages[v].Screenings {
		if x.Time < from-instant || x.Time >= to-instant {
			continue
		}
		if x.Time >= from+instant {
			all[len(all)-1].days, now = 365*(x.Time-now), x.Time
		}
		if last := &all[len(all)-1]; last.days == 0 && last.screened == 0 {
			last.screened = x.People
		} else {
			all = append(all, stretch{screened: x.People, rates: r})
		}
	}
	all[len(all)-1].days = 365 * (to - now)
	return all
}

// advance takes every village through a year, and records it. Linked villages go a month at a time,
// importing at the rate expected for the middle of it.
func (s *solver) advance(year int, atStart float64, out *Solution) {
	results := max(s.PerYear, 1)
	r, parts := rates{recovery: s.recovery(s.zone.Year(year, 0))}, results
	switch s.Mode {
	case Declining:
		r.imports = hat.ImportIn(year, s.Import)
	case Linked:
		parts = 12
	}
	for part := range parts {
		from, to := float64(year)+float64(part)/float64(parts), float64(year)+float64(part+1)/float64(parts)
		parallel.For(len(s.grids), s.Threads, func(_, v int) { s.grids[v].screen(s.stretches(v, from, to, r)[0].screened) })
		if s.Mode == Linked {
			mean, _ := s.expected(r)
			r.imports = s.Import * mean / atStart
			_, drift := s.expected(r)
			r.imports = s.Import * max(mean+drift*365/float64(parts)/2, 0) / atStart
		}
		s.each(func(v, threads int) {
			all := s.stretches(v, from, to, r)
			for i, x := range all {
				if i > 0 {
					s.grids[v].screen(x.screened)
				}
				if x.days > 0 {
					s.grids[v].evolve(x.days, r, threads)
				}
			}
			if s.Transmission {
				s.histories[v] = append(s.histories[v], all...)
			}
		})
		if (part+1)*results%parts == 0 {
			s.record(out)
		}
	}
	s.imports = append(s.imports, r.imports)
}

func (s *solver) record(out *Solution) {
	together, allFree := Distribution{P: []float64{1}}, 1.0
	for v, g := range s.grids {
		if s.Transmission {
			s.histories[v] = append(s.histories[v], stretch{corner: g.corner()})
		}
		totals := g.totals()
		out.Leaked = max(out.Leaked, g.leaked)
		out.Imbalance = max(out.Imbalance, math.Abs(floats.Sum(totals)+g.leaked-1))
		free := min(totals[0], 1)
		out.Free[v], allFree = append(out.Free[v], free), allFree*free
		d := Distribution{P: totals}.trimmed()
		out.Villages[v], together = append(out.Villages[v], d), together.plus(d)
	}
	out.Together, out.AllFree = append(out.Together, together), append(out.AllFree, allFree)
}

// trimmed leaves out the ends that hold next to nothing.
func (d Distribution) trimmed() Distribution {
	const negligible = 1e-14
	for len(d.P) > 1 && d.P[0] < negligible {
		d.First, d.P = d.First+1, d.P[1:]
	}
	for len(d.P) > 1 && d.P[len(d.P)-1] < negligible {
		d.P = d.P[:len(d.P)-1]
	}
	d.P = slices.Clone(d.P)
	return d
}

// plus returns the distribution of the sum of two independent numbers.
func (d Distribution) plus(other Distribution) Distribution {
	sum := Distribution{d.First + other.First, make([]float64, len(d.P)+len(other.P)-1)}
	for n, p := range other.P {
		floats.AddScaled(sum.P[n:][:len(d.P)], p, d.P)
	}
	return sum.trimmed()
}

// Mean returns the expected number.
func (d Distribution) Mean() (mean float64) {
	for n, p := range d.P {
		mean += p * float64(d.First+n)
	}
	return mean
}

// Quantile returns the least number with at least probability q at or below it.
func (d Distribution) Quantile(q float64) int {
	for n, p := range d.P {
		q -= p
		if q <= 0 {
			return d.First + n
		}
	}
	return d.First + len(d.P) - 1
}
