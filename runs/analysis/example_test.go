package analysis_test

import (
	"context"
	"fmt"

	"ghatfit/core/outlook"
	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/settings"
)

// This projects a stored fit of simulated data, as ghatfit project does: first with
// screening as it was, and then with 70% of people screened each year.
func ExampleProject() {
	coverage := 0.7
	var ends []int
	for _, levers := range []settings.Levers{{}, {Coverage: &coverage}} {
		projection, err := analysis.Project(context.Background(), budget.New(2), analysis.ProjectionRequest{
			Fits:     []string{"../testdata/format-2/finished"},
			Strategy: levers.For,
			Until:    2030,
			Paths:    1000,
		})
		if err != nil {
			fmt.Println(err)
			return
		}
		area := projection.Areas[0]
		fmt.Printf("%s, %s, to %d\n", area.Name, area.RouteName(), area.Years[len(area.Years)-1].Year)
		ends = append(ends, area.Ends[outlook.Transmission])
	}
	fmt.Println("more screening ends transmission sooner:", ends[1] < ends[0])
	// Output:
	// Oumé, stochastic, to 2030
	// Oumé, stochastic, to 2030
	// more screening ends transmission sooner: true
}
