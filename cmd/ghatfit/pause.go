package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"ghatfit/runs/state"
)

func pauseCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "pause [DIR|RUN]",
		Short:   "Pause fits, whoever is running them, and wait until they have saved",
		Example: "  ghatfit pause ghatfit-runs/Zone",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			statuses, err := listFits(cmd, folderArgument(args))
			if err != nil {
				return err
			}
			ctx, cancel := context.WithTimeout(cmd.Context(), 2*time.Minute)
			defer cancel()
			paused, err := state.Pause(ctx, statuses)
			if err != nil {
				return err
			}
			overview := state.Survey(paused)
			if len(paused) == 0 {
				say("nothing is running or queued: " + state.Survey(statuses).String())
				return nil
			}
			say(overview.String())
			if overview.Counts[state.Running] > 0 {
				return errors.New("some fits have not answered yet; the request stands")
			}
			return nil
		},
	}
}
