// Command gen writes the AVX2 and AVX-512 forms of the step in ../portable.go.
// It is a module of its own, so that avo is no dependency of ghatfit.
package main

import (
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	Package("ghatfit/core/kernel/gen/types")
	emit("stepAVX2", step{isa: isa{wide: false}})
	emit("stepAVX512", step{isa: isa{wide: true}})
	emit("tiltedAVX2", step{isa: isa{wide: false}, tilted: true})
	emit("tiltedAVX512", step{isa: isa{wide: true}, tilted: true})
	Generate()
}

// step emits the code for one unit: a whole block with AVX-512, half with AVX2.
type step struct {
	isa
	tilted              bool
	block, rates, flies reg.Register
	locals              reg.Register // aligned scratch rows on the stack
}

// Scratch rows.
const (
	localEnds = iota
	localTick = events + iota - 1
	localBitten
	localSusceptible
	localClock
	localDrawn
	localSums = localDrawn + tilts
	localRows = localSums + sums
)

func rowOf(base reg.Register, index int) Mem { return Mem{Base: base, Disp: index * row} }

func (s step) state(index int) Mem { return rowOf(s.block, index) }
func (s step) rate(index int) Mem  { return rowOf(s.rates, index) }
func (s step) local(index int) Mem { return rowOf(s.locals, index) }

