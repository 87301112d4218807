package runs_test

import (
	"fmt"
	"os"

	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
)

// This fits an area, as ghatfit fit does, and reads its posterior. The data are two simulated
// years, and the settings fix most parameters, which keeps it quick.
func Example() {
	folder, err := os.MkdirTemp("", "fits")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer func() { _ = os.RemoveAll(folder) }()

	in, err := input.Load(input.Request{
		Data:     "testdata/format-2/finished/data.csv",
		Settings: "testdata/format-2/finished/settings.toml",
		Flags:    []settings.Flag{{Key: "seed", Value: "7"}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	queue := runs.NewQueue(2)
	defer queue.Close("")
	paths, err := queue.Start(in, folder, nil)
	if err != nil {
		fmt.Println(err)
		return
	}
	queue.Wait()

	run, result, err := state.OpenResult(paths[0])
	if err != nil {
		fmt.Println(err)
		return
	}
	summary := analysis.Summarise(run, result)
	r0 := summary.Parameters[0]
	fmt.Printf("%s: %s, with %s about %.1f\n", summary.Area, summary.State, r0.Name, r0.Median)
	// Output: Oumé: converged, with R0 about 1.0
}
