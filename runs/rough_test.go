package runs

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/runs/table"
)

func TestRoughSeriesConvergeUntouched(t *testing.T) {
	testkit.Study(t)
	statuses, _ := fitCountry(t, roughSeries(30, 1), runtime.NumCPU())
	for _, s := range statuses {
		if s.State != state.Converged {
			t.Errorf("%+v", s)
		}
	}
	logFits(t, statuses)
}

// roughSeries makes up areas with the habits of surveillance records. No
// transmission model is behind them: counts scatter widely around a trend.
func roughSeries(n int, key dist.Key) string {
	areas := make([]table.Area, n)
	for i := range areas {
		rng := key.Child(i).Rand()
		areas[i].Name = fmt.Sprint("Made up ", i+1)
		for hat.DataPoints(areas[i].Rows) < hat.EnoughDataPoints || cases(areas[i].Rows) < 10 {
			areas[i].Rows = roughRows(&rng)
		}
	}
	return string(table.Encode(areas...))
}

func cases(rows []hat.Row) int {
	active, passive := hat.CaseTotals(rows)
	return active + passive
}

func roughRows(rng *dist.Rand) []hat.Row {
	const first, last = 2000, 2020
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Uniform()) }
	chance := func(p float64) bool { return rng.Uniform() < p }
	people, prevalence, decline := int(between(2000, 30_000)), between(0.001, 0.012), between(0.03, 0.3)
	scatter, screenedShare, clinicShare := between(0.2, 0.8), between(0.35, 1), between(0.04, 0.3)

	opens, closes := first, last
	switch rng.Below(6) {
	case 0, 1:
		opens += 2 + rng.Below(9)
	case 2:
		closes -= 3 + rng.Below(9)
	case 3:
		closes = 0 // there is no clinic
	}
	var silentFrom, silentYears int
	if chance(0.4) {
		silentFrom, silentYears = first+2+rng.Below(8), 3+rng.Below(9)
	}
	stagedFrom := 2015
	if chance(0.2) {
		stagedFrom = first
	}

	var rows []hat.Row
	for year := first; year <= last; year++ {
		level := prevalence * math.Exp(-decline*float64(year-first)+scatter*rng.Normal())
		if chance(0.08) {
			level *= between(2, 6) // a spike
		}
		count := func(mean, stage1Share float64) hat.Cases {
			total := rng.Poisson(mean * math.Exp(scatter/2*rng.Normal()))
			if year < stagedFrom {
				return hat.Cases{Known: true, Unknown: total}
			}
			stage1 := rng.Binomial(total, stage1Share)
			return hat.Cases{Known: true, Stage1: stage1, Stage2: total - stage1}
		}
		row := hat.Row{Year: year, Population: people, Active: hat.Cases{Known: true}, Passive: hat.Cases{Known: true}}
		silent := year >= silentFrom && year < silentFrom+silentYears
		if !silent && chance(screenedShare) {
			row.Screened = int(between(0.05, 0.75) * float64(people))
			row.Active = count(level*float64(row.Screened), 0.65)
		}
		if !silent && year >= opens && year <= closes {
			row.Passive = count(level*clinicShare*float64(people), 0.2)
		}
		if chance(0.02) {
			row.Screened = hat.Blank
		}
		if chance(0.03) {
			row.Passive = hat.Cases{}
		}
		rows = append(rows, row)
	}
	return rows
}
