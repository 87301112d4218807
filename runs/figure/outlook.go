package figure

import (
	"math"

	"ghatfit/core/diag"
	"ghatfit/core/outlook"
	"ghatfit/runs/figure/scale"
)

// Elimination is the chance, in percent, that transmission has ended by each year.
type Elimination struct {
	Frame
	Lines   []Line  // one for each outlook
	DataEnd float64 // where the data give way to the projection
}

// NewElimination sets one or more outlooks side by side.
func NewElimination(outlooks []outlook.Outlook) Elimination {
	e := Elimination{Frame: Frame{"transmission has ended, %", scale.Empty(), scale.Of(0, 100)}}
	e.DataEnd = dataEnd(outlooks[0])
	for _, o := range outlooks {
		var line Line
		for _, y := range o.Years {
			line.add(float64(y.Year), 100*y.Ended[outlook.Transmission])
		}
		e.Lines = append(e.Lines, line)
		e.X = e.X.With(line.X...)
	}
	return e
}

func dataEnd(o outlook.Outlook) float64 { return float64(o.LastData) + 0.5 }

// Fan is a projected quantity against the years.
type Fan struct {
	Frame
	Courses []Course // one for each outlook
	DataEnd float64  // where the data give way to the projection
}

// Course is one outlook's part of a fan.
type Course struct {
	Median Line
	Bands  []diag.Interval // at each point of Median; nil if only that is shown
}

// WholeFan shows every year of one or more outlooks, each with its bands.
func WholeFan(outlooks []outlook.Outlook, q outlook.Quantity) Fan {
	fan := newFan(q, outlooks[0])
	for _, o := range outlooks {
		fan.add(courseOf(o, q, math.MinInt))
	}
	return fan
}

// RecentFan is for a small plot. It gives bands to the last outlook only, and leaves
// out the distant past, whose numbers would flatten the future's.
func RecentFan(outlooks []outlook.Outlook, q outlook.Quantity) Fan {
	const yearsOfData, yearsBeforeEnd = 5, 8
	last := outlooks[len(outlooks)-1]
	from := last.LastData - yearsOfData
	if end := last.Ends[outlook.Transmission]; end != 0 && end <= last.LastData {
		from = end - yearsBeforeEnd
	}
	from = max(from, last.Years[0].Year)
	fan := newFan(q, last)
	for _, o := range outlooks[:len(outlooks)-1] {
		fan.add(Course{Median: courseOf(o, q, from).Median})
	}
	fan.add(courseOf(last, q, from))
	return fan
}

func newFan(q outlook.Quantity, o outlook.Outlook) Fan {
	return Fan{Frame: Frame{q.String(), scale.Empty(), scale.Of(0, 1)}, DataEnd: dataEnd(o)}
}

func (f *Fan) add(c Course) {
	f.Courses = append(f.Courses, c)
	f.X = f.X.With(c.Median.X...)
	f.Y = f.Y.With(c.Median.Y...)
	for _, band := range c.Bands {
		f.Y = f.Y.With(band.Q975)
	}
}

func courseOf(o outlook.Outlook, q outlook.Quantity, from int) Course {
	var c Course
	for _, y := range o.Years {
		if y.Year >= from {
			c.Median.add(float64(y.Year), y.Values[q].Median)
			c.Bands = append(c.Bands, y.Values[q])
		}
	}
	return c
}
