package kernel

import (
	"math"

	"ghatfit/core/dist"
)

// Every product here is wrapped in float32(), which forbids the compiler to fuse
// it with a following sum. gen/step.go does the same operations in the same order.

func stepParticles(blocks []Block, from, to int, rates *Rates, flies *FlyStep, tick uint32, tilted bool) {
	for p := from; p < to; p++ {
		b, lane := &blocks[p/BlockSize], 2*(uint(p)%BlockSize)
		x := b.stepPeople(lane, rates, tick, tilted) + b.stepPeople(lane+1, rates, tick, tilted)
		b.stepFlies(lane, x, flies)
	}
}

func (b *Block) stepFlies(lane uint, x float32, f *FlyStep) {
	lane %= lanes
	y0, y1, y2, y3 := b.Flies[0][lane], b.Flies[1][lane], b.Flies[2][lane], b.Flies[3][lane]
	in := float32((x + trickle) * (1 - float32(f.Saturation*(y0+y1+y2+y3))))
	c := &f.Carry
	for i, y := range [4]float32{
		float32(f.Gain[0]*in) + float32(c[0][0]*y0),
		float32(f.Gain[1]*in) + float32(c[1][0]*y0) + float32(c[1][1]*y1),
		float32(f.Gain[2]*in) + float32(c[2][0]*y0) + float32(c[2][1]*y1) + float32(c[2][2]*y2),
		float32(f.Gain[3]*in) + float32(c[3][0]*y0) + float32(c[3][1]*y1) + float32(c[3][2]*y2) + float32(c[3][3]*y3),
	} {
		b.Flies[i][lane], b.Flies[i][lane|1] = y, y
	}
}

// stepPeople takes one lane through a step, and returns the share of bites that
// fell on its infectious people at the start.
func (b *Block) stepPeople(lane uint, r *Rates, tick uint32, tilted bool) float32 {
	lane %= lanes
	e, i1, i2, rec := b.People[Exposed][lane], b.People[Stage1][lane], b.People[Stage2][lane], b.People[Recovered][lane]
	s := r.size[lane] - e - i1 - i2 - rec
	fe, f1, f2 := float32(e), float32(i1), float32(i2)
	force := float32(r.event[Infection][lane]*b.Flies[3][lane]) + r.imported[lane]

	infections := float32(float32(s) * force)
	progression, reported1 := float32(f1*r.event[Progression][lane]), float32(f1*r.event[Stage1Reported][lane])
	reported2, missed := float32(f2*r.event[Stage2Reported][lane]), float32(f2*r.event[Stage2Missed][lane])
	if tilted {
		b.infections[lane] += infections
		b.stage1Steps[lane] += f1
		b.stage2Steps[lane] += f2
		infections = float32(infections * b.factor[TiltInfection][lane])
		progression = float32(progression * b.factor[TiltProgression][lane])
		reported1 = float32(reported1 * b.factor[TiltStage1Reported][lane])
		reported2 = float32(reported2 * b.factor[TiltStage2Reported][lane])
		missed = float32(missed * b.factor[TiltStage2Missed][lane])
	}

	var ends [events]float32 // where each event's stretch ends
	ends[Infection] = infections
	ends[Onset] = ends[Infection] + float32(fe*r.event[Onset][lane])
	ends[ExposedDeath] = ends[Onset] + float32(fe*r.event[ExposedDeath][lane])
	ends[Progression] = ends[ExposedDeath] + progression
	ends[Stage1Reported] = ends[Progression] + reported1
	ends[Stage1Death] = ends[Stage1Reported] + float32(f1*r.event[Stage1Death][lane])
	ends[Stage2Reported] = ends[Stage1Death] + reported2
	ends[Stage2Missed] = ends[Stage2Reported] + missed
	ends[Stage2Death] = ends[Stage2Missed] + float32(f2*r.event[Stage2Death][lane])
	ends[Return] = ends[Stage2Death] + float32(float32(rec)*r.event[Return][lane])

	if total := ends[Return]; b.clock[lane] >= total {
		b.clock[lane] -= total
	} else {
		b.fire(lane, r, &ends, s, tick, tilted)
	}
	return float32((f1 + f2) * r.bite[lane])
}

