package main

import (
	"math"
	"os"

	"github.com/spf13/cobra"

	"ghatfit/runs/handover"
	"ghatfit/runs/state"
)

// workCommand is what a Slurm task runs, and what carries fits on after the monitor has quit.
func workCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: handover.WorkCommand, Short: "Run the fits that another ghatfit hands over", Hidden: true,
		Args: cobra.NoArgs,
	}
	batch := cmd.Flags().String("batch", "", "a submission's `FILE` of tasks; without it, they come on standard input")
	task := wholeFlag(cmd, "task", 0, 0, math.MaxInt32, "which of its tasks")
	s := &session{threads: threadsFlag(cmd), plain: true, format: &format{}}
	cmd.PreRunE = checkEnvironment
	cmd.RunE = func(*cobra.Command, []string) error {
		state.SpareSlurm()
		tasks, err := handover.ReadTasks(*batch, *task)
		if err != nil {
			return err
		}
		s.begin("")
		var paths []string
		for _, t := range tasks {
			paths = append(paths, t.Path)
			if s.queue.Add(t) != nil {
				say("cannot queue " + t.Path)
			}
		}
		_, _ = os.Stdout.WriteString("queued\n") // the fits go on whether or not anyone is listening
		return s.finish(paths, "")
	}
	return cmd
}
