package settings

import (
	"ghatfit/core/hat"
	"ghatfit/core/outlook"
)

// Levers is a strategy as the monitor's dials give it. A nil lever leaves that thing as it is.
type Levers struct {
	Delay         int      // years that pass unchanged after the data
	Coverage      *float64 // share of people screened each year
	PassiveFactor *float64 // times the last year's rates of passive detection
	Reduction     *float64 // of flies after a year of targets
}

// For returns the strategy of an area, as a strategy file with the same values would.
func (l Levers) For(_ string, area *hat.Area) (outlook.Strategy, error) {
	s := strategy{from: area.Last + 1 + l.Delay}
	if l.Coverage != nil {
		s.screening.set(*l.Coverage)
	}
	if l.PassiveFactor != nil {
		s.passive.set(*l.PassiveFactor)
	}
	if l.Reduction != nil {
		s.control = control{given: true, strength: "reduction", reduction: *l.Reduction}
	}
	return s.build(area)
}
