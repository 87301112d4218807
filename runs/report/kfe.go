package report

import (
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
	Name       string        `json:"name"`
	Population int           `json:"population"`
	Years      []ForwardYear `json:"years"`
}

// ForwardYear is the number infected on 1 January of a year.
type ForwardYear struct {
	Year int     `json:"year"`
	Free float64 `json:"probability_free"`
	Mean float64 `json:"expected"`
	Interval
	// Distribution gives the probability of First, First+1 and so on.
	First        *int      `json:"distribution_from,omitempty"`
	Distribution []float64 `json:"distribution,omitempty"`
}

// NewForward describes a solution, with its whole distributions if asked.
func NewForward(b Basis, p kfe.Problem, s *kfe.Solution, whole bool) Forward {
	place := func(name string, people int, years []kfe.Distribution, free []float64) ForwardPlace {
		place := ForwardPlace{Name: name, Population: people}
		for i, d := range years {
			at := func(q float64) text.Number { return text.Number(d.Quantile(q)) }
			y := ForwardYear{
				Year: p.Start + i, Free: free[i], Mean: d.Mean(),
				Interval: Interval{at(0.025), at(0.25), at(0.5), at(0.75), at(0.975)},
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
		f.Villages = append(f.Villages, place(v.Name, v.People, s.Villages[i], s.Free[i]))
		everyone += v.People
	}
	f.Total = place("total", everyone, s.Together, s.AllFree)
	return f
}

// Table gives every place and year or, with whole distributions, every probability.
func (f Forward) Table() *Table {
	t := NewTable("village", "population", "year", "probability_free", "expected", "q025", "q25", "median", "q75",
		"q975")
	whole := f.Total.Years[0].First != nil
	if whole {
		t = NewTable("village", "population", "year", "infected", "probability")
	}
	t.stream = func(yield func([]Cell) bool) {
		for _, place := range append([]ForwardPlace{f.Total}, f.Villages...) {
			for _, y := range place.Years {
				row := []Cell{Words(place.Name), Whole(place.Population), Whole(y.Year)}
				if !whole && !yield(append(append(row, Shown(y.Free, ""), Shown(y.Mean, "")), y.cells(0)...)) {
					return
				}
				for n, p := range y.Distribution {
					if !yield(append(row[:3:3], Whole(*y.First+n), Shown(p, ""))) {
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

// Summary gives each village's chances, and then all of them together year by year.
func (f Forward) Summary() string {
	last := len(f.Total.Years) - 1
	goal := min(max(analysis.GoalYear-f.Start, 0), last)
	villages := NewTable("village", "population", "infected in "+text.Fixed(float64(f.Start), 0),
		"free in "+text.Fixed(float64(f.Start+goal), 0), "free in "+text.Fixed(float64(f.Start+last), 0))
	for _, v := range f.Villages {
		villages.Add(Words(v.Name), Whole(v.Population), v.Years[0].infected(), percentage(v.Years[goal].Free, 1),
			percentage(v.Years[last].Free, 1))
	}
	years := NewTable("year", "expected infected (95%)", "all free")
	for _, y := range f.Total.Years {
		years.Add(Whole(y.Year), y.infected(), percentage(y.Free, 2))
	}
	return villages.String() + "\n" + years.String()
}

// Plot returns the chance that all villages are free, and the expected share that are.
func (f Forward) Plot() (title string, curves []Curve) {
	for i, y := range f.Total.Years {
		share := 0.0
		for _, v := range f.Villages {
			share += v.Years[i].Free / float64(len(f.Villages))
		}
		curves = addPoint(curves, "all villages", float64(y.Year), text.Number(y.Free), false)
		curves = addPoint(curves, "mean village", float64(y.Year), text.Number(share), false)
	}
	return "% chance of being free of infection", curves
}
