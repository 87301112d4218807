package villages

import (
	"fmt"
	"math"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/kfe"
	"ghatfit/core/village"
	"ghatfit/runs/example"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// File is a file of villages, as it was understood.
type File struct {
	All         []Village
	First, Last int // years
	Simulated   bool
	Warnings    []string
}

// Village is one of them. It keeps its size of the file's last year.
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

// Read reads a file of villages. Its settings file, if any, gives [columns].
func Read(path, sheet, settingsPath string) (*File, error) {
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
	v := &File{First: math.MaxInt, Simulated: data.Simulated || path == example.Word, Warnings: data.Warnings}
	for _, a := range data.Areas {
		v.First, v.Last = min(v.First, a.Rows[0].Year), max(v.Last, a.Rows[len(a.Rows)-1].Year)
	}
	growth := growthOf(data.Areas)
	var problems text.Problems
	for i, a := range data.Areas {
		if !slices.ContainsFunc(a.Rows, func(r hat.Row) bool { return r.Population != hat.Blank }) {
			problems.Add(fmt.Sprintf("%s%s: %s has no population", data.Name, a.FromLine(), text.Quote(a.Name)))
			continue
		}
		for _, warning := range a.Warnings {
			v.Warnings = append(v.Warnings, text.Safe(a.Name)+": "+warning)
		}
		v.add(a, growth, func(row int) int { return data.Month(i, row) })
	}
	return v, problems.Err()
}

func (v *File) add(a table.Area, growth float64, monthOf func(row int) int) {
	const mostSpread = 2
	size, spread := sizeIn(v.Last, a.Rows, growth)
	one := Village{Name: a.Name, People: int(math.Round(size))}
	if spread > mostSpread {
		v.Warnings = append(v.Warnings, fmt.Sprintf(
			"%s: its populations differ %.1f-fold after allowing for growth; their median, %s in %d, is used",
			text.Safe(a.Name), spread, text.Grouped(one.People), v.Last))
	}
	for i, r := range a.Rows {
		people := size / math.Pow(1+growth, float64(v.Last-r.Year))
		visit := Visit{r.Year, monthOf(i), float64(r.Screened) / people, hat.Blank}
		if r.Active.Known {
			visit.Cases = r.Active.Total()
		}
		if r.ScreenedIsMissing() {
			v.Warnings = append(v.Warnings,
				fmt.Sprintf("line %d has more cases than people screened, so that screening was left out", a.Lines[i]))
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
func (v *File) Pool() []float64 {
	years := v.Last - v.First + 1
	pool := make([]float64, len(v.All)*years)
	for i, one := range v.All {
		copy(pool[i*years:], one.History(v.First).Yearly)
	}
	return pool
}

// FirstScreenings returns each village's first screening of at least some coverage whose cases are known.
func (v *File) FirstScreenings(cutoff float64) (first []village.FirstScreening) {
	for _, one := range v.All {
		at := slices.IndexFunc(one.Visits, func(x Visit) bool { return x.Coverage >= cutoff })
		if at >= 0 && one.Visits[at].Cases != hat.Blank {
			first = append(first, village.FirstScreening{
				People: one.People, Coverage: one.Visits[at].Coverage, Found: one.Visits[at].Cases > 0,
			})
		}
	}
	return first
}

// SpreadOverTheYear stands for a time of year: a month for each village in turn.
const SpreadOverTheYear = -1

// Schedule returns the villages with their screening replayed, and then continued
// each year at a coverage or, if that is negative, at each one's mean of the file's
// last five years. One with no month falls at a share of the year.
func (v *File) Schedule(timeOfYear, coverage float64, until int) []kfe.Village {
	const recent = 5
	all := make([]kfe.Village, len(v.All))
	for i, one := range v.All {
		all[i] = kfe.Village{Name: one.Name, People: one.People}
		timeOfYear := timeOfYear
		if timeOfYear == SpreadOverTheYear {
			timeOfYear = float64(i%12) / 12
		}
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
