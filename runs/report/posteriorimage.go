package report

import (
	"strings"

	"ghatfit/core/mcmc"
	"ghatfit/runs/figure"
)

func posteriorImage(prior *mcmc.Prior, draws [][]mcmc.Move) image {
	const bins = 24
	var panels []panel
	for i, parameter := range prior.Parameters {
		marginal := figure.NewMarginal(parameter.Name, parameter.Prior.String(), prior.Column(draws, i))
		panels = append(panels, histogramPanel(figure.NewHistogram(marginal, figure.Marginal{}, bins)))
	}
	const caption = "Posteriors (bars) and priors (lines). " +
		"Where the two agree, the data say little about the parameter. "
	return compose(caption+figure.PriorNote, 4, 135, panels...)
}

func histogramPanel(h figure.Histogram) panel {
	p := newPanel(h.Frame, inTwoLines(figure.Meaning(h.Title)))
	p.X.Label.TextStyle.Font.Size = 8
	p.HideY()
	p.X.Tick.Marker = sparseTicks
	bins := len(h.Bins.X)
	halfWidth := (h.X.Hi - h.X.Lo) / float64(bins) / 2
	var edges, heights []float64
	for bin, x := range h.Bins.X {
		edges = append(edges, x-halfWidth, x+halfWidth)
		heights = append(heights, h.Bins.Y[bin], h.Bins.Y[bin])
	}
	p.area(edges, make([]float64, len(edges)), heights, faded(blue, 130))
	p.line(h.Prior(4*bins), orange)
	return p
}

// inTwoLines breaks words near their middle.
func inTwoLines(words string) string {
	middle := len(words) * 2 / 5
	return words[:middle] + strings.Replace(words[middle:], " ", "\n", 1)
}
