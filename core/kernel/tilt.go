package kernel

// The events whose rates a lane can tilt.
const (
	TiltInfection = iota
	TiltProgression
	TiltStage1Reported
	TiltStage2Reported
	TiltStage2Missed
	Tilts
)

var tiltedEvents = [Tilts]int{Infection, Progression, Stage1Reported, Stage2Reported, Stage2Missed}

// tilting is the part of a Block that only [Kernel.AdvanceTilted] uses.
type tilting struct {
	factor [Tilts][lanes]float32
	drawn  [Tilts][lanes]int32

	// Sums over the steps: of the infections expected without a tilt, and of the people in each stage.
	infections, stage1Steps, stage2Steps [lanes]float32
}

// Tilt sets the factors by which a lane's rates are multiplied, and starts its counts afresh.
func (b *Block) Tilt(lane int, factors *[Tilts]float32) {
	for tilt, factor := range factors {
		b.factor[tilt][lane], b.drawn[tilt][lane] = factor, 0
	}
	b.infections[lane], b.stage1Steps[lane], b.stage2Steps[lane] = 0, 0, 0
}

// Tilted returns how many of each event a lane has drawn since [Block.Tilt], and
// how many its path would have led one to expect without the tilt. With factor λ,
// the path is exp((λ−1)·expected)/λ^drawn times as likely untilted as tilted.
//
// That holds only for the Poisson counts as drawn, so these are taken before a
// compartment that holds too few people thins them. The tallies are not.
func (b *Block) Tilted(lane int, r *Rates) (drawn, expected [Tilts]float32) {
	for tilt := range drawn {
		drawn[tilt] = float32(b.drawn[tilt][lane])
	}
	return drawn, [Tilts]float32{
		TiltInfection:      b.infections[lane],
		TiltProgression:    b.stage1Steps[lane] * r.event[Progression][lane],
		TiltStage1Reported: b.stage1Steps[lane] * r.event[Stage1Reported][lane],
		TiltStage2Reported: b.stage2Steps[lane] * r.event[Stage2Reported][lane],
		TiltStage2Missed:   b.stage2Steps[lane] * r.event[Stage2Missed][lane],
	}
}

// AdvanceTilted is [Kernel.Advance] with each lane's rates multiplied by the
// factors of its last [Block.Tilt]. Factors of 1 give the same bits as Advance.
func (k Kernel) AdvanceTilted(blocks []Block, n int, rates *Rates, flies []FlyStep, tick int) {
	k.advance(blocks, n, rates, flies, tick, true)
}
