package outlook

import (
	"fmt"
	"slices"

	"ghatfit/core/hat"
)

// Strategy is what changes after the data. The zero value keeps the mean screening
// of the data's last five years, the last year's passive detection, and any vector
// control in place.
type Strategy struct {
	Screening Change // of the share of the population screened each year
	HighRisk  Change // of the share of that group which is screened besides
	Stop      Cessation
	Passive   Change // by a factor on both stages' rates of detection
	// Control, if not nil, replaces any vector control from its first deployment on.
	// With an FMax of 0 it only ends that.
	Control *hat.Campaign
}

// Change is a value that holds from a year on. With no year it changes nothing.
type Change struct {
	From  int
	Value float64
}

func (c Change) in(year int, otherwise float64) float64 {
	if c.From != 0 && year >= c.From {
		return c.Value
	}
	return otherwise
}

// Check returns an error if the strategy would rewrite years that were fitted.
func (s Strategy) Check(a *hat.Area) error {
	starts := []float64{float64(s.Screening.From), float64(s.HighRisk.From), float64(s.Stop.From),
		float64(s.Passive.From)}
	if s.Control != nil {
		starts = append(starts, s.Control.First())
	}
	for _, start := range starts {
		if start != 0 && start < float64(a.Last+1) {
			return fmt.Errorf(
				"the strategy starts in %g, and the data run to the end of %d; start it in %d or later",
				start,
				a.Last,
				a.Last+1,
			)
		}
	}
	setup := s.setup(a)
	return setup.CheckStep()
}

func (s Strategy) setup(a *hat.Area) hat.Setup {
	setup := a.Setup
	if s.Control == nil {
		return setup
	}
	setup.Campaigns = slices.Clone(setup.Campaigns)
	for i, c := range setup.Campaigns {
		if c.End == 0 || c.End > s.Control.First() {
			setup.Campaigns[i].End = s.Control.First()
		}
	}
	if s.Control.FMax > 0 {
		setup.Campaigns = append(setup.Campaigns, *s.Control)
	}
	return setup
}

// recentCoverage returns the mean share of the population screened in the data's last five calendar years.
func recentCoverage(a *hat.Area, p *hat.Params) float64 {
	const years = 5
	first, sum := max(a.First, a.Last-years+1), 0.0
	for year := first; year <= a.Last; year++ {
		sum += float64(a.Screened(p, year)) / a.Growth(year)
	}
	return sum / float64(a.Last-first+1) / float64(a.People)
}
