package report

import (
	"ghatfit/core/diag"
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// Interval is a median with its 50% and 95% limits.
type Interval struct {
	Q025   text.Number `json:"q025"`
	Q25    text.Number `json:"q25"`
	Median text.Number `json:"median"`
	Q75    text.Number `json:"q75"`
	Q975   text.Number `json:"q975"`
}

// NewInterval returns an interval in the form that JSON takes.
func NewInterval(v diag.Interval) Interval {
	return Interval{
		text.Number(v.Q025), text.Number(v.Q25), text.Number(v.Median), text.Number(v.Q75), text.Number(v.Q975),
	}
}

func (v Interval) cells(decimals int) []Cell {
	return []Cell{
		decimal(v.Q025, decimals), decimal(v.Q25, decimals), decimal(v.Median, decimals), decimal(v.Q75, decimals),
		decimal(v.Q975, decimals),
	}
}

// Calibration is the result of calibrating the particle count.
type Calibration struct {
	Recommended *int    `json:"recommended"`
	Counts      []Count `json:"counts"`
	Filter      string  `json:"filter"`
	// Other is the same for the other filter, if that was measured too.
	Other *Calibration `json:"other,omitempty"`
}

// Count is how the filter does with one particle count. Its interval is that of the negative log posterior.
type Count struct {
	Particles int `json:"particles"`
	Interval
	SD            text.Number `json:"sd"`
	Failed        float64     `json:"failed"`
	SecondsPerRun text.Number `json:"seconds_per_run"`
}

// NewCalibration returns a calibration in the form that JSON takes.
func NewCalibration(c *analysis.Calibration) Calibration {
	result := Calibration{Filter: string(c.Filter)}
	if c.Other != nil {
		other := NewCalibration(c.Other)
		result.Other = &other
	}
	if best := c.Recommended(); best > 0 {
		result.Recommended = &best
	}
	for i, b := range c.Boxes {
		count := Count{b.Particles, NewInterval(b.Spread), text.Number(b.Noise), b.Failed, text.Missing()}
		if c.Seconds != nil {
			count.SecondsPerRun = text.Number(c.Seconds[i])
		}
		result.Counts = append(result.Counts, count)
	}
	return result
}

// Table lays the calibration out.
func (c Calibration) Table() *Table {
	t := NewTable("particles", "q025", "q25", "median", "q75", "q975", "sd", "failed", "ms_per_run", "filter")
	for one := &c; one != nil; one = one.Other {
		for _, count := range one.Counts {
			t.Add(append(append([]Cell{Whole(count.Particles)}, count.cells(1)...),
				decimal(count.SD, 2), percentage(count.Failed, 1), decimal(1000*count.SecondsPerRun, 2),
				Words(one.Filter))...)
		}
	}
	return t
}
