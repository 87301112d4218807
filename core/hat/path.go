package hat

import (
	"encoding/binary"
	"errors"
	"math"

	"ghatfit/core/dist"
)

// Path is one course of the model through an area's years of data.
type Path struct {
	Years []Outcome // from Area.First to Area.Last
	End   State     // of the stochastic form, after the last year
}

// Expected returns the deterministic form's path.
func (a *Area) Expected(p *Params) Path {
	m := a.Model(p, Deterministic)
	ode, path := m.StartODE(), Path{}
	for year := a.Start; year <= a.Last; year++ {
		y := a.Year(&m, year)
		if out := ode.Advance(&m, &y); year >= a.First {
			path.Years = append(path.Years, out)
		}
	}
	return path
}

// Simulate returns a path of the stochastic form that the cases do not steer.
func (a *Area) Simulate(s *Simulator, p *Params, rng *dist.Rand) Path {
	m := a.Model(p, Stochastic)
	var one [1]Particle
	var path Path
	m.Start(one[:], rng)
	for year := a.Start; year <= a.Last; year++ {
		y := a.Year(&m, year)
		if s.Advance(&m, &y, one[:], rng); year >= a.First {
			path.Years = append(path.Years, one[0].Outcome())
		}
	}
	path.End = one[0].State
	return path
}

// Report draws the data that a path of the model would have been reported as:
// one row for each of its years, with every case staged.
func (a *Area) Report(p *Params, form Form, path Path, rng *dist.Rand) []Row {
	m := a.Model(p, form)
	rows := make([]Row, len(path.Years))
	for i, out := range path.Years {
		r := &rows[i]
		r.Year, r.Population, r.Screened = a.First+i, a.People, a.Screened(p, a.First+i)
		y, people := a.Year(&m, r.Year), a.population(a.at(r.Year))
		r.Active, r.Passive = m.Observe(&y, out, r.Screened, people, rng)
		if a.PopulationVaries() {
			r.Population = people
		}
	}
	return rows
}

func (o *Outcome) counts() [8]*float64 {
	return [8]*float64{
		&o.Active1,
		&o.Active2,
		&o.FalsePositives,
		&o.Passive1,
		&o.Passive2,
		&o.Infections,
		&o.Deaths,
		&o.Infected,
	}
}

func (s *State) counts() [8]*int32 {
	a, b := &s.Groups[lowRisk], &s.Groups[highRisk]
	return [8]*int32{&a.E, &a.I1, &a.I2, &a.R, &b.E, &b.I1, &b.I2, &b.R}
}

// Encode packs a path into the bytes that stored fits hold: varints for the end
// state's people and flies, then eight for each year. Whole numbers stand as they
// are; flies, and the deterministic form's values, as the bits of a float32.
func (p Path) Encode(form Form) []byte {
	b := make([]byte, 0, 32+8*len(p.Years))
	for _, n := range p.End.counts() {
		b = binary.AppendUvarint(b, uint64(*n))
	}
	for _, flies := range p.End.Flies {
		b = binary.AppendUvarint(b, uint64(math.Float32bits(float32(flies))))
	}
	for i := range p.Years {
		for _, n := range p.Years[i].counts() {
			if form == Stochastic {
				b = binary.AppendUvarint(b, uint64(*n))
			} else {
				b = binary.AppendUvarint(b, uint64(math.Float32bits(float32(*n))))
			}
		}
	}
	return b
}

// DecodePath reads what [Path.Encode] wrote for this area.
func (a *Area) DecodePath(b []byte, form Form) (Path, error) {
	whole := true
	next := func() uint64 {
		n, size := binary.Uvarint(b)
		whole = whole && size > 0 && n <= math.MaxUint32
		b = b[max(size, 0):]
		return n
	}
	p := Path{Years: make([]Outcome, a.Last-a.First+1)}
	for _, n := range p.End.counts() {
		*n = int32(next())
	}
	for i := range p.End.Flies {
		p.End.Flies[i] = float64(math.Float32frombits(uint32(next())))
	}
	for i := range p.Years {
		for _, n := range p.Years[i].counts() {
			if form == Stochastic {
				*n = float64(next())
			} else {
				*n = float64(math.Float32frombits(uint32(next())))
			}
		}
	}
	if !whole || len(b) > 0 {
		return Path{}, errors.New("a stored trajectory does not match the years of the data")
	}
	return p, nil
}
