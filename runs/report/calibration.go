package report

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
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
	// Recommended is the smallest count that is enough, and Fastest the one of those that should sample fastest.
	Recommended *int    `json:"recommended"`
	Counts      []Count `json:"counts"`
	Filter      string  `json:"filter"`
	Fastest     *int    `json:"fastest"`
	InUse       *int    `json:"in_use"` // by the fit, if it has this filter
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

	SDError        text.Number `json:"sd_error"`
	DrawsPerSecond text.Number `json:"draws_per_second"`
	Speed          text.Number `json:"speed"` // as a multiple of that of the first filter's fastest count
	Years          []YearShare `json:"years"`

	note string
}

// YearShare is a year's share of the variance of the log likelihood, with its standard error.
type YearShare struct {
	Year  int         `json:"year"`
	Share text.Number `json:"share"`
	Error text.Number `json:"error"`
}

// NewCalibration returns a calibration in the form that JSON takes.
func NewCalibration(c *analysis.Calibration) Calibration {
	return newCalibration(c, figure.NewCounts(c))
}

func newCalibration(c *analysis.Calibration, all figure.Counts) Calibration {
	result := Calibration{Filter: string(c.Filter), Recommended: unlessZero(c.Recommended())}
	result.Fastest = unlessZero(c.Fastest())
	if c.Fit != nil && c.Fit.Filter == c.Filter {
		result.InUse = unlessZero(c.Fit.Particles)
	}
	if c.Other != nil {
		other := newCalibration(c.Other, all)
		result.Other = &other
	}
	for _, count := range all.Of(c.Filter) {
		result.Counts = append(result.Counts, newCount(count))
	}
	return result
}

func unlessZero(n int) *int {
	if n == 0 {
		return nil
	}
	return &n
}

func newCount(c figure.Count) Count {
	count := Count{
		Particles: c.Particles, Interval: NewInterval(c.Spread), SD: text.Number(c.Noise), Failed: c.Failed,
		SecondsPerRun: text.Number(c.Seconds), SDError: text.Missing(),
		DrawsPerSecond: text.Number(c.DrawsPerSecond), Speed: text.Number(c.Speed), Years: []YearShare{},
		note: c.Note(),
	}
	if c.NoiseError > 0 {
		count.SDError = text.Number(c.NoiseError)
	}
	for _, y := range c.Years {
		count.Years = append(count.Years, YearShare{y.Year, text.Number(y.Share), text.Number(y.Error)})
	}
	return count
}

var (
	boxHeadings  = []string{"particles", "q025", "q25", "median", "q75", "q975", "sd", "failed", "ms_per_run", "filter"}
	gainHeadings = []string{"sd_error", "draws_per_second", "speed", "note"}
)

func (c Count) boxCells(filter string) []Cell {
	return slices.Concat([]Cell{Whole(c.Particles)}, c.cells(1),
		[]Cell{decimal(c.SD, 2), percentage(c.Failed, 1), decimal(1000*c.SecondsPerRun, 2), Words(filter)})
}

func (c Count) gainCells() []Cell {
	return []Cell{
		decimal(c.SDError, 2), Shown(c.DrawsPerSecond, Roughly(float64(c.DrawsPerSecond))), decimal(c.Speed, 1),
		Words(c.note),
	}
}

// Table lays the calibration out.
func (c Calibration) Table() *Table {
	t := NewTable(slices.Concat(boxHeadings, gainHeadings)...)
	for one := &c; one != nil; one = one.Other {
		for _, count := range one.Counts {
			t.Add(slices.Concat(count.boxCells(one.Filter), count.gainCells())...)
		}
	}
	return t
}

// String lays the calibration out as two tables, each narrow enough for a terminal.
func (c Calibration) String() string {
	boxes := NewTable(boxHeadings...)
	gains := NewTable(slices.Concat([]string{"particles", "filter", "sd"}, gainHeadings)...)
	for one := &c; one != nil; one = one.Other {
		for _, count := range one.Counts {
			boxes.Add(count.boxCells(one.Filter)...)
			gains.Add(append([]Cell{Whole(count.Particles), Words(one.Filter), decimal(count.SD, 2)},
				count.gainCells()...)...)
		}
	}
	return boxes.String() + "\n" + gains.String()
}
