package settings

import (
	"fmt"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
)

// Levers is a strategy as the monitor's dials give it. A nil or zero lever leaves that thing as it is.
type Levers struct {
	Delay         int      // years that pass unchanged after the data
	Coverage      *float64 // share of people screened each year
	HighRisk      *float64 // share of the high-risk group screened each year
	StopAfter     int      // empty years after which screening stops, or WHORule
	PassiveFactor *float64 // times the last year's rates of passive detection
	Reduction     *float64 // of flies after a year of targets
	ControlYears  int      // after which no more targets are deployed
}

// For returns the strategy of an area, as a strategy file with the same values would.
func (l Levers) For(_ string, area *hat.Area) (outlook.Strategy, error) {
	s := strategy{from: area.Last + 1 + l.Delay, stopAfter: l.StopAfter}
	if l.Coverage != nil {
		s.screening.set(*l.Coverage)
	}
	if l.HighRisk != nil {
		s.highRisk.set(*l.HighRisk)
	}
	if l.PassiveFactor != nil {
		s.passive.set(*l.PassiveFactor)
	}
	if l.Reduction != nil {
		s.control = control{given: true, strength: "reduction", reduction: *l.Reduction}
	}
	if l.ControlYears > 0 {
		s.control.given, s.control.campaign.End = true, float64(s.from+l.ControlYears)
	}
	return s.build(area)
}

// Encode returns the strategy file that does the same for data which end in a year.
func (l Levers) Encode(lastYear int) []byte {
	from := lastYear + 1 + l.Delay
	var screening, passive, control []string
	add := func(lines *[]string, key string, value *float64) {
		if value != nil {
			*lines = append(*lines, fmt.Sprint(key, " = ", *value))
		}
	}
	add(&screening, "coverage", l.Coverage)
	add(&screening, "high_risk", l.HighRisk)
	add(&passive, "factor", l.PassiveFactor)
	add(&control, "reduction", l.Reduction)
	if l.StopAfter == WHORule {
		screening = append(screening, `stop_after = "who"`)
	} else if l.StopAfter > 0 {
		screening = append(screening, fmt.Sprint("stop_after = ", l.StopAfter))
	}
	if l.ControlYears > 0 {
		control = append(control, fmt.Sprint("end = ", from+l.ControlYears))
	}
	file := fmt.Sprintf("# For ghatfit project --strategy\nfrom = %d\n", from)
	for i, lines := range [][]string{screening, passive, control} {
		if len(lines) > 0 {
			file += "\n[" + []string{"screening", "passive", "vector_control"}[i] + "]\n" + strings.Join(lines, "\n") + "\n"
		}
	}
	return []byte(file)
}
