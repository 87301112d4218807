package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

func loglikCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "loglik DATA --params FILE",
		Short: "Compute one area's log likelihood at given parameters",
		Long: "Compute one area's log likelihood at given parameters: " +
			"the log of the mean over replicates of the filter's estimate.\n" +
			"With --filter guided, it first learns a guide at those parameters.",
		Example: "  ghatfit loglik example --area High --params example --particles 200 --replicates 100",
		Args:    cobra.ExactArgs(1),
	}
	var names []string
	for _, e := range hat.Engines() {
		names = append(names, e.Name())
	}
	params := paramsFlag(cmd)
	data := addDataFlags(cmd, "model", "filter", "particles", "seed")
	replicates := wholeFlag(cmd, "replicates", 1, 1, 10_000_000, "filter runs to average")
	engine := cmd.Flags().String("engine", names[0], "`NAME` of the step's implementation: "+strings.Join(names, ", "))
	threads := threadsFlag(cmd)
	f := jsonFlag(cmd)
	require(cmd, "params")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		at := slices.Index(names, *engine)
		if at < 0 {
			return text.Invalid("--engine: this processor runs " + strings.Join(names, ", "))
		}
		area, p, err := data.loadOne(args[0], *params)
		if err != nil {
			return err
		}
		l := analysis.LogLikelihood(area, p, hat.Engines()[at], *replicates, *threads)
		if l.Failed > 0 {
			warn(fmt.Sprintf("%s of runs gave a likelihood of zero, most often on the %s", text.Percent(l.Failed, 1),
				l.Cause))
		}
		return show(f, l, nil, func() string {
			how := l.Engine
			if l.Filter != "" {
				how += ", " + l.Filter + " filter"
			}
			return fmt.Sprintf(
				"log likelihood  %.4f\nsd              %s\nfailed          %s\nms per run      %.3f (%s)\n",
				l.Log, text.Fixed(l.SD, 3), text.Percent(l.Failed, 1), 1000*l.SecondsPerRun, how)
		})
	}
	return cmd
}
