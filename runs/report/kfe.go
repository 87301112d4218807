package report

import (
	"fmt"
	"slices"

	"ghatfit/core/kfe"
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// Forward is the solution of the forward equations.
type Forward struct {
	Basis
	Mode      string         `json:"mode"`
	Delta     float64        `json:"delta"`
	Psi       float64        `json:"psi"` // in 1998
	Truncated float64        `json:"truncated"`
	Imbalance float64        `json:"imbalance"`
	Villages  []ForwardPlace `json:"villages"`
	Total     ForwardPlace   `json:"total"`
}

// ForwardPlace is one village, or all of them.
type ForwardPlace struct {
	Name       string `json:"name"`
	Population int    `json:"population"`
	// EoTYear is the first year from whose start transmission is as likely as not to have ended, if that was asked.
	EoTYear *int          `json:"eot_year"`
	Years   []ForwardYear `json:"years"`
}

// ForwardYear is the number infected at the start of a month: January, unless a year has several results.
type ForwardYear struct {
	Year  int         `json:"year"`
	Month int         `json:"month"`
	Ended text.Number `json:"peot"`
	ODE   text.Number `json:"ode"` // of the total, in January
	Free  float64     `json:"probability_free"`
	Mean  float64     `json:"expected"`
	Interval
	// Distribution gives the probability of First, First+1 and so on.
	First        *int      `json:"distribution_from,omitempty"`
	Distribution []float64 `json:"distribution,omitempty"`
}

// NewForward describes a solution, with its whole distributions if asked.
func NewForward(b Basis, p kfe.Problem, s *kfe.Solution, whole bool) Forward {
	perYear := max(p.PerYear, 1)
	place := func(name string, people int, years []kfe.Distribution, free, ended []float64) ForwardPlace {
		place := ForwardPlace{Name: name, Population: people}
		for i, d := range years {
			at := func(q float64) text.Number { return text.Number(d.Quantile(q)) }
			y := ForwardYear{
				Year: p.Start + i/perYear, Month: 1 + i%perYear*12/perYear, Free: free[i], Mean: d.Mean(),
				Ended: text.Missing(), ODE: text.Missing(),
				Interval: Interval{at(0.025), at(0.25), at(0.5), at(0.75), at(0.975)},
			}
			if ended != nil {
				y.Ended = text.Number(ended[i])
			}
			if y.Ended >= 0.5 && y.Month == 1 && place.EoTYear == nil {
				place.EoTYear = new(y.Year)
			}
			if whole {
				y.First, y.Distribution = &years[i].First, d.P
			}
			place.Years = append(place.Years, y)
		}
		return place
	}
	everyone := 0
	f := Forward{
		Basis: b, Mode: string(p.Mode), Delta: s.Import, Psi: s.Psi, Truncated: s.Leaked, Imbalance: s.Imbalance,
	}
	for i, v := range p.Villages {
		var ended []float64
		if s.Ended != nil {
			ended = s.Ended[i]
		}
		f.Villages = append(f.Villages, place(v.Name, v.People, s.Villages[i], s.Free[i], ended))
		everyone += v.People
	}
	f.Total = place("total", everyone, s.Together, s.AllFree, s.AllEnded)
	for year, infected := range s.ODE {
		f.Total.Years[year*perYear].ODE = text.Number(infected)
	}
	return f
}

// Table gives every place and year or, with whole distributions, every probability.
func (f Forward) Table() *Table {
	t := NewTable("village", "population", "year", "probability_free", "expected", "q025", "q25", "median", "q75",
		"q975", "month", "peot", "ode")
	whole := f.Total.Years[0].First != nil
	if whole {
		t = NewTable("village", "population", "year", "infected", "probability", "month")
	}
	t.stream = func(yield func([]Cell) bool) {
		for _, place := range append([]ForwardPlace{f.Total}, f.Villages...) {
			for _, y := range place.Years {
				row := []Cell{Words(place.Name), Whole(place.Population), Whole(y.Year)}
				if !whole && !yield(slices.Concat(row, []Cell{Shown(y.Free, ""), Shown(y.Mean, "")}, y.cells(0),
					[]Cell{Whole(y.Month), Shown(y.Ended, ""), Shown(y.ODE, "")})) {
					return
				}
				for n, p := range y.Distribution {
					if !yield(append(row[:3:3], Whole(*y.First+n), Shown(p, ""), Whole(y.Month))) {
						return
					}
				}
			}
		}
	}
	return t
}

func (y ForwardYear) infected() Cell {
	return Words(text.Fixed(y.Mean, 1) + " (" + text.Between(text.Fixed(y.Q025, 0), text.Fixed(y.Q975, 0)) + ")")
}

func (y ForwardYear) time() float64 { return float64(y.Year) + float64(y.Month-1)/12 }

func (p ForwardPlace) eotYear() Cell {
	if p.EoTYear == nil {
		return figureOfWords(fmt.Sprint("after ", p.Years[len(p.Years)-1].Year))
	}
	return Whole(*p.EoTYear)
}

// Summary gives each village's chances, and then all of them together year by year.
func (f Forward) Summary() string {
	all := f.Total.Years
	last, hasEnds := len(all)-1, all[0].Ended.Known()
	goal := slices.IndexFunc(all, func(y ForwardYear) bool { return y.Year >= min(analysis.GoalYear, all[last].Year) })
	villages := NewTable("village", "population", fmt.Sprint("infected in ", f.Start),
		fmt.Sprint("free in ", all[goal].Year), fmt.Sprint("free in ", all[last].Year),
		fmt.Sprint("PEoT by ", all[goal].Year), "transmission ends")
	for _, v := range f.Villages {
		villages.Add(Words(v.Name), Whole(v.Population), v.Years[0].infected(), percentage(v.Years[goal].Free, 1),
			percentage(v.Years[last].Free, 1), percentage(v.Years[goal].Ended, 1), v.eotYear())
	}
	years := NewTable("year", "expected infected (95%)", "by the ODE", "all free", "PEoT")
	for _, y := range all {
		if y.Month == 1 {
			years.Add(Whole(y.Year), y.infected(), decimal(y.ODE, 1), percentage(y.Free, 2), percentage(y.Ended, 2))
		}
	}
	if !hasEnds {
		return villages.withoutLast(2).String() + "\n" + years.withoutLast(1).String()
	}
	return fmt.Sprintf("%s\n%sTransmission is expected to end in all of them: %s.\n",
		villages, years, f.Total.eotYear().Shown)
}

func (t *Table) withoutLast(columns int) *Table {
	t.Headings = t.Headings[:len(t.Headings)-columns]
	for i, row := range t.Rows {
		t.Rows[i] = row[:len(t.Headings)]
	}
	return t
}

// Plot returns the chance that all villages are free, the expected share that are, and any PEoT.
func (f Forward) Plot() (title string, curves []Curve) {
	for i, y := range f.Total.Years {
		share := 0.0
		for _, v := range f.Villages {
			share += v.Years[i].Free / float64(len(f.Villages))
		}
		curves = addPoint(curves, "all villages", y.time(), text.Number(y.Free), false)
		curves = addPoint(curves, "mean village", y.time(), text.Number(share), false)
		if y.Ended.Known() {
			curves = addPoint(curves, "transmission has ended in all", y.time(), y.Ended, false)
		}
	}
	return "% chance of being free of infection", curves
}

// InfectedPlot returns the expected number infected, beside that of the ODE.
func (f Forward) InfectedPlot() (title string, curves []Curve) {
	forward, ode := Curve{Name: "forward equations"}, Curve{Name: "ODE"}
	for _, y := range f.Total.Years {
		forward.X, forward.Y = append(forward.X, y.time()), append(forward.Y, y.Mean)
		if y.ODE.Known() {
			ode.X, ode.Y = append(ode.X, y.time()), append(ode.Y, float64(y.ODE))
		}
	}
	return "people infected", []Curve{forward, ode}
}
