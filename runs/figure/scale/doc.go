// Package scale places numbers on an axis: ranges, ticks and bins. It knows no
// epidemiology, and any number given to it may be NaN or infinite.
//
// Read range.go, then ticks.go, and ruler.go for ticks on a grid of cells.
package scale
