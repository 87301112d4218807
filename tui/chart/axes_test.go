package chart

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/figure/scale"
)

var tickLabel = regexp.MustCompile(`-?\d[\d.]*(e-?\d+|k|M)?`)

func valueOf(t *testing.T, label string) float64 {
	value, err := strconv.ParseFloat(strings.NewReplacer("k", "e3", "M", "e6").Replace(label), 64)
	testkit.Must(t, err)
	return value
}

func anyRange(random *rand.Rand) scale.Range {
	width := math.Pow(10, 10*random.Float64()-5)
	lo := []float64{0, -width * random.Float64(), width * 300 * random.Float64()}[random.IntN(3)]
	return scale.Of(lo, lo+width)
}

func evenlySpaced(places []int) bool {
	for i := 2; i < len(places); i++ {
		if places[i]-places[i-1] != places[1]-places[0] {
			return false
		}
	}
	return true
}

// The labels are read back from the screen, and set against where the plot draws their values.
func TestTicksAreEvenAndStandAtTheirValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range testkit.Size(800, 4000) {
		a := Axes{X: anyRange(random), Y: anyRange(random), WholeX: random.IntN(4) == 0, WholeY: random.IntN(4) == 0}
		a.WholeX, a.WholeY = a.WholeX && a.X.Hi-a.X.Lo > 2, a.WholeY && a.Y.Hi-a.Y.Lo > 2
		screen := NewScreen(14+random.IntN(190), 3+random.IntN(55), Look{})
		plot := NewPlot(screen.Pane(), a)
		lines := strings.Split(screen.String(), "\n")
		check := func(holds bool, what string) {
			if !holds {
				t.Fatalf("%s, for %+v:\n%s", what, a, screen)
			}
		}
		var rows, columns []int
		for y, line := range lines[:plot.H] {
			if label := tickLabel.FindString(line); label != "" {
				middle := plot.Y.Middle(plot.H-1-y, plot.H)
				check(plot.Row(valueOf(t, label)) == y, label+" is off its row")
				check(math.Abs(valueOf(t, label)-middle) < 1e-6*(plot.Y.Hi-plot.Y.Lo), label+" is off the middle")
				rows = append(rows, y)
			}
		}
		axis := strings.NewReplacer("─", " ", "└", " ").Replace(lines[plot.H])
		for _, at := range tickLabel.FindAllStringIndex(axis, -1) {
			column := plot.x + plot.Column(valueOf(t, axis[at[0]:at[1]]))
			check(column >= at[0] && column < at[1], axis[at[0]:at[1]]+" is off its column")
			columns = append(columns, column)
		}
		check(evenlySpaced(rows) && evenlySpaced(columns), "the ticks are uneven")
		check(len(rows) >= 2 && (len(columns) >= 2 || screen.width < 50), "there are too few ticks")
		for _, r := range [][2]scale.Range{{a.X, plot.X}, {a.Y, plot.Y}} {
			slack := 1e-5 * (r[1].Hi - r[1].Lo)
			check(r[1].Lo <= r[0].Lo+slack && r[1].Hi >= r[0].Hi-slack, "values are cut off")
		}
		check(plot.H < 8 || (a.Y.Hi-a.Y.Lo)/(plot.Y.Hi-plot.Y.Lo) > 0.55, "rows are wasted")
		check(screen.width < 50 || float64(plot.W)/float64(screen.width-plot.x) > 0.7, "columns are wasted")
	}
}
