package chart

import (
	"math"
	"math/bits"
	"slices"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"ghatfit/runs/figure/scale"
)

// Axes describe a plot's frame.
type Axes struct {
	X, Y scale.Range
	// WholeX and WholeY keep ticks to whole numbers.
	WholeX, WholeY bool
	// BareX leaves the bottom row's labels to the caller, and spreads X over every column.
	// HideY leaves out the y axis.
	BareX, HideY bool
	// Gutter is the least width of the y axis's labels, to line plots up.
	Gutter int
}

// Plot is a pane with axes. Values beyond them are drawn at the edge, and those
// that are NaN not at all.
type Plot struct {
	Pane              // the area within the axes
	Below Pane        // the row of the x axis, as wide as the area
	X, Y  scale.Range // as drawn
}

// NewPlot draws axes on a pane. Their ticks are evenly spaced, and each label stands on the row
// or column of its value. For that the y axis may be widened, and the area may leave a few columns unused.
func NewPlot(p Pane, a Axes) *Plot {
	plot := &Plot{X: a.X.Usable()}
	area, below := p.Bottom(1)
	gutter := 0
	if a.HideY {
		plot.Y, _ = a.Y.Usable().Rounded()
	} else {
		ruler := a.Y.Rows(area.H, a.WholeY)
		plot.Y = ruler.Range
		gutter = drawY(area, ruler, a.Gutter)
	}
	below.Set(gutter-1, 0, '└', Faint)
	below.Sub(gutter, 0, below.W, 1).Fill('─', Faint)
	left, width := gutter, area.W-gutter
	if !a.BareX {
		ruler := a.X.Columns(width, a.WholeX)
		if a.HideY {
			left += (width - ruler.Cells) / 2
		}
		plot.X, width = ruler.Range, ruler.Cells
		drawX(below, left, ruler)
	}
	plot.Pane, plot.Below = area.Sub(left, 0, width, area.H), below.Sub(left, 0, width, 1)
	return plot
}

func drawY(area Pane, ruler scale.Ruler, leastGutter int) (gutter int) {
	gutter = leastGutter
	for _, tick := range ruler.Ticks {
		gutter = max(gutter, len(tick.Label))
	}
	area.Sub(gutter, 0, 1, area.H).Fill('│', Faint)
	for _, tick := range ruler.Ticks {
		y := area.H - 1 - tick.Cell
		area.TextBefore(gutter, y, Faint, tick.Label)
		area.Set(gutter, y, '┤', Faint)
	}
	return gutter + 1
}

// drawX centres each label on its column. One that would run off the row is left out or,
// if there are few, moved in.
func drawX(row Pane, left int, ruler scale.Ruler) {
	start := func(tick scale.Tick) int { return left + tick.Cell - len(tick.Label)/2 }
	ticks := slices.DeleteFunc(slices.Clone(ruler.Ticks), func(tick scale.Tick) bool {
		return start(tick) < 0 || start(tick)+len(tick.Label) > row.W
	})
	if len(ticks) < 2 {
		ticks = ruler.Ticks
	}
	free := 0
	for _, tick := range ticks {
		if x := min(max(start(tick), 0), row.W-len(tick.Label)); x >= free {
			free = row.Text(x, 0, Faint, tick.Label) + 1
		}
	}
}

func (p *Plot) dotX(x float64) int { return max(min(int(p.X.Share(x)*float64(2*p.W)), 2*p.W-1), 0) }

func (p *Plot) dotY(y float64, rows int) int {
	return max(min(int((1-p.Y.Share(y))*float64(4*rows)), 4*rows-1), 0)
}

// Column returns the column of a value on the x axis.
func (p *Plot) Column(x float64) int { return p.dotX(x) / 2 }

// Row returns the row of a value on the y axis.
func (p *Plot) Row(y float64) int { return p.dotY(y, p.H) / 4 }

// Threshold draws a dashed level, behind what is there already.
func (p *Plot) Threshold(y float64, ink Ink) {
	for x := 0; x < p.W && !math.IsNaN(y); x++ {
		if p.isBlank(x, p.Row(y)) {
			p.Set(x, p.Row(y), '╌', ink)
		}
	}
}

// Divider draws a dashed upright, behind what is there already.
func (p *Plot) Divider(x float64, ink Ink) {
	for y := 0; y < p.H && !math.IsNaN(x); y++ {
		if p.isBlank(p.Column(x), y) {
			p.Set(p.Column(x), y, '┊', ink)
		}
	}
}

// Series is one colour's braille dots on a plot.
type Series struct {
	plot *Plot
	ink  Ink
	grid *runes.PatternDotsGrid
}

// Series starts a series, which shows once it is given to [Plot.Draw].
func (p *Plot) Series(ink Ink) *Series {
	return &Series{p, ink, runes.NewPatternDotsGrid(2*max(p.W, 1), 4*max(p.H, 1))}
}

// Dot adds a point.
func (s *Series) Dot(x, y float64) { s.Block(x, x, y, y) }

// Block fills a rectangle, at least one dot in size.
func (s *Series) Block(x0, x1, y0, y1 float64) {
	if !(x0 <= x1 && y0 <= y1) {
		return
	}
	p := s.plot
	for x := p.dotX(x0); x <= max(p.dotX(x1)-1, p.dotX(x0)); x++ {
		for y := p.dotY(y1, p.H); y <= p.dotY(y0, p.H); y++ {
			s.grid.Set(x, y)
		}
	}
}

// Line joins points in order, with a gap wherever one is NaN.
func (s *Series) Line(xs, ys []float64) *Series {
	p := s.plot
	var from canvas.Point
	joined := false
	for i, x := range xs {
		if math.IsNaN(x) || math.IsNaN(ys[i]) {
			joined = false
			continue
		}
		to := canvas.Point{X: p.dotX(x), Y: p.dotY(ys[i], p.H)}
		if !joined {
			from = to
		}
		for _, dot := range graph.GetLinePoints(from, to) {
			s.grid.Set(dot.X, dot.Y)
		}
		from = to
		joined = true
	}
	return s
}

// cells returns a test of whether the series has a dot in a cell.
func (s *Series) cells() func(x, y int) bool {
	patterns := s.grid.BraillePatterns()
	return func(x, y int) bool { return patterns[y][x] > runes.BrailleBlockOffset }
}

// Draw shows series. A cell that several touch gets all their dots, in the colour
// of the one with most; equal ones take turns, so that none is hidden.
func (p *Plot) Draw(all ...*Series) {
	patterns := make([][][]rune, len(all))
	for i, s := range all {
		patterns[i] = s.grid.BraillePatterns()
	}
	for y := range p.H {
		for x := range p.W {
			var dots uint
			most := 0
			ink := Plain
			for turn := range all {
				i := (turn + x/2) % len(all)
				own := uint(max(patterns[i][y][x]-runes.BrailleBlockOffset, 0))
				dots |= own
				if bits.OnesCount(own) > most {
					most, ink = bits.OnesCount(own), all[i].ink
				}
			}
			if dots != 0 {
				p.Set(x, y, runes.BrailleBlockOffset+rune(dots), ink)
			}
		}
	}
}
