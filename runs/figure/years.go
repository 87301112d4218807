package figure

import (
	"math"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure/scale"
)

// Measure is something that each year of a fit has.
type Measure int

// The measures, in the order in which they are shown.
const (
	ActiveCases Measure = iota
	PassiveCases
	Screened
	Infections
	Measures // how many there are
)

func (m Measure) String() string {
	return [Measures]string{"active cases", "passive cases", "people screened", "new infections"}[m]
}

// Yearly is one measure against the years of the data.
type Yearly struct {
	Frame
	Years []Year // less those in which it has no meaning
}

// Year is one year of a measure.
type Year struct {
	X        float64
	Model    diag.Interval
	Given    bool    // the model takes it from the data, so its interval is a single value
	Observed float64 // what the model is compared with, or NaN
	Surprise int     // 1 or -1 if that is surprisingly high or low for a prediction
}

// NewYearly sets one measure of the data beside the model. There must be at least one year.
func NewYearly(fits []posterior.YearFit, m Measure) Yearly {
	span := scale.Of(float64(fits[0].Year)-0.5, float64(fits[len(fits)-1].Year)+0.5)
	yearly := Yearly{Frame: Frame{m.String(), span, scale.Of(0, 1)}}
	for _, fit := range fits {
		y := yearOf(fit, m)
		yearly.Y = yearly.Y.With(y.Model.Q975, y.Observed)
		if m != ActiveCases || fit.Screened.Q975 > 0 { // with no screening there is no count to fit
			yearly.Years = append(yearly.Years, y)
		}
	}
	return yearly
}

// NewPredicted sets one source's counts beside their predictions from the years before them.
// There must be at least one count, of either source.
func NewPredicted(s *analysis.Surprises, source hat.Source) Yearly {
	span := scale.Of(float64(s.Counts[0].Year)-0.5, float64(s.Counts[len(s.Counts)-1].Year)+0.5)
	yearly := Yearly{Frame: Frame{source.String() + " cases, predicted", span, scale.Of(0, 1)}}
	for _, c := range s.Counts {
		if c.Source != source.String() {
			continue
		}
		y := Year{X: float64(c.Year), Model: c.Interval(), Observed: float64(c.Observed)}
		switch {
		case c.Surprising && c.High():
			y.Surprise = 1
		case c.Surprising:
			y.Surprise = -1
		}
		yearly.Y = yearly.Y.With(y.Model.Q975, y.Observed)
		yearly.Years = append(yearly.Years, y)
	}
	return yearly
}

func yearOf(fit posterior.YearFit, m Measure) Year {
	x := float64(fit.Year)
	switch m {
	case ActiveCases:
		return casesOf(x, fit.Cases[hat.Active])
	case PassiveCases:
		return casesOf(x, fit.Cases[hat.Passive])
	case Screened:
		return Year{X: x, Model: fit.Screened, Given: !fit.Imputed, Observed: math.NaN()}
	}
	return Year{X: x, Model: fit.Infections, Observed: math.NaN()}
}

func casesOf(x float64, cases posterior.CaseFit) Year {
	y := Year{X: x, Model: cases.Model, Observed: float64(cases.Observed)}
	if cases.Observed == hat.Blank {
		y.Observed = math.NaN()
	}
	return y
}
