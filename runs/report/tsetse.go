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
	FMax          Estimate    `json:"f_max"`
	BV            Estimate    `json:"b_v"`
	Scale         float64     `json:"catch_before_control"`
	Reduction     float64     `json:"reduction"`
	Dispersion    text.Number `json:"dispersion"`
	LogLikelihood text.Number `json:"log_likelihood"`
	Settings      string      `json:"settings"`
	Simulated     bool        `json:"simulated"`
	Warnings      []string    `json:"warnings"`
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
	return Tsetse{
		FMax: estimate(fit.FMax), BV: estimate(fit.BV), Scale: fit.Scale, Reduction: fit.Reduction,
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
