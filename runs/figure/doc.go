// Package figure works out what each figure shows: its series, bands, bins and boxes, and
// the ranges of its axes, all in the units of the data. The monitor draws these on a grid
// of cells and the report as SVG, so the two cannot disagree. Colours, glyphs and layout
// are theirs; where the room matters, as for the number of bins, they pass it in.
//
// Each file is one family of figures, in the order of a fit's life:
//
//	trace.go       the chains, iteration by iteration; lanes.go: the band or path of each; ranks.go: rank plots
//	diagnostic.go  R-hat and ESS on their way to the stopping rule's limits
//	particles.go   the filter's noise, by particle count
//	posterior.go   a posterior under its prior; priorshape.go: a prior after its cut; meaning.go: units
//	years.go       the data against the model; observed.go: the data alone
//	outlook.go     projections
//	zone.go        a zone against its areas; across.go: a parameter across areas
//
// Package scale has the ranges, ticks and bins that they share.
package figure
