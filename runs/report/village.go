package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/core/village"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
)

// Basis says what a result about villages rests on.
type Basis struct {
	Parameters string `json:"parameters"`
	Simulated  bool   `json:"simulated"` // the villages, or the data of the fit
	Start      int    `json:"start"`
	Runs       int    `json:"runs,omitempty"`
}

func (b Basis) String() string {
	s := fmt.Sprintf("Parameters: %s. From %d", text.Safe(b.Parameters), b.Start)
	if b.Runs > 0 {
		s += ", " + text.Count(b.Runs, "run") + " each"
	}
	if b.Simulated {
		s += ". The data are simulated"
	}
	return s + ".\n"
}

func probabilityCells(p villages.Probability) []Cell {
	return []Cell{decimal(p.Probability, 4), decimal(p.Error, 4)}
}

// Curve is a line, or some points, for a plot.
type Curve struct {
	Name   string
	X, Y   []float64
	Points bool
}

func addPoint(curves []Curve, name string, x float64, y text.Number, points bool) []Curve {
	at := slices.IndexFunc(curves, func(c Curve) bool { return c.Name == name })
	if at < 0 {
		at = len(curves)
		curves = append(curves, Curve{Name: name, Points: points})
	}
	curves[at].X, curves[at].Y = append(curves[at].X, x), append(curves[at].Y, 100*float64(y))
	return curves
}

// Persistence is the chance that villages keep their infection.
type Persistence struct {
	Basis
	Results []villages.Persisting `json:"results"`
}

// Table lays the result out.
func (p Persistence) Table() *Table {
	t := NewTable("village", "population", "years", "probability", "error")
	for _, r := range p.Results {
		t.Add(append([]Cell{Words(r.Village), Whole(r.Population), Whole(r.Years)},
			probabilityCells(r.Probability)...)...)
	}
	return t.withoutEmptyNames()
}

// withoutEmptyNames drops a first column of names if there are none.
func (t *Table) withoutEmptyNames() *Table {
	if !slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[0].Shown != "" }) {
		for i := range t.Rows {
			t.Rows[i] = t.Rows[i][1:]
		}
		t.Headings = t.Headings[1:]
	}
	return t
}

// Plot returns persistence against population or, for one village, against time.
func (p Persistence) Plot() (title string, curves []Curve) {
	one := p.Results[0].Population == p.Results[len(p.Results)-1].Population && p.Results[0].Village == ""
	for _, r := range p.Results {
		if one {
			curves = addPoint(curves, "", float64(r.Years), r.Probability.Probability, false)
		} else {
			curves = addPoint(curves, text.Count(r.Years, "year"), float64(r.Population), r.Probability.Probability,
				r.Village != "")
		}
	}
	if one {
		return "% still infected, by years", curves
	}
	return "% still infected, by population", curves
}

// Reinvasion is what comes of infection brought into a village that is free of it.
type Reinvasion struct {
	Basis
	Population        int                   `json:"population"`
	Origin            string                `json:"origin"`
	AnyInfection      text.Number           `json:"any_infection"`
	AnyInfectionError text.Number           `json:"any_infection_error"`
	Persists          []villages.Reinvading `json:"persists"`
}

// ReinvasionOf returns an invasion in the form that JSON takes.
func ReinvasionOf(b Basis, i villages.Invasion) Reinvasion {
	return Reinvasion{
		Basis: b, Population: i.Place.Population, Origin: string(i.Origin),
		AnyInfection: i.AnyInfection.Probability, AnyInfectionError: i.AnyInfection.Error, Persists: i.Persists,
	}
}

// Table lays the result out.
func (r Reinvasion) Table() *Table {
	t := NewTable("years", "probability", "error", "with_transmission", "its_error", "transmission_after", "after_error")
	for _, y := range r.Persists {
		t.Add(slices.Concat([]Cell{Whole(y.Years)}, probabilityCells(y.Probability), probabilityCells(y.Spread),
			probabilityCells(y.TransmissionAfter))...)
	}
	return t
}

// Plot returns persistence against time.
func (r Reinvasion) Plot() (title string, curves []Curve) {
	for _, y := range r.Persists {
		curves = addPoint(curves, "persists", float64(y.Years), y.Probability.Probability, false)
		curves = addPoint(curves, "and has spread", float64(y.Years), y.Spread.Probability, false)
		curves = addPoint(curves, "transmission goes on", float64(y.Years), y.TransmissionAfter.Probability, false)
	}
	return "% still infected, by years", curves
}

