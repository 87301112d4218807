package figure

import (
	"math"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure/scale"
)

// Years are those that a figure of projections shows.
type Years struct{ First, Last int }

// AllYears returns every year of some outlooks.
func AllYears(outlooks []outlook.Outlook) Years {
	all := Years{math.MaxInt, math.MinInt}
	for _, o := range outlooks {
		all = Years{min(all.First, o.Years[0].Year), max(all.Last, o.Years[len(o.Years)-1].Year)}
	}
	return all
}

// EventfulYears leaves out the years after the last in which something happens.
// It keeps the data, the first few years after them, and the goal's year unless all is over well before it.
func EventfulYears(outlooks []outlook.Outlook) Years {
	const leastAhead, nearGoal = 3, 5
	all := AllYears(outlooks)
	last := all.First
	for _, o := range outlooks {
		last = max(last, o.LastData+leastAhead)
		for _, y := range o.Years {
			if eventful(y) {
				last = max(last, y.Year+1)
			}
		}
	}
	if last >= analysis.GoalYear-nearGoal {
		last = max(last, analysis.GoalYear+1)
	}
	return Years{all.First, min(last, all.Last)}
}

// SurelyEnded is the least chance that transmission has ended in a year that [EventfulYears] leaves out.
const SurelyEnded = 0.95

// eventful reports whether transmission may go on, or a 95% band holds half a person.
// Active cases do not count, since false positives may never end.
func eventful(y outlook.Year) bool {
	most := max(y.Values[outlook.NewInfections].Q975, y.Values[outlook.PassiveCases].Q975,
		y.Values[outlook.Deaths].Q975)
	return y.Ended[outlook.Transmission] < SurelyEnded || most >= 0.5
}

// RecentYears is [EventfulYears] for a small plot. It leaves out the distant past, whose numbers
// would flatten the future's, but none in which transmission may have ended.
func RecentYears(outlooks []outlook.Outlook) Years {
	const yearsOfData, yearsBeforeEnd, mayHaveEnded = 8, 3, 0.025
	years := EventfulYears(outlooks)
	first := years.Last
	for _, o := range outlooks {
		first = min(first, o.LastData-yearsOfData+1)
		for _, y := range o.Years {
			if y.Ended[outlook.Transmission] > mayHaveEnded {
				first = min(first, y.Year-yearsBeforeEnd)
			}
		}
	}
	years.First = max(years.First, first)
	return years
}

// Holds reports whether a year is shown.
func (y Years) Holds(year int) bool { return year >= y.First && year <= y.Last }

func (y Years) span() scale.Range { return scale.Of(float64(y.First), float64(y.Last)) }

// Elimination is the chance, in percent, that transmission has ended by each year.
type Elimination struct {
	Frame
	Lines   []Line  // one for each outlook
	DataEnd float64 // where the data give way to the projection
}

// NewElimination sets one or more outlooks side by side.
func NewElimination(outlooks []outlook.Outlook, years Years) Elimination {
	e := Elimination{Frame: Frame{"transmission has ended, %", years.span(), scale.Of(0, 100)}}
	e.DataEnd = dataEnd(outlooks[0])
	for _, o := range outlooks {
		var line Line
		for _, y := range o.Years {
			if years.Holds(y.Year) {
				line.add(float64(y.Year), 100*y.Ended[outlook.Transmission])
			}
		}
		e.Lines = append(e.Lines, line)
	}
	return e
}

func dataEnd(o outlook.Outlook) float64 { return float64(o.LastData) + 0.5 }

// Fan is a projected quantity against the years.
type Fan struct {
	Frame
	Courses []Course // one for each outlook
	Data    Line     // the reported cases, if that is the quantity
	DataEnd float64  // where the data give way to the projection
}

// Course is one outlook's part of a fan.
type Course struct {
	Median Line
	Bands  []diag.Interval // at each point of Median
}

// NewFan shows a quantity of one or more outlooks, with the data.
func NewFan(outlooks []outlook.Outlook, q outlook.Quantity, years Years, reported analysis.Reported) Fan {
	fan := Fan{Frame: Frame{q.String(), years.span(), scale.Of(0, 1)}, DataEnd: dataEnd(outlooks[0])}
	for _, o := range outlooks {
		var c Course
		for _, y := range o.Years {
			if years.Holds(y.Year) {
				c.Median.add(float64(y.Year), y.Values[q].Median)
				c.Bands = append(c.Bands, y.Values[q])
				fan.Y = fan.Y.With(y.Values[q].Q975)
			}
		}
		fan.Courses = append(fan.Courses, c)
	}
	if source, observed := sources[q]; observed {
		fan.Data = casesIn(reported[source], years)
		fan.Y = fan.Y.With(fan.Data.Y...)
	}
	return fan
}

var sources = map[outlook.Quantity]hat.Source{outlook.ActiveCases: hat.Active, outlook.PassiveCases: hat.Passive}

func casesIn(byYear map[int]int, years Years) (cases Line) {
	for year := years.First; year <= years.Last; year++ {
		if n, known := byYear[year]; known {
			cases.add(float64(year), float64(n))
		}
	}
	return cases
}

// ReportedCases is the data of one source, for when there is no projection to draw them on.
type ReportedCases struct {
	Frame
	Cases Line
}

// NewReportedCases shows one source over the years that either has.
func NewReportedCases(reported analysis.Reported, source hat.Source) ReportedCases {
	years := Years{math.MaxInt, 0}
	for _, byYear := range reported {
		for year := range byYear {
			years = Years{min(years.First, year), max(years.Last, year)}
		}
	}
	cases := casesIn(reported[source], years)
	span := scale.Of(float64(years.First)-0.5, float64(years.Last)+0.5)
	return ReportedCases{Frame{source.String() + " cases reported", span, scale.Of(0, 1).With(cases.Y...)}, cases}
}
