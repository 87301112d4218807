package main

// These mirror kernel.go. The kernel's tests compare the generated code with the
// portable kernel bit for bit, which fails if the two drift apart.

const row = 64 // bytes in one array of 16 lanes

// Rows of a Block.
const (
	rowPeople  = 0
	rowTally   = 4
	rowFlies   = 8
	rowClock   = 12
	rowCounter = 13
	rowSalt    = 14
	rowFactor  = 15
	rowDrawn   = 20
	rowSums    = 25 // expected infections, and the people in stages 1 and 2
	blockRows  = 28
)

// Rows of Rates.
const (
	rowSize = iota
	rowBite
	rowImported
	rowEvent
)

// Indices of the float32 fields of a FlyStep.
const (
	flyCarry      = 0
	flyGain       = 16
	flySaturation = 20
)

const (
	exposed = iota
	stage1
	stage2
	recovered
)

const (
	infection = iota
	onset
	exposedDeath
	progression
	stage1Reported
	stage1Death
	stage2Reported
	stage2Missed
	stage2Death
	returning
	events
)

// leaving lists, for each compartment, the events that take a person out of it.
var leaving = [4][]int{
	exposed:   {onset, exposedDeath},
	stage1:    {progression, stage1Reported, stage1Death},
	stage2:    {stage2Reported, stage2Missed, stage2Death},
	recovered: {returning},
}

// entering lists, for each compartment, the events that bring a person into it.
var entering = [4][]int{
	exposed:   {infection},
	stage1:    {onset},
	stage2:    {progression},
	recovered: {stage1Reported, stage2Reported, stage2Missed},
}

// tallied lists the event that each of a Block's tallies counts.
var tallied = [4]int{infection, stage1Reported, stage2Reported, stage2Missed}

// tiltedEvents lists the events whose rates a tilted step multiplies.
var tiltedEvents = []int{infection, progression, stage1Reported, stage2Reported, stage2Missed}

const (
	tilts = 5
	sums  = 3
)

const (
	crowded = 128
	trickle = 1e-24
)
