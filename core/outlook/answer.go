package outlook

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Estimate is a number with its Monte Carlo standard error.
type Estimate struct{ Value, Error float64 }

// Answer is what one area's paths say of the end of transmission.
type Answer struct {
	// PEoT is the probability that it has ended by a given year.
	PEoT Estimate
	// Year is where that probability crosses one half, on straight lines between the years, so that a small
	// change shows. Rounded up, it is the outlook's. It is NaN if the crossing is outside the years shown.
	Year Estimate
}

// answerBlocks is how many runs of consecutive draws are left out in turn to find an
// error. Each is long beside a chain's memory, so they are nearly independent.
const answerBlocks = 25

// Answer returns that of a single area's paths, for PEoT by one of the years shown.
func (p *Paths) Answer(by int) Answer {
	return jackknife(p.leavingOutBlocks(by, []float64{1}))
}

// Change returns how the answer changes when the draws that were projected are given weights.
// Both answers come from the same paths, so the change is far more precise than either.
func (p *Paths) Change(by int, weights []float64) Answer {
	changes := p.leavingOutBlocks(by, weights)
	for block, before := range p.leavingOutBlocks(by, []float64{1}) {
		floats.Sub(changes[block][:], before[:])
	}
	return jackknife(changes)
}

// leavingOutBlocks returns PEoT and the year without each block of paths in turn, and then with them all.
func (p *Paths) leavingOutBlocks(by int, weights []float64) [][2]float64 {
	// By block, the weight of the paths that are first free of transmission in each year, or in none shown.
	var ending [answerBlocks + 1][]float64
	for block := range ending {
		ending[block] = make([]float64, len(p.values)+1)
	}
	all := make([]float64, len(p.values)+1)
	for path, last := range p.lastYears {
		at := min(max(last[Transmission]+1-p.first, 0), len(p.values))
		weight := weights[path*len(weights)/len(p.lastYears)] // that of its draw; see Project
		ending[path*answerBlocks/len(p.lastYears)][at] += weight
		all[at] += weight
	}
	answers := make([][2]float64, len(ending))
	for block, leftOut := range ending {
		ended := floats.CumSum(leftOut, floats.SubTo(leftOut, all, leftOut))
		floats.Scale(1/ended[len(p.values)], ended)
		answers[block] = [2]float64{ended[by-p.first], math.NaN()}
		for i := 1; i < len(p.values); i++ {
			if ended[i-1] < 0.5 && ended[i] >= 0.5 {
				answers[block][1] = float64(p.first+i) - (ended[i]-0.5)/(ended[i]-ended[i-1])
			}
		}
	}
	return answers
}

func jackknife(answers [][2]float64) Answer {
	var estimates [2]Estimate
	for i, whole := range answers[answerBlocks] {
		squares := 0.0
		for _, without := range answers[:answerBlocks] {
			squares += (without[i] - whole) * (without[i] - whole)
		}
		estimates[i] = Estimate{whole, math.Sqrt(squares * (answerBlocks - 1) / answerBlocks)}
	}
	return Answer{PEoT: estimates[0], Year: estimates[1]}
}
