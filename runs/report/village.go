package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/core/village"
	"ghatfit/runs"
	"ghatfit/runs/text"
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
	return s + map[bool]string{true: ". The data are simulated"}[b.Simulated] + ".\n"
}

// Probability is a simulated chance with its Monte Carlo standard error.
type Probability struct {
	Probability text.Number `json:"probability"`
	Error       text.Number `json:"error"`
}

func newProbability(e village.Estimate) Probability {
	return Probability{text.Number(e.Value), text.Number(e.Error)}
}

func (p Probability) cells() []Cell { return []Cell{decimal(p.Probability, 4), decimal(p.Error, 4)} }

// Curve is a line, or some points, for a plot.
type Curve struct {
	Name   string
	X, Y   []float64
	Points bool
}

func addPoint(curves []Curve, name string, x float64, y text.Number, points bool) []Curve {
	at := slices.IndexFunc(curves, func(c Curve) bool { return c.Name == name })
	if at < 0 {
		at, curves = len(curves), append(curves, Curve{Name: name, Points: points})
	}
	curves[at].X, curves[at].Y = append(curves[at].X, x), append(curves[at].Y, 100*float64(y))
	return curves
}

// Place is a village to simulate.
type Place struct {
	Village    string            `json:"village,omitempty"`
	Population int               `json:"population"`
	Screening  village.Screening `json:"-"`
}

// Persistence is the chance that villages keep their infection.
type Persistence struct {
	Basis
	Results []Persisting `json:"results"`
}

// Persisting is one row of it.
type Persisting struct {
	Place
	Years int `json:"years"`
	Probability
}

// NewPersistence follows places from their endemic state.
func NewPersistence(b Basis, l *village.Lab, places []Place, years []int) Persistence {
	p := Persistence{Basis: b}
	for _, place := range places {
		course := l.Follow(village.Endemic, place.Population, slices.Max(years), place.Screening)
		for _, n := range years {
			p.Results = append(p.Results, Persisting{place, n, newProbability(course.Persists[n])})
		}
	}
	return p
}

// Table lays the result out.
func (p Persistence) Table() *Table {
	t := NewTable("village", "population", "years", "probability", "error")
	for _, r := range p.Results {
		t.Add(append([]Cell{Words(r.Village), Whole(r.Population), Whole(r.Years)}, r.cells()...)...)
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
			curves = addPoint(curves, text.Count(r.Years, "year"), float64(r.Population), r.Probability.Probability, r.Village != "")
		}
	}
	return "% still infected, by " + map[bool]string{true: "years", false: "population"}[one], curves
}

// Reinvasion is what comes of infection brought into a village that is free of it.
type Reinvasion struct {
	Basis
	Population        int          `json:"population"`
	Origin            string       `json:"origin"`
	AnyInfection      text.Number  `json:"any_infection"`
	AnyInfectionError text.Number  `json:"any_infection_error"`
	Persists          []Reinvading `json:"persists"`
}

// Reinvading is one year of it. Spread asks also that someone new has been infected by then.
type Reinvading struct {
	Years int `json:"years"`
	Probability
	Spread Probability `json:"with_transmission"`
}

// NewReinvasion follows a place from an origin.
func NewReinvasion(b Basis, l *village.Lab, place Place, origin village.Origin, years []int) Reinvasion {
	course := l.Follow(origin, place.Population, slices.Max(years), place.Screening)
	r := Reinvasion{b, place.Population, string(origin), text.Number(course.AnyInfection.Value), text.Number(course.AnyInfection.Error), nil}
	for _, n := range years {
		r.Persists = append(r.Persists, Reinvading{n, newProbability(course.Persists[n]), newProbability(course.Spreads[n])})
	}
	return r
}

// Table lays the result out.
func (r Reinvasion) Table() *Table {
	t := NewTable("years", "probability", "error", "with_transmission", "its_error")
	for _, y := range r.Persists {
		t.Add(slices.Concat([]Cell{Whole(y.Years)}, y.cells(), y.Spread.cells())...)
	}
	return t
}

// Plot returns persistence against time.
func (r Reinvasion) Plot() (title string, curves []Curve) {
	for _, y := range r.Persists {
		curves = addPoint(curves, "persists", float64(y.Years), y.Probability.Probability, false)
		curves = addPoint(curves, "and has spread", float64(y.Years), y.Spread.Probability, false)
	}
	return "% still infected, by years", curves
}

// Detection is what empty screenings say of villages.
type Detection struct {
	Basis
	Cutoff  float64    `json:"cutoff"`
	Results []Freedom  `json:"results"`
	Empty   []Observed `json:"empty_screenings"`
}

// Freedom is the chance that a village is free of infection after some evidence.
type Freedom struct {
	Place
	Reporting string `json:"reporting"`
	After     string `json:"after"` // "1", "2", "3" or "who"
	Probability
}

// Observed compares a village's empty screenings with the model's.
type Observed struct {
	Place
	Screenings int     `json:"screenings"`
	Observed   int     `json:"observed"`
	Predicted  float64 `json:"predicted"`
	Lower      int     `json:"lower"`
	Upper      int     `json:"upper"`
	Flag       string  `json:"flag"` // "fewer" or "more" outside the 95% range
}

