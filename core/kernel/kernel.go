package kernel

//go:generate go -C gen run . -out ../step_amd64.s -stubs ../step_amd64.go -pkg kernel

import (
	"math"

	"ghatfit/core/dist"
)

// A Block holds BlockSize particles. Particle p has lanes 2p (low risk) and 2p+1.
const (
	BlockSize = 8
	lanes     = 2 * BlockSize
)

// The compartments that a lane keeps. Everyone else in its group is susceptible.
const (
	Exposed = iota
	Stage1
	Stage2
	Recovered
	compartments
)

// The events, grouped by the compartment that they leave.
const (
	Infection      = iota // S → E
	Onset                 // E → I1
	ExposedDeath          // E → S
	Progression           // I1 → I2
	Stage1Reported        // I1 → R
	Stage1Death           // I1 → S
	Stage2Reported        // I2 → R
	Stage2Missed          // I2 → R, an unreported death
	Stage2Death           // I2 → S
	Return                // R → S, by recovery or death
	events
)

// The events that a lane counts.
const (
	Infections = iota
	Passive1
	Passive2
	Deaths
	tallies
)

const (
	// crowded is the expected number of events in a step beyond which a lane draws
	// each count separately: that is quicker there, and float32 gets coarse.
	crowded = 128
	// tickShift gives each step 1024 random numbers, which a lane that is not
	// crowded exceeds with probability under 1e-500.
	tickShift = 10
)

// Block is the state of BlockSize particles. Its layout, and those of Rates and
// FlyStep, are mirrored in gen/layout.go.
type Block struct {
	People [compartments][lanes]int32
	Tally  [tallies][lanes]int32
	Flies  [4][lanes]float32 // E1, E2, E3 and IV, the same in both lanes of a particle

	clock         [lanes]float32 // distance to the next point of the Poisson process
	counter, salt [lanes]uint32  // the key of the lane's random numbers

	tilting
}

// Seed gives a particle fresh random numbers, which last for 4 million ticks.
func (b *Block) Seed(particle int, rng *dist.Rand) {
	for lane := 2 * particle; lane < 2*particle+2; lane++ {
		key := rng.Uint64()
		b.counter[lane], b.salt[lane] = uint32(key), uint32(key>>32)
		b.clock[lane] = exponential(b.counter[lane]-1, b.salt[lane])
	}
}

// idle makes sure that nothing ever happens in a lane.
func (b *Block) idle(lane int) {
	for i := range compartments {
		b.People[i][lane], b.Flies[i][lane] = 0, 0
	}
	b.clock[lane] = math.MaxFloat32
}

// Rates holds what stays the same through a year, repeated in every lane.
type Rates struct {
	size     [lanes]int32
	bite     [lanes]float32
	imported [lanes]float32
	event    [events][lanes]float32
}

// Group describes one risk group to [Rates.Set].
type Group struct {
	Size int
	// Bite is the share of all bites that falls on one of its people.
	Bite float64
	// Imported is the expected importations per susceptible and step.
	Imported float64
	// Event is the expected count per step and person who can have the event;
	// for Infection, also per unit of infectious flies.
	Event [events]float64
}

// Set fills the rates from the two groups.
func (r *Rates) Set(groups *[2]Group) {
	for lane := range lanes {
		g := &groups[lane%2]
		r.size[lane], r.bite[lane], r.imported[lane] = int32(g.Size), float32(g.Bite), float32(g.Imported)
		for e, rate := range g.Event {
			r.event[e][lane] = float32(rate)
		}
	}
}

// FlyStep is one step of the infected flies y, given the share x of bites that
// fall on infectious people: y ← Carry·y + Gain·x·(1 − Saturation·Σy).
type FlyStep struct {
	Carry      [4][4]float32 // lower triangular
	Gain       [4]float32
	Saturation float32
}

// trickle is added to x to keep the flies clear of subnormal numbers, which are
// slow. In 200 million people it causes under 1e-12 infections a year.
const trickle = 1e-24

// Kernel is one implementation of the step.
type Kernel struct {
	Name string
	// vector steps units from..to-1 of perUnit particles each. It returns to, or
	// the first unit that needs the portable code, which it leaves untouched.
	vector, tiltedVector vectorStep
	perUnit              int
}

type vectorStep func(blocks *Block, from, to int, rates *Rates, flies *FlyStep, tick uint32) int

// Available returns the kernels that this processor runs, fastest first. The
// last is the portable one.
func Available() []Kernel { return append(vectorKernels(), Kernel{Name: "portable"}) }

// Advance takes the first n particles through one step for each of flies. The
// steps are numbered from tick, and no number may come twice after a Seed.
// The rest of the last block is overwritten.
func (k Kernel) Advance(blocks []Block, n int, rates *Rates, flies []FlyStep, tick int) {
	k.advance(blocks, n, rates, flies, tick, false)
}

func (k Kernel) advance(blocks []Block, n int, rates *Rates, flies []FlyStep, tick int, tilted bool) {
	const batch = 16 * BlockSize // stays in the first-level cache through all the steps
	for lane := 2 * n; lane%lanes != 0; lane++ {
		blocks[n/BlockSize].idle(lane % lanes)
	}
	for first := 0; first < n; first += batch {
		part, count := blocks[first/BlockSize:], min(batch, n-first)
		for i := range flies {
			k.step(part, count, rates, &flies[i], uint32(tick+i)<<tickShift, tilted)
		}
	}
}

func (k Kernel) step(blocks []Block, n int, rates *Rates, flies *FlyStep, tick uint32, tilted bool) {
	vector := k.vector
	if tilted {
		vector = k.tiltedVector
	}
	if vector == nil {
		stepParticles(blocks, 0, n, rates, flies, tick, tilted)
		return
	}
	_ = blocks[(n-1)/BlockSize] // the assembly checks no bounds
	units := (n + k.perUnit - 1) / k.perUnit
	for unit := 0; unit < units; unit++ {
		unit = vector(&blocks[0], unit, units, rates, flies, tick)
		if unit < units {
			stepParticles(blocks, unit*k.perUnit, min((unit+1)*k.perUnit, n), rates, flies, tick, tilted)
		}
	}
}
