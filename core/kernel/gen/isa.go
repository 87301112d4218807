package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa hides what differs between AVX2 and AVX-512: the width, and whether a
// comparison gives a vector of all-ones lanes or a mask register.
type isa struct{ wide bool }

func (a isa) vector() reg.VecVirtual {
	if a.wide {
		return ZMM()
	}
	return YMM()
}

// op emits a three-operand instruction for x ∘ y and returns the new register.
// Only y may be in memory.
func (a isa) op(instruction func(...Op), x, y Op) reg.VecVirtual {
	out := a.vector()
	instruction(y, x, out)
	return out
}

func (a isa) unary(instruction func(...Op), x Op) reg.VecVirtual {
	out := a.vector()
	instruction(x, out)
	return out
}

func (a isa) load(m Mem) reg.VecVirtual { return a.unary(VMOVUPS, m) }

func (a isa) shiftRight(x Op, bits uint8) reg.VecVirtual { return a.op(VPSRLD, x, U8(bits)) }

const lessThan = 0x11 // VCMPPS: ordered, quiet

// less compares floats, and returns the mask of the lanes where x < y.
func (a isa) less(x, y Op) Op {
	var mask Op = YMM()
	if a.wide {
		mask = K()
	}
	VCMPPS(U8(lessThan), y, x, mask)
	return mask
}

// test sets the zero flag if no lane is in the mask.
func (a isa) test(mask Op) {
	if a.wide {
		KORTESTW(mask, mask)
	} else {
		VTESTPS(mask, mask)
	}
}

// testNegative sets the zero flag if no lane of x is negative.
func (a isa) testNegative(x Op) {
	if a.wide {
		mask := K()
		VPMOVD2M(x, mask)
		x = mask
	}
	a.test(x)
}

// count adds one to the lanes of n that are in the mask.
func (a isa) count(n, mask Op) {
	if a.wide {
		VPADDD(integer(1), n, mask, n)
	} else {
		VPSUBD(mask, n, n)
	}
}

// addWhere adds the floats x to the lanes of sum that are in the mask.
func (a isa) addWhere(sum, x, mask Op) {
	if a.wide {
		VADDPS(x, sum, mask, sum)
	} else {
		VADDPS(a.op(VANDPS, x, mask), sum, sum)
	}
}

var constants = map[uint32]Mem{}

// integer returns read-only memory that holds value in every lane.
func integer(value uint32) Mem {
	if _, made := constants[value]; !made {
		constants[value] = GLOBL(fmt.Sprintf("all%08x", value), RODATA|NOPTR)
		for offset := 0; offset < row; offset += 8 {
			DATA(offset, U64(uint64(value)<<32|uint64(value)))
		}
	}
	return constants[value]
}

func float(value float32) Mem { return integer(math.Float32bits(value)) }