func emit(name string, s step) {
	TEXT(name, 0, "func(blocks *Block, from, to int, rates *Rates, flies *FlyStep, tick uint32) int")
	Pragma("noescape")
	s.block, s.locals = GP64(), GP64()
	blocks, unit, end := Load(Param("blocks"), GP64()), Load(Param("from"), GP64()), Load(Param("to"), GP64())
	s.rates, s.flies = Load(Param("rates"), GP64()), Load(Param("flies"), GP64())
	LEAQ(AllocLocal((localRows+1)*row).Offset(row-1), s.locals)
	ANDQ(I8(-row), s.locals)
	tick := XMM()
	VMOVD(Load(Param("tick"), GP32()), tick)
	VMOVUPS(s.unary(VPBROADCASTD, tick), s.local(localTick))

	Label("unit")
	s.locate(blocks, unit)
	total := s.layOutEvents()
	s.test(s.less(s.load(float(crowded)), total))
	JNZ(LabelRef("done"))
	at := s.load(s.state(rowClock))
	s.test(s.less(at, total))
	JZ(LabelRef("quiet"))
	s.apply(s.countEvents(at))
	VMOVUPS(s.local(localClock), at)

	Label("quiet")
	VMOVUPS(s.op(VSUBPS, at, s.local(localEnds+returning)), s.state(rowClock))
	for i := 0; s.tilted && i < sums; i++ {
		VMOVUPS(s.op(VADDPS, s.load(s.state(rowSums+i)), s.local(localSums+i)), s.state(rowSums+i))
	}
	s.stepFlies()
	INCQ(unit)
	CMPQ(unit, end)
	JL(LabelRef("unit"))

	Label("done")
	Store(unit, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

func (s step) locate(blocks, unit reg.Register) {
	MOVQ(unit, s.block)
	if !s.wide {
		SHRQ(U8(1), s.block)
	}
	IMUL3Q(U32(blockRows*row), s.block, s.block)
	ADDQ(blocks, s.block)
	if !s.wide {
		half := GP64()
		MOVQ(unit, half)
		ANDQ(U8(1), half)
		SHLQ(U8(5), half)
		ADDQ(half, s.block)
	}
}

// layOutEvents stores where each event's stretch ends, and returns the last end.
func (s step) layOutEvents() reg.VecVirtual {
	Comment("Lay the expected counts of the events end to end.")
	susceptible := s.load(s.rate(rowSize))
	var held [4]reg.VecVirtual
	for c := range held {
		VPSUBD(s.state(rowPeople+c), susceptible, susceptible)
		held[c] = s.unary(VCVTDQ2PS, s.state(rowPeople+c))
	}
	VMOVUPS(susceptible, s.local(localSusceptible))
	VMOVUPS(s.op(VMULPS, s.op(VADDPS, held[stage1], held[stage2]), s.rate(rowBite)), s.local(localBitten))

	force := s.op(VMULPS, s.load(s.state(rowFlies+3)), s.rate(rowEvent+infection))
	end := s.op(VMULPS, s.unary(VCVTDQ2PS, susceptible), s.op(VADDPS, force, s.rate(rowImported)))
	if s.tilted { // set aside, since the unit may yet be left to the portable code
		for i, term := range [sums]reg.VecVirtual{end, held[stage1], held[stage2]} {
			VMOVUPS(term, s.local(localSums+i))
		}
	}
	end = s.tilt(infection, end)
	VMOVUPS(end, s.local(localEnds+infection))
	for c, exits := range leaving {
		for _, event := range exits {
			end = s.op(VADDPS, end, s.tilt(event, s.op(VMULPS, held[c], s.rate(rowEvent+event))))
			VMOVUPS(end, s.local(localEnds+event))
		}
	}
	return end
}

// tilt multiplies an event's expected count by its factor, if it has one.
func (s step) tilt(event int, expected reg.VecVirtual) reg.VecVirtual {
	if i := slices.Index(tiltedEvents, event); s.tilted && i >= 0 {
		return s.op(VMULPS, expected, s.state(rowFactor+i))
	}
	return expected
}

// countEvents walks the Poisson process from at until every lane has passed its
// last end, stores where it stopped, and returns the count of each event.
func (s step) countEvents(at reg.VecVirtual) [events]reg.VecVirtual {
	Comment("Count the points before each end.")
	var n [events]reg.VecVirtual
	for event := range n {
		n[event] = s.vector()
		VXORPS(n[event], n[event], n[event])
	}
	counter := s.op(VPADDD, s.load(s.state(rowCounter)), s.local(localTick))
	Label("point")
	gap := s.exponential(counter)
	VPADDD(integer(1), counter, counter)
	var inside Op
	for event := range n {
		inside = s.less(at, s.local(localEnds+event))
		s.count(n[event], inside)
	}
	s.addWhere(at, gap, inside)
	s.test(s.less(at, s.local(localEnds+returning)))
	JNZ(LabelRef("point"))
	VMOVUPS(at, s.local(localClock))
	for event := returning; event > infection; event-- {
		VPSUBD(n[event-1], n[event], n[event])
	}
	return n
}

func (s step) exponential(counter reg.VecVirtual) reg.VecVirtual {
	mix := func(x reg.VecVirtual, bits uint8) reg.VecVirtual { return s.op(VXORPS, x, s.shiftRight(x, bits)) }
	x := s.op(VPMULLD, s.op(VXORPS, mix(counter, 17), s.state(rowSalt)), integer(0xed5ad4bb))
	x = s.op(VPADDD, x, s.state(rowSalt))
	x = s.op(VPMULLD, mix(x, 11), integer(0xac4c1b51))
	x = s.op(VPMULLD, mix(x, 15), integer(0x31848bab))
	x = s.op(VORPS, s.shiftRight(mix(x, 14), 1), integer(1))

	const sqrtHalf = 0x3f3504f3
	bits := s.op(VPSUBD, s.unary(VCVTDQ2PS, x), integer(sqrtHalf))
	m := s.op(VPADDD, s.op(VANDPS, bits, integer(0x7fffff)), integer(sqrtHalf))
	ratio := s.op(VDIVPS, s.op(VSUBPS, m, float(1)), s.op(VADDPS, m, float(1)))
	square := s.op(VMULPS, ratio, ratio)
	series := s.op(VADDPS, s.op(VMULPS, square, float(2.0/7)), float(2.0/5))
	series = s.op(VADDPS, s.op(VMULPS, series, square), float(2.0/3))
	series = s.op(VADDPS, s.op(VMULPS, series, square), float(2))
	logM := s.op(VMULPS, ratio, series)
	halvings := s.unary(VCVTDQ2PS, s.op(VPSUBD, s.load(integer(31)), s.shiftRight(bits, 23)))
	return s.op(VSUBPS, s.op(VMULPS, halvings, float(math.Ln2)), logM)
}

// apply moves the people. Capping each count at what its compartment held is
// exact unless two kinds of event compete for too few people; the unit is then
// left, unchanged, to the portable code.
func (s step) apply(n [events]reg.VecVirtual) {
	for i := 0; s.tilted && i < tilts; i++ {
		VMOVUPS(n[tiltedEvents[i]], s.local(localDrawn+i))
	}
	Comment("Let no more leave a compartment than it held.")
	VPMINSD(s.local(localSusceptible), n[infection], n[infection])
	var staying [4]reg.VecVirtual
	for c, exits := range leaving {
		staying[c] = s.load(s.state(rowPeople + c))
		for _, event := range exits {
			VPMINSD(s.state(rowPeople+c), n[event], n[event])
			VPSUBD(n[event], staying[c], staying[c])
		}
	}
	s.testNegative(s.op(VORPS, s.op(VORPS, staying[exposed], staying[stage1]), staying[stage2]))
	JNZ(LabelRef("done"))

	Comment("Move the people and count them.")
	for c, entries := range entering {
		for _, event := range entries {
			VPADDD(n[event], staying[c], staying[c])
		}
		VMOVUPS(staying[c], s.state(rowPeople+c))
	}
	for t, event := range tallied {
		VMOVUPS(s.op(VPADDD, n[event], s.state(rowTally+t)), s.state(rowTally+t))
	}
	for i := 0; s.tilted && i < tilts; i++ {
		VMOVUPS(s.op(VPADDD, s.load(s.state(rowDrawn+i)), s.local(localDrawn+i)), s.state(rowDrawn+i))
	}
}

func (s step) stepFlies() {
	Comment("Step the flies, from both groups' share of the bites.")
	coefficient := func(index int) reg.VecVirtual { return s.unary(VBROADCASTSS, Mem{Base: s.flies, Disp: 4 * index}) }
	const swapNeighbours = 0xb1
	own := s.load(s.local(localBitten))
	x := s.op(VADDPS, s.op(VADDPS, own, s.op(VPSHUFD, own, U8(swapNeighbours))), float(trickle))
	var y [4]reg.VecVirtual
	for i := range y {
		y[i] = s.load(s.state(rowFlies + i))
	}
	infected := s.op(VADDPS, s.op(VADDPS, s.op(VADDPS, y[0], y[1]), y[2]), y[3])
	in := s.op(VMULPS, x, s.op(VSUBPS, s.load(float(1)), s.op(VMULPS, coefficient(flySaturation), infected)))
	for i := range y {
		next := s.op(VMULPS, coefficient(flyGain+i), in)
		for j := 0; j <= i; j++ {
			next = s.op(VADDPS, next, s.op(VMULPS, coefficient(flyCarry+4*i+j), y[j]))
		}
		VMOVUPS(next, s.state(rowFlies+i))
	}
}
