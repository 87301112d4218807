package figure

import (
	"math"
	"slices"
	"strconv"

	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// MapClass is one entry of a map's legend: a step of the ramp, a state, or a reason for having no value.
type MapClass struct {
	Label   string
	Colour  string // as #rrggbb
	Step    int    // on the ramp, from 0 for the lightest, or -1
	State   state.State
	Absence analysis.Absence
	Count   int // of units
}

// ramp is five steps of viridis, which darken evenly for readers with any kind of colour blindness.
var ramp = [...]string{"#fde725", "#5ec962", "#21918c", "#3b528b", "#440154"}

// RampSteps is the number of steps of a map's ramp.
const RampSteps = len(ramp)

// stateClasses take their colours from the palette of Okabe and Ito.
var stateClasses = []MapClass{
	{State: state.Converged, Colour: "#0072b2"}, {State: analysis.Unfitted, Colour: "#0072b2"},
	{State: state.Running, Colour: "#56b4e9"}, {State: state.Queued, Colour: "#f0e442"},
	{State: state.Paused, Colour: "#e69f00"}, {State: state.Interrupted, Colour: "#cc79a7"},
	{State: state.NotConverged, Colour: "#d55e00"}, {State: state.Failed, Colour: "#222222"},
	{State: state.Skipped, Colour: "#b4b4b4"},
}

var absenceColours = map[analysis.Absence]string{
	analysis.NoData: "#ececec", analysis.NotFitted: "#b4b4b4", analysis.NoSuchValue: "#d8cfc0",
	analysis.Awaited: "#f3d9e6", analysis.Unread: "#f3d9e6", analysis.Unreadable: "#d55e00",
	analysis.Underway: "#e3b5cf",
}

// breaks are the least values of every class but the first.
type breaks []float64

func (b breaks) class(value float64) int {
	class := 0
	for class < len(b) && value >= b[class] {
		class++
	}
	return class
}

// rampFor divides the values of a map into classes. Chances and years have fixed ones, so that maps compare.
func rampFor(show analysis.MapShow, values []float64) (breaks, []MapClass) {
	const goal = analysis.GoalYear
	var b breaks
	switch show {
	case analysis.ShowPEoT:
		b = breaks{0.1, 0.5, 0.75, 0.9}
	case analysis.ShowElimination:
		b = breaks{goal - 9, goal - 4, goal + 1, goal + 11}
	default:
		b = quantileBreaks(values, show == analysis.ShowCases || show == analysis.ShowPopulation)
	}
	classes := make([]MapClass, len(b)+1)
	for i := range classes {
		step := RampSteps / 2
		if len(b) > 0 {
			step = (i*(RampSteps-1) + len(b)/2) / len(b)
		}
		if show == analysis.ShowPEoT { // so that on every map the darker is the further from elimination
			step = RampSteps - 1 - step
		}
		classes[i] = MapClass{Label: b.label(i, show, values), Colour: ramp[step], Step: step}
	}
	return b, classes
}

// quantileBreaks returns round numbers that part some values into classes of about the same size.
// Among whole numbers, zero has a class of its own.
func quantileBreaks(values []float64, whole bool) (b breaks) {
	sorted := slices.Sorted(slices.Values(values))
	classes := RampSteps
	if zeros, _ := slices.BinarySearch(sorted, 1); whole && zeros > 0 && zeros < len(sorted) {
		b, sorted = breaks{1}, sorted[zeros:]
		classes--
	}
	for i := 1; i < classes && len(sorted) > 0; i++ {
		at := func(share float64) float64 { return sorted[int(share/float64(classes)*float64(len(sorted)))] }
		value := roundestBetween(at(float64(i)-0.25), at(float64(i)+0.25))
		if whole {
			value = math.Ceil(value)
		}
		if value > sorted[0] && (len(b) == 0 || value > b[len(b)-1]) {
			b = append(b, value)
		}
	}
	return b
}

// roundestBetween returns the number with the fewest digits in a range or, if that is narrow, just below it.
func roundestBetween(lo, hi float64) float64 {
	const mostDigits, narrow = 8, 1e-4
	lo = min(lo, hi-narrow*math.Abs(hi))
	for digits := range mostDigits {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat((lo+hi)/2, 'e', digits, 64), 64) // it is a number
		if rounded >= lo && rounded <= hi {
			return rounded
		}
	}
	return hi
}

func (b breaks) label(class int, show analysis.MapShow, values []float64) string {
	write := func(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }
	whole := false
	switch show {
	case analysis.ShowPEoT, analysis.ShowScreening:
		write = func(x float64) string { return strconv.FormatFloat(100*x, 'g', 6, 64) + "%" }
	case analysis.ShowCases, analysis.ShowPopulation:
		write, whole = func(x float64) string { return text.Grouped(int(x)) }, true
	case analysis.ShowElimination:
		whole = true
	}
	between := func(lo, hi float64) string {
		if lo == hi {
			return write(lo)
		}
		return text.Between(write(lo), write(hi))
	}
	switch isYear := show == analysis.ShowElimination; {
	case len(values) == 0 && len(b) == 0:
		return ""
	case len(b) == 0:
		return between(slices.Min(values), slices.Max(values))
	case class == 0 && isYear:
		return "by " + write(b[0]-1)
	case class == 0 && whole && b[0] == 1:
		return "0"
	case class == 0:
		return "under " + write(b[0])
	case class == len(b) && isYear:
		return "after " + write(b[class-1]-1)
	case class == len(b):
		return write(b[class-1]) + " or more"
	case whole:
		return between(b[class-1], b[class]-1)
	}
	return between(b[class-1], b[class])
}
