package report

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/tsetse"
	"ghatfit/runs/analysis"
	"ghatfit/runs/settings"
	"ghatfit/runs/text"
)

// Estimate is a maximum likelihood estimate with its 95% interval.
type Estimate struct {
	Estimate text.Number `json:"estimate"`
	Lower    text.Number `json:"lower"`
	Upper    text.Number `json:"upper"`
}

func (e Estimate) cells(name string) []Cell {
	cell := func(x text.Number) Cell { return Shown(x, text.Resolved(x, e.Estimate/1000)) }
	return []Cell{Words(name), cell(e.Estimate), cell(e.Lower), cell(e.Upper)}
}

// Tsetse is the result of fitting trap catches.
type Tsetse struct {
	FMax          Estimate      `json:"f_max"`
	BV            Estimate      `json:"b_v"`
	Scale         float64       `json:"catch_before_control"`
	Reduction     float64       `json:"reduction"`
	Dispersion    text.Number   `json:"dispersion"`
	LogLikelihood text.Number   `json:"log_likelihood"`
	Settings      string        `json:"settings"`
	Simulated     bool          `json:"simulated"`
	Warnings      []string      `json:"warnings"`
	Course        []TsetseMonth `json:"course"`
}

// TsetseMonth is the targets' efficacy and the flies that are left, if deployments go on and if they stop.
type TsetseMonth struct {
	Time            float64 `json:"time"`
	Efficacy        float64 `json:"efficacy"`
	Flies           float64 `json:"flies"`
	EfficacyIfStops float64 `json:"efficacy_if_stopped"`
	FliesIfStops    float64 `json:"flies_if_stopped"`
}

// Table gives the course month by month.
func (t Tsetse) Table() *Table {
	table := NewTable("time", "efficacy", "flies", "efficacy_if_stopped", "flies_if_stopped")
	for _, m := range t.Course {
		table.Add(decimal(m.Time, 2), decimal(m.Efficacy, 4), decimal(m.Flies, 4), decimal(m.EfficacyIfStops, 4),
			decimal(m.FliesIfStops, 4))
	}
	return table
}

// FlyPlot returns the flies' course.
func (t Tsetse) FlyPlot() (title string, curves []Curve) {
	for _, m := range t.Course {
		curves = addPoint(curves, "targets go on", m.Time, text.Number(m.Flies), false)
		curves = addPoint(curves, "they stop", m.Time, text.Number(m.FliesIfStops), false)
	}
	return "% of adult flies left", curves
}

// EfficacyPlot returns the targets' effect over time.
func (t Tsetse) EfficacyPlot() (title string, curves []Curve) {
	for _, m := range t.Course {
		curves = addPoint(curves, "targets go on", m.Time, text.Number(m.Efficacy), false)
		curves = addPoint(curves, "they stop", m.Time, text.Number(m.EfficacyIfStops), false)
	}
	return "host-seeking flies that die on a target, %", curves
}

// TsetseOf returns a fit of trap catches in the form that JSON takes.
func TsetseOf(fit analysis.VectorControl, simulated bool) Tsetse {
	estimate := func(e tsetse.Estimate) Estimate {
		return Estimate{text.Number(e.Value), text.Number(e.Lo), text.Number(e.Hi)}
	}
	rounded := func(x float64) float64 { return math.Round(x*1e5) / 1e5 }
	campaign := fit.Campaign
	campaign.FMax = rounded(campaign.FMax)
	campaign.Dates = slices.Clone(campaign.Dates)
	for i, date := range campaign.Dates {
		campaign.Dates[i] = math.Ceil(date*1e4-1e-6) / 1e4 // up, so that it stays on its day
	}
	const yearsAhead = 8
	var course []TsetseMonth
	for _, month := range fit.Courses(yearsAhead) {
		course = append(course, TsetseMonth(month))
	}
	return Tsetse{
		Course: course,
		FMax:   estimate(fit.FMax), BV: estimate(fit.BV), Scale: fit.Scale, Reduction: fit.Reduction,
		Dispersion: text.Number(fit.Dispersion), LogLikelihood: text.Number(fit.LogLikelihood),
		Simulated: simulated, Warnings: append([]string{}, fit.Warnings...),
		Settings: fmt.Sprintf("[constants]\nb_v = %s\n\n%s",
			text.Exact(rounded(fit.BV.Value)), settings.EncodeCampaign(campaign)),
	}
}

func (t Tsetse) String() string {
	table := NewTable("", "estimate", "95% from", "to")
	table.Add(t.FMax.cells("f_max")...)
	table.Add(t.BV.cells("b_v")...)
	label := ""
	if t.Simulated {
		label = "These catches are simulated.\n"
	}
	return fmt.Sprintf("%s%sAdult flies fall by %s in the first year. For your settings:\n\n%s",
		label, table, text.Percent(t.Reduction, 1), t.Settings)
}
