package tsetse

import (
	"slices"

	"ghatfit/core/hat"
)

// Course is what a campaign does at a time, if its deployments go on and if they stop.
type Course struct {
	Time float64
	// Efficacy is the chance that a host-seeking fly dies on a target, and Flies the adults as a share of those before.
	Efficacy, Flies               float64
	EfficacyIfStops, FliesIfStops float64
}

// Courses follows the fitted campaign month by month, to some years after its last deployment.
// Going on repeats the deployments of its last year.
func (f Fit) Courses(years int) []Course {
	const months, almostAYear = 12, 0.95 // so that a yearly deployment that came a little early is not repeated too
	last, goesOn := slices.Max(f.Campaign.Dates), f.Campaign
	goesOn.Dates = slices.Clone(goesOn.Dates)
	for year := 1; year <= years; year++ {
		for _, date := range f.Campaign.Dates {
			if date > last-almostAYear {
				goesOn.Dates = append(goesOn.Dates, date+float64(year))
			}
		}
	}
	var times []float64
	for month := int(months*f.Campaign.First()) - 1; month <= int(months*last)+months*years; month++ {
		times = append(times, float64(month)/months)
	}
	follow := func(c hat.Campaign) (efficacy, flies []float64) {
		return c.Efficacy(times), c.Adults(&f.Constants, times)
	}
	efficacy, flies := follow(goesOn)
	efficacyIfStops, fliesIfStops := follow(f.Campaign)
	courses := make([]Course, len(times))
	for i, time := range times {
		courses[i] = Course{time, efficacy[i], flies[i], efficacyIfStops[i], fliesIfStops[i]}
	}
	return courses
}
