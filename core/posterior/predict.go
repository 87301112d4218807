package posterior

import (
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
)

// YearFit sets one year's data beside the posterior, in the real population.
type YearFit struct {
	Year       int
	Screened   diag.Interval // a single value unless Imputed
	Imputed    bool
	Cases      [2]CaseFit // by hat.Source
	Infections diag.Interval
	Deaths     diag.Interval
}

// CaseFit compares one source's cases with what the model would have had reported.
type CaseFit struct {
	Observed int // or hat.Blank
	Model    diag.Interval
	// Tail is the chance of a report at least as far out, on the same side, doubled.
	// It is 1 where nothing was observed.
	Tail float64
}

// Predict compares the data with the trajectories of some draws, to which it adds
// the noise of reporting.
func (p *Posterior) Predict(draws []mcmc.Move, key dist.Key) ([]YearFit, error) {
	a := p.area
	type samples struct {
		screened, infections, deaths []float64
		cases                        [2][]float64
	}
	years := make([]samples, a.Last-a.First+1)
	rng := key.Rand()
	for _, draw := range draws {
		path, err := p.Path(draw)
		if err != nil {
			return nil, err
		}
		params := p.Params(draw.Theta)
		for i, row := range a.Report(&params, p.form, path, &rng) {
			s, growth := &years[i], a.Growth(row.Year)
			s.screened = append(s.screened, float64(row.Screened))
			s.infections = append(s.infections, growth*path.Years[i].Infections)
			s.deaths = append(s.deaths, growth*path.Years[i].Deaths)
			s.cases[hat.Active] = append(s.cases[hat.Active], float64(row.Active.Total()))
			s.cases[hat.Passive] = append(s.cases[hat.Passive], float64(row.Passive.Total()))
		}
	}
	fits := make([]YearFit, len(years))
	for i, s := range years {
		f := &fits[i]
		f.Year, f.Screened = a.First+i, diag.IntervalOf(s.screened)
		f.Infections, f.Deaths = diag.IntervalOf(s.infections), diag.IntervalOf(s.deaths)
		f.Imputed = slices.ContainsFunc(a.Imputed, func(year hat.Imputed) bool { return year.Year == f.Year })
		var observed [2]hat.Cases
		if at := slices.IndexFunc(a.Rows, func(r hat.Row) bool { return r.Year == f.Year }); at >= 0 {
			observed = [2]hat.Cases{hat.Active: a.Rows[at].Active, hat.Passive: a.Rows[at].Passive}
		}
		for source, cases := range observed {
			f.Cases[source] = compare(cases, s.cases[source])
		}
	}
	return fits, nil
}

func compare(cases hat.Cases, reports []float64) CaseFit {
	fit := CaseFit{Observed: hat.Blank, Model: diag.IntervalOf(reports), Tail: 1}
	if cases.Known && len(reports) > 0 {
		fit.Observed = cases.Total()
		sorted := slices.Sorted(slices.Values(reports))
		below, _ := slices.BinarySearch(sorted, float64(fit.Observed))
		atMost, _ := slices.BinarySearch(sorted, float64(fit.Observed)+0.5)
		fit.Tail = min(1, 2*float64(min(atMost, len(reports)-below))/float64(len(reports)))
	}
	return fit
}

// Worst returns the year, as an index, and the source that the model fits least well.
func Worst(fits []YearFit) (year int, source hat.Source) {
	for i, f := range fits {
		for s, cases := range f.Cases {
			if cases.Tail < fits[year].Cases[source].Tail {
				year, source = i, hat.Source(s)
			}
		}
	}
	return year, source
}
