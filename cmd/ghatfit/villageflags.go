package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/core/hat"
	"ghatfit/core/village"
	"ghatfit/runs/report"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
	"ghatfit/tui"
)

// share is a flag that takes a number within limits.
type share struct {
	value  *float64
	lo, hi float64
}

func (s share) String() string { return text.Exact(max(*s.value, 0)) }
func (s share) Type() string   { return "X" }

func (s share) Set(value string) error {
	x, err := text.ParseShare(value)
	if err != nil || !(x >= s.lo && x <= s.hi) {
		return fmt.Errorf("give a number from %g to %g, not %s", s.lo, s.hi, text.Quote(value))
	}
	*s.value = x
	return nil
}

func realFlag(cmd *cobra.Command, name string, value, lo, hi float64, usage string) *float64 {
	cmd.Flags().Var(share{&value, lo, hi}, name, usage)
	return &value
}

// wholeList is a flag that takes whole numbers within limits, with commas between them.
// Given again, it adds to them.
type wholeList struct {
	name   string
	values []int
	lo, hi int
	given  bool
}

func (l *wholeList) Type() string { return "LIST" }

func (l *wholeList) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(l.values), "[]"), " ", ",")
}

func (l *wholeList) Set(list string) error {
	if err := checkCommas(l.name, list); err != nil {
		return err
	}
	if !l.given {
		l.values, l.given = nil, true
	}
	for item := range strings.SplitSeq(list, ",") {
		var n int
		if err := (bounded{&n, l.lo, l.hi}).Set(item); err != nil {
			return err
		}
		l.values = append(l.values, n)
	}
	return nil
}

// sorted returns the numbers in order, each once.
func (l *wholeList) sorted() []int { return slices.Compact(slices.Sorted(slices.Values(l.values))) }

func listFlag(cmd *cobra.Command, name string, value []int, lo, hi int, usage string) *wholeList {
	list := &wholeList{name: name, values: value, lo: lo, hi: hi}
	cmd.Flags().Var(list, name, usage)
	return list
}

// villageFlags are those that the commands about villages share.
type villageFlags struct {
	source          villages.Source
	sheet, settings *string
	threads         *int
	ascii           *bool
	format          *format
}

// addVillageFileFlags adds those that say how to read a file of villages and show the result.
func addVillageFileFlags(cmd *cobra.Command) *villageFlags {
	return &villageFlags{
		sheet: sheetFlag(cmd), ascii: asciiFlag(cmd), format: formatFlags(cmd),
		settings: cmd.Flags().String("settings", "", "TOML `FILE` whose [columns] name the villages' headings"),
	}
}

func addVillageFlags(cmd *cobra.Command, preset string) *villageFlags {
	f := addVillageFileFlags(cmd)
	cmd.Flags().StringVar(&f.source.Preset, "preset", preset, "`NAME` of the parameters: village or kwamouth")
	cmd.Flags().StringVar(&f.source.Params, "params", "", "TOML `FILE` of parameters that replace the preset's")
	cmd.Flags().StringVar(&f.source.Run, "run", "", "take the parameters from the fit in `RUN`")
	cmd.MarkFlagsMutuallyExclusive("run", "params")
	cmd.MarkFlagsMutuallyExclusive("run", "preset")
	f.threads = threadsFlag(cmd)
	return f
}

// load reads the parameters, and the villages if a path is given.
func (f *villageFlags) load(path string) (*villages.Model, *villages.File, report.Basis, error) {
	model, err := f.source.Load()
	if err != nil {
		return nil, nil, report.Basis{}, err
	}
	warn(model.Warnings...)
	basis := report.Basis{Parameters: model.Name, Simulated: model.Simulated}
	if path == "" {
		return model, nil, basis, nil
	}
	file, err := villages.Read(path, *f.sheet, *f.settings)
	if err == nil {
		warn(file.Warnings...)
		basis.Simulated = basis.Simulated || file.Simulated
	}
	return model, file, basis, err
}

// plotted is a result that comes with a plot and a table.
type plotted interface {
	Plot() (title string, curves []report.Curve)
	Table() *report.Table
}

func showPlotted[T plotted](f *villageFlags, result T, words func() string) error {
	if !f.format.json && !f.format.csv {
		if err := showPlot(*f.ascii, tui.CurvePlot(result.Plot())); err != nil {
			return err
		}
	}
	return show(f.format, result, result.Table(), words)
}

// experiment holds the flags of a simulation of villages.
type experiment struct {
	*villageFlags
	cmd             *cobra.Command
	runs, seed      *int
	populations     *wholeList
	coverage, delta *float64
	pool            *string
	imports         *bool
}

var usualPopulations = []int{50, 100, 250, 500, 750, 1000, 1500, 2000}

func newExperiment(cmd *cobra.Command, populations []int, runs int) *experiment {
	return &experiment{
		cmd:         cmd,
		populations: listFlag(cmd, "population", populations, 2, hat.MaxPopulation, "`SIZES` of village"),
		runs:        wholeFlag(cmd, "runs", runs, 100, 100_000_000, "simulations of each village"),
		seed:        wholeFlag(cmd, "seed", 1, 0, math.MaxInt, "seed of the random numbers"),
	}
}

// withScreening adds the flags for screening and importation.
func (e *experiment) withScreening(coverage float64) *experiment {
	e.coverage = realFlag(e.cmd, "coverage", coverage, 0, 1, "share of the village screened each year")
	e.pool = e.cmd.Flags().String("coverage-from", "", "draw each year's coverage from the villages in `FILE`")
	e.cmd.MarkFlagsMutuallyExclusive("coverage", "coverage-from")
	e.imports = e.cmd.Flags().Bool("importation", false, "import infection, at a rate that declines after 2000")
	e.delta = realFlag(e.cmd, "delta", hat.UsualImport, 1e-10, 1e-3,
		"that rate in 2000, per susceptible and day; giving it turns importation on")
	return e
}

// setUp returns the lab and the places to simulate: the villages of a file with their
// own histories, or else villages of each size.
func (e *experiment) setUp(
	args []string,
) (lab *village.Lab, file *villages.File, places []villages.Place, basis report.Basis, err error) {
	path := *e.pool
	if len(args) > 0 {
		if flags := e.cmd.Flags(); flags.Changed("population") || flags.Changed("coverage") || path != "" {
			return nil, nil, nil, basis, text.Invalid("a file of villages gives their sizes and screening; " +
				"to use only its coverages, give it as --coverage-from")
		}
		path = args[0]
	}
	model, file, basis, err := e.load(path)
	if err != nil {
		return nil, nil, nil, basis, err
	}
	lab = model.Lab(file, *e.runs, *e.seed, *e.threads)
	if *e.imports || e.cmd.Flags().Changed("delta") {
		lab.Import = *e.delta
	}
	basis.Start, basis.Runs = lab.Start, lab.Runs
	if len(args) > 0 {
		return lab, file, file.Places(lab.Start), basis, nil
	}
	screening := village.Screening{Fixed: *e.coverage}
	if file != nil {
		screening.Pool = file.Pool()
	}
	for _, people := range e.populations.sorted() {
		places = append(places, villages.Place{Population: people, Screening: screening})
	}
	return lab, nil, places, basis, nil
}
