package village

import "ghatfit/core/hat"

// Reporting is how many of those who leave stage 2 become known as passive cases.
type Reporting int

// The reporting rates that Davis 2019 compares.
const (
	NoneReported Reporting = iota
	AsModelled
	AllReported
	Reportings
)

func (r Reporting) String() string { return [...]string{"none", "model", "all"}[r] }

func (r Reporting) sees(out hat.Outcome) bool {
	return (r >= AsModelled && out.Passive() > 0) || (r == AllReported && out.Deaths > 0)
}

// UsualCutoff is the coverage below which a screening does not count as one of the village.
const UsualCutoff = 0.2

// LongestRun is how many empty screenings in a row are looked at.
const LongestRun = 3

// Detection is what empty screenings say of a village. A chance is NaN if its case never arose.
type Detection struct {
	// Free is the chance that the village is free of infection at a screening that ends a
	// run of at least 1, 2 or 3 that found nothing, with no case known between them.
	Free [Reportings][LongestRun]Estimate
	// Empty gives the chance of each number of empty screenings over the years.
	Empty []Estimate
}

// Detect follows a village from its endemic state through some years of screening.
// One under the cutoff is not counted, but a case that it finds still ends a run.
func (l *Lab) Detect(people, years int, s Screening, cutoff float64) Detection {
	const free = int(Reportings) * LongestRun
	estimates := l.run("detection", people, years, free+years+1, func(b *batch, counts []count) {
		b.endemic()
		type village struct {
			run            [Reportings]int
			empty          int
			counted, clear bool // of this year's screening
		}
		all := make([]village, len(b.particles))
		for year := range years {
			for i := range all {
				v, coverage := &all[i], s.coverage(year, &b.rng)
				found := b.screen(i, coverage)
				v.counted, v.clear = found == 0 && coverage > 0 && coverage >= cutoff, b.particles[i].Infected() == 0
				if found > 0 {
					v.run = [Reportings]int{}
				}
			}
			b.advance(year)
			for i := range all {
				v, out := &all[i], b.particles[i].Outcome()
				if v.counted {
					v.empty++
				}
				for r := range Reportings {
					if v.counted {
						v.run[r]++
						for length := range min(v.run[r], LongestRun) {
							counts[int(r)*LongestRun+length].add(v.clear && out.Infections == 0)
						}
					}
					if r.sees(out) {
						v.run[r] = 0
					}
				}
			}
		}
		for _, v := range all {
			for n := range years + 1 {
				counts[free+n].add(v.empty == n)
			}
		}
	})
	d := Detection{Empty: estimates[free:]}
	for r := range d.Free {
		copy(d.Free[r][:], estimates[r*LongestRun:])
	}
	return d
}

// EmptyRange returns the mean number of empty screenings, and its central 95%.
func (d Detection) EmptyRange() (mean float64, lo, hi int) {
	below := 0.0
	for n, e := range d.Empty {
		if below <= 0.025 {
			lo = n
		}
		if below < 0.975 {
			hi = n
		}
		mean, below = mean+float64(n)*e.Value, below+e.Value
	}
	return mean, lo, hi
}

// WHO returns the chance that a village is free of infection when it passes the
// WHO's rule: yearly screening until three in a row find nothing, and then another
// three years later. Any case that becomes known starts the count again.
func (l *Lab) WHO(people int, coverage float64, reporting Reporting) Estimate {
	const years, inARow, wait = 40, 3, 3
	const passing = inARow + wait // quiet years at which the last screening has been done
	return l.run("WHO", people, years, 1, func(b *batch, counts []count) {
		b.endemic()
		quiet, clear := make([]int, len(b.particles)), make([]bool, len(b.particles))
		for year := range years {
			for i := range quiet {
				quiet[i]++
				if (quiet[i] <= inARow || quiet[i] == passing) && b.screen(i, coverage) > 0 {
					quiet[i] = 0
				}
				clear[i] = b.particles[i].Infected() == 0
			}
			b.advance(year)
			for i := range quiet {
				if out := b.particles[i].Outcome(); quiet[i] == passing {
					counts[0].add(clear[i] && out.Infections == 0)
				} else if quiet[i] < passing && reporting.sees(out) {
					quiet[i] = 0
				}
			}
		}
	})[0]
}
