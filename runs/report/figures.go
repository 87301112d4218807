package report

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"ghatfit/core/diag"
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

// figure is an image of the report.
type figure struct {
	SVG     template.HTML
	Caption string
}

// panel is one plot, whose marks skip what is not finite.
type panel struct{ *plot.Plot }

func newPanel(title, xLabel string) panel {
	p := plot.New()
	p.Title.Text, p.X.Label.Text = title, xLabel
	sans := func(f *font.Font, size vg.Length) { f.Variant, f.Size = "Sans", size }
	sans(&p.Title.TextStyle.Font, 11)
	sans(&p.Legend.TextStyle.Font, 9)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans(&axis.Label.TextStyle.Font, 9)
		sans(&axis.Tick.Label.Font, 9)
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	p.Legend.Top = true
	return panel{p}
}

// roundTicks marks a few round values, with labels just long enough to differ.
func roundTicks(lo, hi float64) (ticks []plot.Tick) {
	step := text.RoundStep((hi - lo) / 5.5)
	for k := math.Ceil(lo/step - 1e-9); k*step <= hi+1e-9*step && len(ticks) < 8; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: text.Resolved(k*step, step)})
	}
	return ticks
}

func finitePoints(points plotter.XYs) (kept plotter.XYs) {
	for _, p := range points {
		if text.Number(p.X + p.Y).Known() {
			kept = append(kept, p)
		}
	}
	return kept
}

func (p panel) line(points plotter.XYs, c color.NRGBA) *plotter.Line {
	l := &plotter.Line{XYs: finitePoints(points), LineStyle: draw.LineStyle{Color: c, Width: 1.4}}
	if len(l.XYs) > 0 {
		p.Add(l)
	}
	return l
}

func (p panel) dashed(x0, y0, x1, y1 float64) {
	p.line(plotter.XYs{{X: x0, Y: y0}, {X: x1, Y: y1}}, grey).Dashes = []vg.Length{3, 3}
}

// area fills between two lines.
func (p panel) area(lower, upper plotter.XYs, c color.NRGBA) {
	outline := finitePoints(lower)
	upper = finitePoints(upper)
	for i := range upper {
		outline = append(outline, upper[len(upper)-1-i])
	}
	if len(outline) > 2 {
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: c})
	}
}

func (p panel) rectangle(x0, x1, y0, y1 float64, c color.NRGBA) {
	p.area(plotter.XYs{{X: x0, Y: y0}, {X: x1, Y: y0}}, plotter.XYs{{X: x0, Y: y1}, {X: x1, Y: y1}}, c)
}

// box draws a 50% box with its median and 95% whiskers.
func (p panel) box(x, halfWidth float64, v diag.Interval, c color.NRGBA) {
	p.line(plotter.XYs{{X: x, Y: v.Q025}, {X: x, Y: v.Q975}}, c).Width = 1
	p.rectangle(x-halfWidth, x+halfWidth, v.Q25, v.Q75, faded(c, 130))
	p.line(plotter.XYs{{X: x - halfWidth, Y: v.Median}, {X: x + halfWidth, Y: v.Median}}, c)
}

func (p panel) dots(points plotter.XYs) {
	if points = finitePoints(points); len(points) > 0 {
		p.Add(&plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: black, Radius: 2.2, Shape: draw.CircleGlyph{}}})
	}
}

// compose lays panels out in rows, as one SVG.
func compose(caption string, columns int, rowHeight vg.Length, panels ...panel) figure {
	const width = 720
	rows := (len(panels) + columns - 1) / columns
	svg := vgsvg.New(width, rowHeight*vg.Length(rows))
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 16, PadY: 12, PadRight: 12, PadTop: 2, PadBottom: 2}
	for i, p := range panels {
		p.Draw(tiles.At(draw.New(svg), i%columns, i/columns))
	}
	var b bytes.Buffer
	_, _ = svg.WriteTo(&b) // a buffer takes every write
	// Not every reader has the font whose widths the layout used; these share them.
	portable := bytes.ReplaceAll(b.Bytes(), []byte("Liberation Sans"), []byte("Liberation Sans,Arial,Helvetica,sans-serif"))
	_, element, _ := bytes.Cut(portable, []byte("<svg")) // what comes before is for a file of its own
	return figure{template.HTML("<svg" + string(element)), caption}
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}
