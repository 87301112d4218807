package figure

import (
	"testing"

	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure/scale"
)

// endingIn returns an outlook in which transmission surely ends in a year, and the last death is two years later.
// False positives go on.
func endingIn(end int) outlook.Outlook {
	o := outlook.Outlook{LastData: 2016}
	for year := 2000; year <= 2050; year++ {
		y := outlook.Year{Year: year}
		y.Values[outlook.ActiveCases].Q975 = 4
		y.Values[outlook.Deaths].Q975 = float64(max(end+3-year, 0))
		if year >= end {
			y.Ended[outlook.Transmission] = 1
		}
		o.Years = append(o.Years, y)
	}
	return o
}

func TestOnlyYearsInWhichSomethingHappensAreShown(t *testing.T) {
	for end, want := range map[int]Years{
		2005: {2002, 2019}, // the end itself, and the data
		2019: {2009, 2022},
		2023: {2009, 2031}, // the goal is near
		2040: {2009, 2043},
		2070: {2009, 2050},
	} {
		outlooks := []outlook.Outlook{endingIn(end)}
		same(t, "the recent years", RecentYears(outlooks), want)
		same(t, "the eventful years", EventfulYears(outlooks), Years{2000, want.Last})
	}
	same(t, "those of two", RecentYears([]outlook.Outlook{endingIn(2040), endingIn(2005)}), Years{2002, 2043})
}

func TestAFanHoldsItsData(t *testing.T) {
	outlooks, years := []outlook.Outlook{endingIn(2019)}, Years{2010, 2020}
	reported := analysis.Reported{hat.Active: {2009: 90, 2010: 7, 2012: 0}, hat.Passive: {2011: 2}}
	active := NewFan(outlooks, outlook.ActiveCases, years, reported)
	same(t, "the data", active.Data, Line{[]float64{2010, 2012}, []float64{7, 0}})
	same(t, "the frame", active.Frame, Frame{"active cases", scale.Of(2010, 2020), scale.Of(0, 7)})
	same(t, "the data on deaths", NewFan(outlooks, outlook.Deaths, years, reported).Data, Line{})
}