// Add simulates a place through some years of its screening, under some reporting rates.
func (d *Detection) Add(l *village.Lab, place Place, years int, reportings []village.Reporting) village.Detection {
	result := l.Detect(place.Population, years, place.Screening, d.Cutoff)
	// The WHO's rule is followed at the mean coverage of the screenings that count.
	s, sum, n := place.Screening, 0.0, 0.0
	for _, coverage := range slices.Concat(s.Yearly, s.Pool, []float64{s.Fixed}) {
		if coverage > 0 && coverage >= d.Cutoff {
			sum, n = sum+min(coverage, 1), n+1
		}
	}
	for _, r := range reportings {
		for length, e := range result.Free[r] {
			d.Results = append(d.Results, Freedom{place, r.String(), fmt.Sprint(length + 1), newProbability(e)})
		}
		who := village.Estimate{Value: math.NaN(), Error: math.NaN()}
		if n > 0 {
			who = l.WHO(place.Population, sum/n, r)
		}
		d.Results = append(d.Results, Freedom{place, r.String(), "who", newProbability(who)})
	}
	return result
}

// Compare sets a village's own empty screenings beside those simulated, if the cases of all that count are known.
func (d *Detection) Compare(v runs.Village, simulated village.Detection) {
	o := Observed{Place: Place{Village: v.Name, Population: v.People}}
	for _, visit := range v.Visits {
		if visit.Coverage < d.Cutoff {
			continue
		}
		if o.Screenings++; visit.Cases == hat.Blank {
			return
		} else if visit.Cases == 0 {
			o.Observed++
		}
	}
	if o.Predicted, o.Lower, o.Upper = simulated.EmptyRange(); o.Observed < o.Lower {
		o.Flag = "fewer"
	} else if o.Observed > o.Upper {
		o.Flag = "more"
	}
	if o.Screenings > 0 {
		d.Empty = append(d.Empty, o)
	}
}

// Table gives a row for each place and reporting rate.
func (d Detection) Table() *Table {
	t := NewTable("village", "population", "reporting", "after_1", "error_1", "after_2", "error_2", "after_3", "error_3", "who_rule", "error_who")
	if len(d.Empty) > 0 {
		t.Headings = append(t.Headings, "screenings", "empty", "predicted", "lower", "upper", "flag")
	}
	for results := range slices.Chunk(d.Results, village.LongestRun+1) {
		row := []Cell{Words(results[0].Village), Whole(results[0].Population), Words(results[0].Reporting)}
		for _, r := range results {
			row = append(row, decimal(r.Probability.Probability, 3), decimal(r.Error, 3))
		}
		if at := slices.IndexFunc(d.Empty, func(o Observed) bool { return o.Village == results[0].Village }); at >= 0 {
			o := d.Empty[at]
			row = append(row, Whole(o.Screenings), Whole(o.Observed), decimal(o.Predicted, 1), Whole(o.Lower), Whole(o.Upper), Words(o.Flag))
		}
		t.Add(append(row, make([]Cell, len(t.Headings)-len(row))...)...)
	}
	return t.withoutEmptyNames()
}

// Plot returns freedom against population, at the model's own reporting.
func (d Detection) Plot() (title string, curves []Curve) {
	for _, r := range d.Results {
		if name := map[bool]string{true: "WHO", false: r.After}[r.After == "who"]; r.Reporting == village.AsModelled.String() {
			curves = addPoint(curves, name, float64(r.Population), r.Probability.Probability, r.Village != "")
		}
	}
	return "% free after empty screenings, by population", curves
}

// Importation is the fitted rate of importation, per susceptible and day.
type Importation struct {
	Basis
	Villages int         `json:"villages"`
	Delta    float64     `json:"delta"`
	Lower    text.Number `json:"lower"`
	Upper    text.Number `json:"upper"`
	Error    text.Number `json:"error"`
	Waits    []Wait      `json:"time_to_importation"`

	fit village.Importation
}

// Wait is how long a village that is free of infection waits for an importation.
type Wait struct {
	Population int `json:"population"`
	Year       int `json:"year"`
	// Years is the expected time at that year's rate, and Ever the chance of any at all as the rate goes on falling.
	Years float64 `json:"expected_years"`
	Ever  float64 `json:"probability_ever"`
}

// NewImportation describes a fit.
func NewImportation(b Basis, fit village.Importation, villages int, populations, years []int) Importation {
	result := Importation{b, villages, fit.Rate, text.Number(fit.Lo), text.Number(fit.Hi), text.Number(fit.Error), nil, fit}
	for _, people := range populations {
		for _, year := range years {
			yearly := 365 * float64(people) * hat.ImportIn(year, fit.Rate)
			ever := yearly * (float64(max(2000-year, 0)) - 1/math.Expm1(-hat.ImportDecline))
			result.Waits = append(result.Waits, Wait{people, year, 1 / yearly, -math.Expm1(-ever)})
		}
	}
	return result
}

// Table lays the waits out.
func (i Importation) Table() *Table {
	t := NewTable("population", "year", "delta_2000", "expected_years", "probability_ever")
	for _, w := range i.Waits {
		t.Add(Whole(w.Population), Whole(w.Year), Shown(i.Delta, text.Resolved(i.Delta, i.Delta/100)), decimal(w.Years, 1), decimal(w.Ever, 3))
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
	return strings.TrimSuffix(fmt.Sprintf("Empty screenings lie outside the 95%% range in %d of %d villages: %s", len(names), len(d.Empty), text.List(names)), ": ") + ".\n"
}
