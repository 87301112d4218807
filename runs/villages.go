package runs

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/diag"
	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/kfe"
	"ghatfit/core/village"
	"ghatfit/runs/example"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// VillageSource says where the parameters of villages come from.
type VillageSource struct {
	Preset, Params string // a preset, and a file that changes it
	Run            string // or else a fit
}

// VillageModel is the parameters of villages.
type VillageModel struct {
	Name      string
	Setup     hat.Setup
	Draws     []hat.Params
	Start     int // of a fit, whose rates follow the calendar; otherwise 0
	Simulated bool
	Warnings  []string
}

// Load reads the parameters.
func (s VillageSource) Load() (*VillageModel, error) {
	if s.Run == "" {
		p, err := settings.VillageParams(s.Preset, s.Params)
		m := &VillageModel{Name: "preset " + s.Preset, Setup: hat.DefaultSetup(), Draws: []hat.Params{p}}
		if s.Params != "" {
			m.Name += ", changed by " + s.Params
		}
		return m, err
	}
	run, result, err := OpenResult(s.Run)
	if err != nil {
		return nil, err
	}
	m := &VillageModel{Name: "the fit " + s.Run, Setup: run.Settings.Setup, Start: run.Posterior.Area().Start, Simulated: run.Simulated}
	for _, draw := range slices.Concat(result.Draws...) {
		m.Draws = append(m.Draws, run.Posterior.Params(draw.Theta))
	}
	m.Warnings = run.DataWarnings()
	if !result.Converged {
		m.Warnings = append(m.Warnings, text.Safe(s.Run)+" has not converged, so its parameters may be wrong")
	}
	return m, nil
}

// Lab returns a lab that starts when the fit does, or else the villages' data, or else in 2000.
func (m *VillageModel) Lab(villages *Villages, runs, seed, threads int) *village.Lab {
	l := &village.Lab{Setup: m.Setup, Draws: m.Draws, Start: m.Start, Runs: runs, Key: dist.Key(seed), Threads: threads}
	if villages != nil && (l.Start == 0 || villages.First < l.Start) {
		l.Start = villages.First
	} else if l.Start == 0 {
		l.Start = 2000
	}
	return l
}

// Medians returns each parameter's median over the draws.
func (m *VillageModel) Medians() (p hat.Params) {
	values := make([]float64, len(m.Draws))
	for _, field := range hat.ParamFields {
		for i := range values {
			values[i] = *field.In(&m.Draws[i])
		}
		*field.In(&p) = diag.NewInterval(values).Median
	}
	return p
}

// Villages is a file of villages, as it was understood.
type Villages struct {
	All         []Village
	First, Last int // years
	Simulated   bool
	Warnings    []string
}

// Village is one of them. It keeps its latest population.
type Village struct {
	Name   string
	People int
	Visits []Visit
}

// Visit is one screening.
type Visit struct {
	Year, Month int // the month is 0 if it is not known
	Coverage    float64
	Cases       int // or hat.Blank
}

// LoadVillages reads a file of villages. Its settings file, if any, gives [columns].
func LoadVillages(path, sheet, settingsPath string) (*Villages, error) {
	file, err := example.Or(path, example.Villages)
	if err != nil {
		return nil, err
	}
	options := table.Options{Sheet: sheet}
	if options.Columns, err = settings.ReadColumns(settingsPath); err != nil {
		return nil, err
	}
	data, err := table.ReadVillages(file, options)
	if err != nil {
		return nil, err
	}
	v := &Villages{First: math.MaxInt, Simulated: data.Simulated || path == example.Word, Warnings: data.Warnings}
	var problems text.Problems
	for i, a := range data.Areas {
		if !slices.ContainsFunc(a.Rows, func(r hat.Row) bool { return r.Population != hat.Blank }) {
			problems.Add(fmt.Sprintf("%s%s: %s has no population", data.Name, firstLine(a), text.Quote(a.Name)))
			continue
		}
		for _, warning := range a.Warnings {
			v.Warnings = append(v.Warnings, text.Safe(a.Name)+": "+warning)
		}
		v.add(a, func(row int) int { return data.Month(i, row) })
	}
	return v, problems.Err()
}

func (v *Villages) add(a table.Area, monthOf func(row int) int) {
	census := hat.NewCensus(a.Rows, &hat.Setup{})
	one := Village{Name: a.Name, People: int(math.Round(census.In(table.LastYear)))}
	v.First, v.Last = min(v.First, a.Rows[0].Year), max(v.Last, a.Rows[len(a.Rows)-1].Year)
	for i, r := range a.Rows {
		visit := Visit{r.Year, monthOf(i), float64(r.Screened) / census.In(r.Year), hat.Blank}
		if r.Active.Known {
			visit.Cases = r.Active.Total()
		}
		if r.ScreenedIsMissing() {
			v.Warnings = append(v.Warnings, fmt.Sprintf("line %d has more cases than people screened, so that screening was left out", a.Lines[i]))
		} else if r.Screened > 0 {
			one.Visits = append(one.Visits, visit)
		}
	}
	v.All = append(v.All, one)
}

// History returns a village's own screening from a year on, with none after it.
func (v Village) History(start int) (s village.Screening) {
	for _, visit := range v.Visits {
		for len(s.Yearly) <= visit.Year-start {
			s.Yearly = append(s.Yearly, 0)
		}
		s.Yearly[visit.Year-start] = visit.Coverage
	}
	return s
}

// Pool returns the coverage of every village in every year of the file, with 0 where there was no screening.
func (v *Villages) Pool() []float64 {
	years := v.Last - v.First + 1
	pool := make([]float64, len(v.All)*years)
	for i, one := range v.All {
		copy(pool[i*years:], one.History(v.First).Yearly)
	}
	return pool
}

// FirstScreenings returns each village's first screening of at least some coverage whose cases are known.
func (v *Villages) FirstScreenings(cutoff float64) (first []village.FirstScreening) {
	for _, one := range v.All {
		if at := slices.IndexFunc(one.Visits, func(x Visit) bool { return x.Coverage >= cutoff }); at >= 0 && one.Visits[at].Cases != hat.Blank {
			first = append(first, village.FirstScreening{People: one.People, Coverage: one.Visits[at].Coverage, Found: one.Visits[at].Cases > 0})
		}
	}
	return first
}

// Schedule returns the villages with their screening replayed, and then continued
// each year at a coverage or, if that is negative, at each one's mean of the file's
// last five years. One with no month falls at a share of the year.
func (v *Villages) Schedule(timeOfYear, coverage float64, until int) []kfe.Village {
	const recent = 5
	all := make([]kfe.Village, len(v.All))
	for i, one := range v.All {
		all[i] = kfe.Village{Name: one.Name, People: one.People}
		add := func(time, coverage float64) {
			if people := int(math.Round(min(coverage, 1) * float64(one.People))); people > 0 {
				all[i].Screenings = append(all[i].Screenings, kfe.Screening{Time: time, People: people})
			}
		}
		usual := 0.0
		for _, visit := range one.Visits {
			if visit.Month > 0 {
				add(float64(visit.Year)+float64(visit.Month-1)/12, visit.Coverage)
			} else {
				add(float64(visit.Year)+timeOfYear, visit.Coverage)
			}
			if visit.Year > v.Last-recent {
				usual += min(visit.Coverage, 1) / float64(min(recent, v.Last-v.First+1))
			}
		}
		if coverage >= 0 {
			usual = coverage
		}
		for year := v.Last + 1; year < until; year++ {
			add(float64(year)+timeOfYear, usual)
		}
	}
	return all
}
