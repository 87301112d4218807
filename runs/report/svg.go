package report

import (
	"bytes"
	"html/template"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"ghatfit/core/diag"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/runs/text"
)

// The figures hold no text of the user's: names stand in the page around them.

var (
	black  = color.NRGBA{A: 255}
	grey   = color.NRGBA{110, 110, 110, 255}
	red    = color.NRGBA{200, 60, 50, 255}
	blue   = color.NRGBA{40, 120, 190, 255}
	green  = color.NRGBA{40, 150, 90, 255}
	purple = color.NRGBA{140, 90, 180, 255}
	orange = color.NRGBA{220, 130, 20, 255}
)

func faded(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}

// image is one figure of the page.
type image struct {
	SVG     template.HTML
	Caption string
}

// panel is one plot. Its marks skip what is not finite, and are cut off at its edges.
type panel struct {
	*plot.Plot
	x, y scale.Range // as drawn
}

func newPanel(f figure.Frame, xLabel string) panel {
	p := panel{Plot: plot.New(), x: f.X.Usable()}
	p.y, _ = f.Y.Usable().Rounded()
	p.Title.Text, p.X.Label.Text = f.Title, xLabel
	sans := func(f *font.Font, size vg.Length) { f.Variant, f.Size = "Sans", size }
	sans(&p.Title.TextStyle.Font, 11)
	sans(&p.Legend.TextStyle.Font, 9)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans(&axis.Label.TextStyle.Font, 9)
		sans(&axis.Tick.Label.Font, 9)
		axis.Tick.Marker = roundTicks{}
	}
	p.Legend.Top, p.Legend.Left = true, true
	p.Legend.Padding = 3
	return p
}

// roundTicks marks a few round values, with labels just long enough to differ.
type roundTicks struct {
	whole  bool
	sparse bool // every other label is left out, unless there are few
}

var wholeTicks, sparseTicks = roundTicks{whole: true}, roundTicks{sparse: true}

// Ticks implements [plot.Ticker].
func (t roundTicks) Ticks(lo, hi float64) []plot.Tick {
	values, step := scale.Range{Lo: lo, Hi: hi}.Ticks(6, t.whole)
	ticks := make([]plot.Tick, len(values))
	for i, value := range values {
		ticks[i].Value = value
		if !t.sparse || i%2 == 0 || len(values) <= 3 {
			ticks[i].Label = scale.Label(value, step)
		}
	}
	return ticks
}

func finitePoints(xs, ys []float64) plotter.XYs {
	var points plotter.XYs
	for i, x := range xs {
		if text.Number(x + ys[i]).Known() {
			points = append(points, plotter.XY{X: x, Y: ys[i]})
		}
	}
	return points
}

func (p panel) line(points figure.Line, c color.NRGBA) *plotter.Line {
	l := &plotter.Line{XYs: finitePoints(points.X, points.Y), LineStyle: draw.LineStyle{Color: c, Width: 1.4}}
	if len(l.XYs) > 0 {
		p.Add(l)
	}
	return l
}

func (p panel) segment(x0, y0, x1, y1 float64, c color.NRGBA) *plotter.Line {
	return p.line(figure.Line{X: []float64{x0, x1}, Y: []float64{y0, y1}}, c)
}

// threshold draws a dashed level, and divider a dashed upright.
func (p panel) threshold(y float64) { p.segment(p.x.Lo, y, p.x.Hi, y, grey).Dashes = []vg.Length{3, 3} }
func (p panel) divider(x float64)   { p.segment(x, p.y.Lo, x, p.y.Hi, grey).Dashes = []vg.Length{3, 3} }

// area fills between two lines.
func (p panel) area(xs, lower, upper []float64, c color.NRGBA) {
	back := finitePoints(xs, upper)
	slices.Reverse(back)
	if outline := slices.Concat(finitePoints(xs, lower), back); len(outline) > 2 {
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: c})
	}
}

func (p panel) rectangle(x0, x1, y0, y1 float64, c color.NRGBA) {
	p.area([]float64{x0, x1}, []float64{y0, y0}, []float64{y1, y1}, c)
}

// box draws a 50% box with its median and 95% whiskers. One that runs off the top ends in an arrowhead.
func (p panel) box(x, halfWidth float64, v diag.Interval, c color.NRGBA) {
	p.segment(x, v.Q025, x, v.Q975, c).Width = 1
	p.rectangle(x-halfWidth, x+halfWidth, v.Q25, v.Q75, faded(c, 130))
	p.segment(x-halfWidth, v.Median, x+halfWidth, v.Median, c)
	if v.Q975 > p.y.Hi {
		p.mark(x, p.y.Hi, draw.GlyphStyle{Color: c, Radius: 3, Shape: draw.PyramidGlyph{}})
	}
}

func (p panel) dot(x, y float64) {
	p.mark(x, y, draw.GlyphStyle{Color: black, Radius: 2.2, Shape: draw.CircleGlyph{}})
}

func (p panel) mark(x, y float64, style draw.GlyphStyle) {
	if text.Number(x + y).Known() {
		p.Add(&plotter.Scatter{XYs: plotter.XYs{{X: x, Y: y}}, GlyphStyle: style})
	}
}

// compose lays panels out in rows, as one SVG.
func compose(caption string, columns int, rowHeight vg.Length, panels ...panel) image {
	const width = 720
	rows := (len(panels) + columns - 1) / columns
	svg := vgsvg.New(width, rowHeight*vg.Length(rows))
	tiles := draw.Tiles{
		Rows: rows, Cols: columns, PadX: 16, PadY: 12, PadLeft: 10, PadRight: 12, PadTop: 2, PadBottom: 2,
	}
	for i, p := range panels {
		// Each mark has stretched the axes to hold it.
		p.X.Min, p.X.Max = p.x.Lo, p.x.Hi
		p.Y.Min, p.Y.Max = p.y.Lo, p.y.Hi
		p.Draw(tiles.At(draw.New(svg), i%columns, i/columns))
	}
	var b bytes.Buffer
	_, _ = svg.WriteTo(&b)                           // a buffer takes every write
	_, element, _ := strings.Cut(b.String(), "<svg") // what comes before is for a file of its own
	// Not every reader has the font whose widths the layout used; these share them.
	const start = `<svg font-family="Liberation Sans,Arial,Helvetica,sans-serif"`
	const repeated = "font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;"
	return image{template.HTML(start + strings.ReplaceAll(element, repeated, "")), caption}
}
