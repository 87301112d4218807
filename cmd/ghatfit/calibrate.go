package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

func calibrateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "calibrate RUN | DATA --params FILE",
		Short: "Measure the filter's noise for several particle counts, and recommend one",
		Long: "Run the fit's filter five times at each draw with each particle count. " +
			"The quantiles are those of the negative\n" +
			"log posterior, and sd is the filter's noise alone. " +
			"The least count with sd at most 1.2 and under 1% failures is recommended.\n" +
			"For a fit, it also estimates each count's effective draws per second of processor time, " +
			"and names the fastest.",
		Example: "  ghatfit calibrate ghatfit-runs/Low\n" +
			"  ghatfit calibrate example --area High --params example --particles 50,100,200 --draws 40",
		Args: cobra.ExactArgs(1),
	}
	list := cmd.Flags().String("particles", "",
		"`LIST` of counts (default 4 to 64 for the guided filter, 5 to 500 for the bootstrap, and the fit's own)")
	draws := wholeFlag(cmd, "draws", analysis.DefaultCalibrationDraws, 1, 100_000,
		"posterior draws to run the filter at")
	compare := cmd.Flags().Bool("compare", false, "also measure the other filter, guided or bootstrap")
	params := paramsFlag(cmd)
	data := addDataFlags(cmd, "filter", "seed")
	threads := threadsFlag(cmd)
	f := formatFlags(cmd)
	cmd.Flags().Lookup("filter").Usage = "`NAME`: guided or bootstrap (default the fit's own)"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var counts []int
		if cmd.Flags().Changed("particles") {
			var err error
			if counts, err = settings.ParseCounts(*list); err != nil {
				return text.Invalid("--particles: " + err.Error())
			}
		}
		plan, err := planCalibration(args[0], *params, data, *draws)
		if err != nil {
			return err
		}
		plan.Compare = *compare
		bar := newProgressBar("calibrating")
		c, err := analysis.Calibrate(cmd.Context(), newBudget(*threads), plan, counts, func(c *analysis.Calibration) {
			bar.show(plan.Progress(c))
		})
		bar.end()
		if err != nil {
			return err
		}
		if !c.Posterior {
			warn("the fit has no posterior yet, so its chains' latest states were used")
		}
		result := report.NewCalibration(c)
		return show(f, result, result.Table(), func() string {
			return result.String() + "\n" + strings.Join(report.AdviseOnParticles(c).Lines(), "\n") + "\n"
		})
	}
	return cmd
}

func planCalibration(path, params string, data *dataFlags, draws int) (*analysis.CalibrationPlan, error) {
	if params != "" {
		area, p, err := data.loadOne(path, params)
		if err != nil {
			return nil, err
		}
		return analysis.PlanCalibrationAt(area, p, draws), nil
	}
	run, err := state.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; a data file needs --params", err)
	}
	if err := data.refuse("filter"); err != nil {
		return nil, err
	}
	filter, err := settings.ParseFilter(cmp.Or(data.cmd.Flags().Lookup("filter").Value.String(), "auto"))
	if err != nil {
		return nil, text.Invalid("--filter: " + err.Error())
	}
	warnOfFits(path)
	plan, err := analysis.PlanCalibration(run, draws)
	if err != nil {
		return nil, err
	}
	plan.Filter = cmp.Or(filter, plan.Filter)
	return plan, nil
}
