package report

import (
	"fmt"
	"slices"

	"ghatfit/core/village"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
)

// BySize sets villages' screenings beside the model's, in classes of size.
type BySize struct {
	Basis
	Of      string               `json:"of"` // what is counted
	Classes []villages.SizeClass `json:"classes"`
}

// Table lays the classes out.
func (b BySize) Table() *Table {
	t := NewTable("smallest", "largest", "screenings", "observed", "predicted", "lower", "upper")
	for _, c := range b.Classes {
		t.Add(Whole(c.Smallest), Whole(c.Largest), Whole(c.Screenings), percentage(c.Observed, 0),
			percentage(c.Predicted, 0), percentage(c.Lower, 0), percentage(c.Upper, 0))
	}
	return t
}

// Plot returns the shares against population.
func (b BySize) Plot() (title string, curves []Curve) {
	for _, c := range b.Classes {
		curves = addPoint(curves, "observed", c.Population, text.Number(c.Observed), true)
		curves = addPoint(curves, "model", c.Population, text.Number(c.Predicted), false)
		curves = addPoint(curves, "2.5%", c.Population, text.Number(c.Lower), false)
		curves = addPoint(curves, "97.5%", c.Population, text.Number(c.Upper), false)
	}
	return "% " + b.Of + ", by population", curves
}

// FlyCourse is the infected flies after a start with no infected person.
type FlyCourse struct {
	Basis
	Population   int       `json:"population"`
	Level        float64   `json:"level"`
	AnyInfection float64   `json:"any_infection"`
	Days         []FlyStep `json:"days"`
}

// FlyStep is the mean share of flies that are exposed or infectious on a day.
type FlyStep struct {
	Day    int         `json:"day"`
	All    text.Number `json:"infected"`
	Spread text.Number `json:"if_someone_is_infected"`
	Faded  text.Number `json:"if_no_one_is"`
}

// FlyCourseOf returns a course in the form that JSON takes.
func FlyCourseOf(b Basis, people int, level float64, c village.FlyCourse) FlyCourse {
	f := FlyCourse{Basis: b, Population: people, Level: level, AnyInfection: c.AnyInfection.Value}
	for i := range c.All {
		type n = text.Number
		f.Days = append(f.Days, FlyStep{i * c.StepDays, n(c.All[i].Value), n(c.Spread[i].Value), n(c.Faded[i].Value)})
	}
	return f
}

// Table gives every step.
func (f FlyCourse) Table() *Table {
	t := NewTable("day", "infected", "if_someone_is_infected", "if_no_one_is")
	for _, d := range f.Days {
		t.Add(Whole(d.Day), percentage(d.All, 5), percentage(d.Spread, 5), percentage(d.Faded, 5))
	}
	return t
}

// Plot returns the flies against time.
func (f FlyCourse) Plot() (title string, curves []Curve) {
	for _, d := range f.Days {
		curves = addPoint(curves, "all runs", float64(d.Day), 100*d.All, false)
		curves = addPoint(curves, "someone is infected", float64(d.Day), 100*d.Spread, false)
		curves = addPoint(curves, "no one is", float64(d.Day), 100*d.Faded, false)
	}
	return "infected flies per 10,000, by day", curves
}

// Survey is the sizes and screening of a file's villages.
type Survey struct {
	Simulated bool                    `json:"simulated"`
	SizesOf   int                     `json:"sizes_of"` // a year
	Villages  []villages.Surveyed     `json:"villages"`
	Years     []villages.SurveyedYear `json:"years"`
}

// Table gives each village.
func (s Survey) Table() *Table {
	t := NewTable("village", "population", "screenings", "mean_coverage")
	for _, v := range s.Villages {
		t.Add(Words(v.Village), Whole(v.Population), Whole(v.Screenings), percentage(v.Coverage, 0))
	}
	return t
}

// Plot returns the spread of the sizes.
func (s Survey) Plot() (title string, curves []Curve) {
	var sizes []int
	for _, v := range s.Villages {
		sizes = append(sizes, v.Population)
	}
	slices.Sort(sizes)
	for i, size := range sizes {
		curves = addPoint(curves, "", float64(size), text.Number(i+1)/text.Number(len(sizes)), false)
	}
	return "% of villages with at most so many people", curves
}

// YearPlot returns the screening year by year.
func (s Survey) YearPlot() (title string, curves []Curve) {
	for _, y := range s.Years {
		curves = addPoint(curves, "villages screened", float64(y.Year), text.Number(y.Visited), false)
		curves = addPoint(curves, "their mean coverage", float64(y.Year), y.Coverage, true)
	}
	return "% by year", curves
}

func (s Survey) String() string {
	people, screenings, coverage := 0, 0, 0.0
	for _, v := range s.Villages {
		people += v.Population
		if screenings += v.Screenings; v.Screenings > 0 {
			coverage += float64(v.Coverage) * float64(v.Screenings)
		}
	}
	words := fmt.Sprintf("%s%s, with %s people in %d. A village is screened in %s of years, at a mean coverage of %s.\n",
		s.Table(), text.Count(len(s.Villages), "village"), text.Grouped(people), s.SizesOf,
		text.Percent(float64(screenings)/float64(len(s.Villages)*len(s.Years)), 0),
		text.Percent(coverage/float64(screenings), 0))
	if s.Simulated {
		words += "The data are simulated.\n"
	}
	return words
}