// fire draws and applies the events of a lane whose step is not empty.
func (b *Block) fire(lane uint, r *Rates, ends *[events]float32, susceptible int32, tick uint32, tilted bool) {
	lane %= lanes
	counter, salt := b.counter[lane]+tick, b.salt[lane]
	rng := dist.Key(uint64(salt)<<32 | uint64(counter)).Rand()
	e, i1 := int(b.People[Exposed][lane]), int(b.People[Stage1][lane])
	i2, rec := int(b.People[Stage2][lane]), int(b.People[Recovered][lane])

	var n [events]int
	if total := ends[Return]; total > crowded {
		// Whether the clock ran out was looked at, so its first point must count.
		first := float64(b.clock[lane])
		held := [events]int{0, e, e, i1, i1, i1, i2, i2, i2, rec}
		var means [events]float64
		for event := range means {
			means[event] = float64(held[event]) * float64(r.event[event][lane])
		}
		if tilted {
			for tilt, event := range tiltedEvents {
				means[event] *= float64(b.factor[tilt][lane])
			}
		}
		means[Infection] = float64(ends[Infection])
		for event, mean := range means {
			switch {
			case first < 0:
				n[event] = rng.Poisson(mean)
			case first < mean:
				n[event] = 1 + rng.Poisson(mean-first)
			}
			first -= mean
		}
		b.clock[lane] = exponential(counter, salt)
	} else {
		at, event := b.clock[lane], 0
		for ; at < total; counter++ {
			for at >= ends[event] {
				event++
			}
			n[event]++
			at += exponential(counter, salt)
		}
		b.clock[lane] = at - total
	}

	if tilted {
		for tilt, event := range tiltedEvents {
			b.drawn[tilt][lane] += int32(n[event])
		}
	}
	n[Infection], n[Return] = min(n[Infection], int(susceptible)), min(n[Return], rec)
	if n[Onset]+n[ExposedDeath] > e {
		rng.Thin(n[Onset:Progression], e)
	}
	if n[Progression]+n[Stage1Reported]+n[Stage1Death] > i1 {
		rng.Thin(n[Progression:Stage2Reported], i1)
	}
	if n[Stage2Reported]+n[Stage2Missed]+n[Stage2Death] > i2 {
		rng.Thin(n[Stage2Reported:Return], i2)
	}

	b.People[Exposed][lane] += int32(n[Infection] - n[Onset] - n[ExposedDeath])
	b.People[Stage1][lane] += int32(n[Onset] - n[Progression] - n[Stage1Reported] - n[Stage1Death])
	b.People[Stage2][lane] += int32(n[Progression] - n[Stage2Reported] - n[Stage2Missed] - n[Stage2Death])
	b.People[Recovered][lane] += int32(n[Stage1Reported] + n[Stage2Reported] + n[Stage2Missed] - n[Return])
	b.Tally[Infections][lane] += int32(n[Infection])
	b.Tally[Passive1][lane] += int32(n[Stage1Reported])
	b.Tally[Passive2][lane] += int32(n[Stage2Reported])
	b.Tally[Deaths][lane] += int32(n[Stage2Missed])
}

// exponential returns the Exp(1) variate that belongs to a counter and a salt.
//
// Three rounds of xorshift and multiply (with the constants of Wellons's
// triple32) give an odd 31-bit number u = m·2^e, with m between √½ and √2. Then
// −log(u/2³¹) = (31−e)·log 2 − 2·atanh((m−1)/(m+1)), and four terms of the
// series of atanh are exact in float32.
func exponential(counter, salt uint32) float32 {
	x := (counter ^ counter>>17 ^ salt) * 0xed5ad4bb
	x += salt
	x = (x ^ x>>11) * 0xac4c1b51
	x = (x ^ x>>15) * 0x31848bab
	x ^= x >> 14

	const sqrtHalf = 0x3f3504f3
	bits := math.Float32bits(float32(int32(x>>1|1))) - sqrtHalf
	m := math.Float32frombits(bits&0x7fffff + sqrtHalf)
	s := (m - 1) / (m + 1)
	q := float32(s * s)
	series := float32((float32((float32(q*(2.0/7))+2.0/5)*q)+2.0/3)*q) + 2
	return float32(float32(int32(31-bits>>23))*math.Ln2) - float32(s*series)
}
