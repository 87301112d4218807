package scale

import (
	"math"

	"ghatfit/runs/text"
)

// Ruler is an axis on a line of cells, such as a terminal's rows or columns. Its ticks are
// a whole number of cells apart, and each is the value at the middle of its cell.
type Ruler struct {
	Range // from the start of the first cell to the end of the last
	Cells int
	Ticks []Tick
}

// Tick is a labelled cell of a ruler, counted from its low end.
type Tick struct {
	Cell  int
	Label string
}

// Rows lays the range over exactly so many rows, and widens it as little as round ticks allow.
// Whole keeps the ticks to whole numbers.
func (r Range) Rows(rows int, whole bool) Ruler {
	r = r.Usable()
	best, found := r.bestSpacing(rows, whole, func(s spacing) (spacing, float64) {
		s = s.widened(rows, r)
		ticks := s.ticks()
		score := s.use(r, rows) - 0.04*float64(max(ticks-6, 0)) - 0.02*float64(max(s.apart-8, 0))
		switch {
		case ticks < 2:
			score--
		case s.apart == 1 && rows > 3: // a column of figures
			score -= 0.3
		case ticks == 2 && rows > 6:
			score -= 0.15
		}
		return s, score
	})
	if !found {
		return r.unspaced(rows)
	}
	ruler := best.ruler()
	// Rows to spare get no ticks far beyond the values, such as 120%.
	rounded, _ := r.Rounded()
	for n := len(ruler.Ticks); n > 2; n-- {
		if ruler.Middle(ruler.Ticks[n-1].Cell, rows) > rounded.Hi+best.unit()/2 {
			ruler.Ticks = ruler.Ticks[:n-1]
		}
	}
	return ruler
}

// Columns lays the range over as many of some columns as round ticks allow, with room between
// their labels. The ruler's ends are within a column of the range's.
func (r Range) Columns(columns int, whole bool) Ruler {
	r = r.Usable()
	best, found := r.bestSpacing(columns, whole, func(s spacing) (spacing, float64) {
		widest := max(len(s.label(s.firstTick())), len(s.label(s.firstTick()+1)),
			len(s.label(s.firstTick()+float64(s.ticks()-1))))
		ticks := s.ticks()
		score := s.use(r, columns) - 0.02*float64(max(ticks-8, 0))
		switch {
		case ticks == 0 || (ticks > 1 && s.apart <= widest):
			return s, math.Inf(-1)
		case ticks == 1:
			score -= 0.5
		case s.apart == widest+1:
			score -= 0.3
		case s.apart == widest+2, ticks == 2 && columns > 30:
			score -= 0.12
		}
		if whole && math.Mod(float64(s.apart), s.step) == 0 { // each year, say, is as wide as the next
			score += 0.12
		}
		return s, score
	})
	if !found {
		return r.unspaced(columns)
	}
	return best.ruler()
}

// unspaced is the ruler of a line too short for round ticks. It labels its middle cell.
func (r Range) unspaced(cells int) Ruler {
	ruler := Ruler{Range: r, Cells: max(cells, 0)}
	if cells > 0 {
		step := text.RoundStep((r.Hi - r.Lo) / float64(5*cells))
		ruler.Ticks = []Tick{{cells / 2, Label(r.Middle(cells/2, cells), step)}}
	}
	return ruler
}

// spacing is one way to lay out a ruler. Cell i has the value i·step/apart at its middle.
type spacing struct {
	step  float64 // between ticks
	apart int     // the same, in cells
	first float64 // the number of the first cell
	cells int
}

// bestSpacing tries each round step at the widest few spacings that fit, and lets a judge adjust and score them.
func (r Range) bestSpacing(cells int, whole bool, judge func(spacing) (spacing, float64)) (best spacing, found bool) {
	const mostTicks, spacingsTried, slack = 16, 5, 1e-6
	width := r.Hi - r.Lo
	step := text.RoundStep(width / mostTicks)
	if whole {
		step = max(step, 1)
	}
	bestScore := math.Inf(-1)
	for last := max(step, 5*width); step <= last; step = text.RoundStep(1.5 * step) {
		widest := int(min(step/width*float64(cells)+slack, float64(cells-1)))
		for apart := widest; apart > max(widest-spacingsTried, 0); apart-- {
			s := spacing{step: step, apart: apart}
			s.first = math.Floor(r.Lo/s.unit() + 0.5 + slack)
			s.cells = max(int(math.Ceil(r.Hi/s.unit()-0.5-slack)-s.first)+1, 1)
			if s.cells > cells {
				continue
			}
			if s, score := judge(s); score > bestScore {
				best, bestScore, found = s, score, true
			}
		}
	}
	return best, found
}

func (s spacing) unit() float64 { return s.step / float64(s.apart) }

// use returns the share of some cells that a range takes.
func (s spacing) use(r Range, cells int) float64 { return (r.Hi - r.Lo) / s.unit() / float64(cells) }

// widened adds cells to make up a number. It starts on a tick if it can, which keeps
// zero at the foot and a live plot still.
func (s spacing) widened(cells int, r Range) spacing {
	spare := float64(cells - s.cells)
	onTick := float64(s.apart) * math.Floor(s.first/float64(s.apart))
	if s.first-onTick <= spare {
		s.first = onTick
	} else if r.Lo < 0 || s.first >= spare {
		s.first -= math.Floor(spare / 2)
	}
	s.cells = cells
	return s
}

// firstTick returns the first tick's value, in steps.
func (s spacing) firstTick() float64 { return math.Ceil(s.first / float64(s.apart)) }

func (s spacing) ticks() int {
	return int(math.Floor((s.first+float64(s.cells-1))/float64(s.apart))-s.firstTick()) + 1
}

func (s spacing) label(steps float64) string { return Label(steps*s.step, s.step) }

func (s spacing) ruler() Ruler {
	ruler := Ruler{Range: Range{(s.first - 0.5) * s.unit(), (s.first + float64(s.cells) - 0.5) * s.unit()}}
	ruler.Cells = s.cells
	for i := range s.ticks() {
		steps := s.firstTick() + float64(i)
		ruler.Ticks = append(ruler.Ticks, Tick{int(steps*float64(s.apart) - s.first), s.label(steps)})
	}
	return ruler
}