// Detection is what empty screenings say of villages.
type Detection struct {
	Basis
	Cutoff  float64             `json:"cutoff"`
	Results []villages.Freedom  `json:"results"`
	Empty   []villages.Observed `json:"empty_screenings"`
}

// Table gives a row for each place and reporting rate.
func (d Detection) Table() *Table {
	t := NewTable("village", "population", "reporting", "after_1", "error_1", "after_2", "error_2", "after_3",
		"error_3", "who_rule", "error_who")
	if len(d.Empty) > 0 {
		t.Headings = append(t.Headings, "screenings", "empty", "predicted", "lower", "upper", "flag")
	}
	for results := range slices.Chunk(d.Results, village.LongestRun+1) {
		row := []Cell{Words(results[0].Village), Whole(results[0].Population), Words(results[0].Reporting)}
		for _, r := range results {
			row = append(row, decimal(r.Probability.Probability, 3), decimal(r.Error, 3))
		}
		at := slices.IndexFunc(d.Empty, func(o villages.Observed) bool { return o.Village == results[0].Village })
		if at >= 0 {
			o := d.Empty[at]
			row = append(row, Whole(o.Screenings), Whole(o.Observed), decimal(o.Predicted, 1), Whole(o.Lower),
				Whole(o.Upper), Words(o.Flag))
		}
		t.Add(append(row, make([]Cell, len(t.Headings)-len(row))...)...)
	}
	return t.withoutEmptyNames()
}

// Plot returns freedom against population, at the model's own reporting.
func (d Detection) Plot() (title string, curves []Curve) {
	for _, r := range d.Results {
		name := r.After
		if r.After == villages.AfterWHO {
			name = "WHO"
		}
		if r.Reporting == village.AsModelled.String() {
			curves = addPoint(curves, name, float64(r.Population), r.Probability.Probability, r.Village != "")
		}
	}
	return "% free after empty screenings, by population", curves
}

// Importation is the fitted rate of importation, per susceptible and day.
type Importation struct {
	Basis
	Villages int             `json:"villages"`
	Delta    float64         `json:"delta"`
	Lower    text.Number     `json:"lower"`
	Upper    text.Number     `json:"upper"`
	Error    text.Number     `json:"error"`
	Waits    []villages.Wait `json:"time_to_importation"`

	fit village.Importation
}

// ImportationOf returns a fit to so many villages, and the waits at its rate, in the form that JSON takes.
func ImportationOf(b Basis, fit village.Importation, fitted int, waits []villages.Wait) Importation {
	return Importation{
		Basis: b, Villages: fitted, Waits: waits, fit: fit,
		Delta: fit.Rate, Lower: text.Number(fit.Lo), Upper: text.Number(fit.Hi), Error: text.Number(fit.Error),
	}
}

// Table lays the waits out.
func (i Importation) Table() *Table {
	t := NewTable("population", "year", "delta_2000", "expected_years", "probability_ever")
	for _, w := range i.Waits {
		t.Add(Whole(w.Population), Whole(w.Year), Shown(i.Delta, text.Resolved(i.Delta, i.Delta/100)),
			decimal(w.Years, 1), decimal(w.Ever, 3))
	}
	return t
}

// Plot returns the likelihood about its peak.
func (i Importation) Plot() (title string, curves []Curve) {
	for n, rate := range i.fit.Rates {
		if relative := math.Exp(i.fit.LogLikelihoods[n] - slices.Max(i.fit.LogLikelihoods)); relative > 1e-3 {
			curves = addPoint(curves, "", rate, text.Number(relative), false)
		}
	}
	return "likelihood as % of its peak, by rate", curves
}

// Outliers says which villages had fewer or more empty screenings than the model's 95% range.
func (d Detection) Outliers() string {
	if len(d.Empty) == 0 {
		return ""
	}
	var names []string
	for _, o := range d.Empty {
		if o.Flag != "" {
			names = append(names, text.Safe(o.Village)+" ("+o.Flag+")")
		}
	}
	return strings.TrimSuffix(fmt.Sprintf("Empty screenings lie outside the 95%% range in %d of %d villages: %s",
		len(names), len(d.Empty), text.List(names)), ": ") + ".\n"
}
